import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Message } from '../../../server';
import { describeCorpus } from '../../support/corpus';
import { attachment, eml, multipart } from '../../support/mail';

/** In a list of the files, these names stand for the message's text. */
const BODY = /^body\.(rtf|html)$/;

describeCorpus('public winmail.dat files', 'tnef', (folder) => {
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.tnef'))) {
    it(file, () => {
      const listed = readFileSync(join(folder, file.replace('.tnef', '.list')), 'utf8').match(/.+/g);
      const packed = attachment('winmail.dat', readFileSync(join(folder, file)));
      const { attachments, parsedMessage, text } = Message.from(eml('a', ...multipart('mixed', [packed])));
      assert.deepEqual(
        [attachments.slice(1).map(({ name }) => name), parsedMessage.notes],
        [listed.filter((name) => !BODY.test(name)), []],
      );
      if (listed.some((name) => BODY.test(name))) assert.doesNotMatch(text, /\\rtf|<html/i);
    });
  }
});
