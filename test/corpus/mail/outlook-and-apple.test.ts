import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { MailFiles, Pst, tie, tied } from '../../../server';
import { describeCorpus } from '../../support/corpus';

describeCorpus('public .msg files', 'msg', (folder) => {
  for (const name of fs.readdirSync(folder).filter((one) => one.endsWith('.msg'))) {
    it(name, () => {
      const expected = JSON.parse(fs.readFileSync(join(folder, name.replace(/msg$/, 'json')), 'utf8'));
      using files = tie(MailFiles, join(folder, name));
      const [{ subject, text, to, cc, attachments }] = files;
      assert.deepEqual([subject, tied(files).table.problems], [expected.subject, []]);
      if (expected.body) assert.equal(text.trim(), expected.body.replaceAll('\r', '').trim());
      assert.deepEqual(
        [...to, ...cc].map(({ address }) => address),
        expected.recipients
          .filter((one) => one.recipType !== 'bcc')
          .map((one) => one.smtpAddress ?? one.email),
      );
      assert.deepEqual(
        attachments.map((one) => one.message?.subject ?? `${one.name} ${one.size}`).sort(),
        expected.attachments
          .map((one) => one.innerMsgContentFields?.subject ?? `${one.fileName} ${one.contentLength}`)
          .sort(),
      );
    });
  }
});

describeCorpus('public .emlx files', 'emlx', (folder) => {
  it('have their subjects, and the attachments that lie beside them', () => {
    using files = tie(MailFiles, folder);
    assert.deepEqual(
      files.map(({ subject, attachments }) => [
        subject,
        ...attachments.map(({ name, size }) => `${name.normalize()} ${size}`),
      ]),
      [
        ['Lorem ipsum'],
        ['Bericht', 'Tübingen.pdf 7040'],
        ['komische Warnmeldung; Anhang', 'Warnmeldung_unbekannter_Art 7790'],
      ],
    );
    assert.equal(files[0].toBuffer().length, 2945);
    assert.ok(files.every((message) => !message.toString().includes('<plist')));
  });
});

describeCorpus('a public .pst file', 'pst', (folder) => {
  it('has no mail, and says that its contacts and appointments are left out', () => {
    using pst = tie(Pst, join(folder, 'dist-list.pst'));
    assert.deepEqual([pst.length, tied(pst).table.problems.map(({ code }) => code)], [0, ['leftOut']]);
  });
});
