import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MailExportFormat, PickedMessages } from '../../../shared/mail-requests';
import {
  attachment,
  eml,
  emlx,
  maildir,
  multipart,
  needs,
  record,
  records,
  SEPARATOR,
} from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { uriOf } from '../../support/server';

describe('exporting mail', () => {
  const { server, open, list } = useMailServer();

  async function exported(picked: PickedMessages, format: MailExportFormat): Promise<string> {
    const path = scratchFile('out');
    await server().request('ties/mail/export', { ...picked, format, uri: uriOf(path) });
    return path;
  }
  const textOf = async (...given: Parameters<typeof exported>): Promise<string> =>
    readFileSync(await exported(...given), 'utf8');

  it('writes a selection, a thread, a label or a search as a mailbox', async () => {
    const [a, b, c] = [
      record('a'),
      record('b', { 'X-Keywords': 'work' }),
      record('c', { References: '<a@example.org>' }),
    ];
    const box = await open(a + b + c);
    const { id } = box;
    const picks = [
      { id, rows: [2, 1] },
      { id, rows: [2], threads: true },
      { id, query: 'label=work' },
      { id: (await list(box, { query: '"of a."' })).id },
    ];
    assert.deepEqual(await Promise.all(picks.map((picked) => textOf(picked, 'mbox'))), [b + c, a + c, b, a]);
    await assert.rejects(
      server().request('ties/mail/export', { id, format: 'mbox', uri: uriOf(box.path) }),
      /come from that file/,
    );
  });

  it('writes message files, unescaped and under names of their own', async () => {
    const folder = await exported(await open(record('../a', {}, '>From me\n') + record('../a')), 'eml');
    assert.deepEqual(readdirSync(folder).sort(), ['2024-01-01 ..-a (2).eml', '2024-01-01 ..-a.eml']);
    assert.equal(readFileSync(join(folder, '2024-01-01 ..-a.eml'), 'utf8'), eml('../a', {}, 'From me\n'));
  });

  it("writes a Maildir's flags and keywords into message files", async () => {
    const files = { 'cur/1;2,FSa': eml('a'), 'cur/2;2,': eml('b', { Status: 'RO' }) };
    const from = await server().open(maildir({ ...files, 'dovecot-keywords': '0 tax\n' }));
    const rows = await server().rows(await server().open(await exported({ id: from.id }, 'eml')));
    assert.deepEqual(
      rows.map((cells) => cells.slice(5, 7)),
      [
        [['read', 'flagged'], ['tax']],
        [[], []],
      ],
    );
  });

  it('gives a message that is shown once the marks of its hidden copies', async () => {
    const box = await open(
      record('a', { 'X-Gmail-Labels': 'Tax,Opened' }) +
        record('a', { 'X-Gmail-Labels': 'My House,Trash' }) +
        record('a', { 'X-Gmail-Labels': 'Other' }, 'Another text.\n') +
        record('b', { 'X-Status': 'F' }) +
        record('b', { 'X-Status': 'A' }),
    );
    const { id } = await list(box, { once: true });
    assert.equal(
      await textOf({ id, rows: [0, 3] }, 'mbox').then((text) => text.match(/^X-.*/gm)?.sort().join('; ')),
      'X-Gmail-Labels: Tax,Opened,My House; X-Status: FA',
    );
  });

  it('counts the messages that are incomplete', async () => {
    const { id } = await server().open(
      scratchFolder({ '1.emlx': emlx(eml('a'), 0), '2.emlx': `5000\n${eml('cut')}` }),
    );
    const uri = uriOf(scratchFile('out.mbox'));
    assert.deepEqual(await server().request('ties/mail/export', { id, format: 'mbox', uri }), {
      count: 2,
      damaged: 1,
    });
  });

  it('parts the text of a message that had no head from its flags', async () => {
    const { id } = await server().open(maildir({ 'cur/1;2,S': 'Only text.\n' }));
    const folder = await exported({ id }, 'eml');
    assert.equal(readFileSync(join(folder, readdirSync(folder)[0]), 'utf8'), 'Status: RO\n\nOnly text.\n');
  });

  it('writes lists, and guards what a spreadsheet would run', async () => {
    const box = await open(records('=1+1', 'b'));
    assert.match(await textOf(box, 'csv'), /,"?'=1\+1"?,/);
    assert.deepEqual(
      JSON.parse(await textOf(box, 'json')).map(({ subject }) => subject),
      ['=1+1', 'b'],
    );
  });

  it('writes one page that holds its images and attachments, and nothing that runs or loads', async () => {
    const html =
      '<script>alert(1)</script><img src="cid:logo" onerror="alert(2)"><img src="http://127.0.0.1/t.gif"><a href="javascript:alert(3)">x</a>';
    const parts = [
      `Content-Type: text/html\n\n${html}`,
      'Content-Type: image/png\nContent-ID: <logo>\n\nPNG',
      attachment('a.txt', 'attached'),
    ];
    const page = await textOf(await open(record('<b>', ...multipart('related', parts))), 'html');
    for (const wanted of [
      '&#60;b&#62;',
      'data:image/png;base64,UE5H',
      btoa('attached'),
      "default-src 'none'",
    ])
      assert.ok(page.includes(wanted), wanted);
    assert.doesNotMatch(page, /alert|127\.0\.0\.1|<b>/);
  });

  it('writes a patch series that git am applies', async function () {
    needs(this, 'git');
    const repository = scratchFolder();
    const git = (...given: string[]): string =>
      execFileSync(
        'git',
        ['-c', 'user.name=Ann', '-c', 'user.email=ann@example.org', '-c', 'commit.gpgsign=false', ...given],
        { cwd: repository, encoding: 'utf8', stdio: 'pipe' },
      );
    git('init');
    for (const [content, message] of [
      ['a\n', 'Start'],
      ['a\nFrom é\n', 'One\n\nFrom now on.'],
      ['a\nFrom é\nc\n', 'Two'],
    ]) {
      writeFileSync(join(repository, 'file'), content);
      git('add', 'file');
      git('commit', '-m', message);
    }
    const history = (): string => git('log', '--format=%T %an %B');
    const before = history();
    const [cover, one, two] = git('format-patch', '-2', '--stdout', '--cover-letter', '-v2')
      .split(/^From \w{40} .*\n/m)
      .slice(1)
      .map((text) => `${SEPARATOR}${text.replace(/^From /gm, '>From ')}\n`);
    const others = one.replace('[PATCH v2', 'Re: [PATCH v2') + one.replace('v2 1/2', '1/1');
    const path = await exported(await open(two + others + cover + one), 'patches');
    git('reset', '--hard', 'HEAD~2');
    git('am', path);
    assert.equal(history(), before);
  });

  it('saves attachments inside the chosen folder, and overwrites nothing', async () => {
    const names = [
      '../../escape.txt',
      '/etc/there.txt',
      '..\\\\..\\\\win.txt',
      '.bashrc',
      '..',
      'CON.txt',
      'there.txt',
      `${'x'.repeat(400)}.pdf`,
    ];
    const box = await open(
      record(
        'a',
        ...multipart(
          'mixed',
          names.map((name) => attachment(name, 'new')),
        ),
      ),
    );
    const root = scratchFolder({ 'a/b/there.txt': 'old' });
    assert.deepEqual(
      await server().request('ties/mail/saveAttachments', { id: box.id, uri: uriOf(join(root, 'a/b')) }),
      { count: names.length },
    );
    assert.deepEqual(readdirSync(join(root, 'a/b')).sort(), [
      '_CON.txt',
      'bashrc',
      'escape.txt',
      'there (2).txt',
      'there (3).txt',
      'there.txt',
      'unnamed',
      'win.txt',
      `${'x'.repeat(180)}.pdf`,
    ]);
    assert.deepEqual(
      [readdirSync(root), readdirSync(join(root, 'a')), readFileSync(join(root, 'a/b/there.txt'), 'utf8')],
      [['a'], ['b'], 'old'],
    );
  });

  it('saves an attachment of many pieces byte for byte', async () => {
    const content = randomBytes(5_000_001);
    const { id } = await open(
      record('a', ...multipart('mixed', [attachment('big.bin', content)])).replaceAll('\n', '\r\n'),
    );
    const path = scratchFile('big.bin');
    await server().request('ties/mail/saveAttachment', { id, row: 0, index: 0, uri: uriOf(path) });
    assert.ok(readFileSync(path).equals(content));
    assert.equal(
      (await server().request('ties/message', { id, row: 0 })).attachments[0].size,
      content.length,
    );
  });
});
