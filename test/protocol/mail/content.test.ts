import assert from 'node:assert/strict';
import { docx, lockedPdf, lockedZip, odt, pdf, ppt, pptx, xls, zip } from '../../support/documents';
import { attachment, eml, multipart, PIXEL, record } from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { compoundFile } from '../../support/outlook';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { workbook } from '../../support/workbook';

const withFile = (name: string, content: string | Uint8Array, type?: string): string =>
  record(name, ...multipart('mixed', ['\nSee the file.', attachment(name, Buffer.from(content), type)]));

const FOUND: [name: string, content: string | Uint8Array, query: string, type?: string][] = [
  ['offer.pdf', pdf(['The gannet costs', 'twelve cr\xf6wns.']), '"costs twelve crowns"'],
  ['no-ending', pdf(['A puffin']), 'puffin'],
  ['letter.docx', docx(['A cor', 'morant'], ['dives']), '"cormorant dives"'],
  [
    'sums.xlsx',
    workbook([
      ['bird', 'count'],
      ['kittiwake', 48151],
    ]),
    '(kittiwake 48151)',
  ],
  ['sums.xls', xls('shear', 'wäter 鳥', 161.8), '("shearwäter 鳥" 161.8)'],
  ['talk.ppt', ppt('A tern', 'Click to edit'), 'tern'],
  ['talk.pptx', pptx('Fulmars &amp; more'), '"fulmars & more"'],
  ['notes.odt', odt('A razor<text:span>bill</text:span><text:s/>nests'), '"razorbill nests"'],
  ['list.csv', Buffer.from('\ufeffname\nguillemot\n', 'utf16le'), 'guillemot'],
  ['latin.txt', Buffer.from('M\xf6we', 'latin1'), 'möwe', 'text/plain; charset=iso-8859-1'],
  ['page.html', '<p title="tooltip">A sk<b>ua</b></p>', 'skua', 'text/html'],
  ['memo.rtf', '{\\rtf1\\ansi A petrel\\par}', 'petrel'],
  ['all.zip', zip({ 'in/deep.docx': docx(['An albatross']), 'logo.png': 'x' }), 'albatross'],
];

const UNREADABLE: [name: string, content: string | Uint8Array, cause: RegExp][] = [
  ['scan.pdf', pdf([]), /may be a scan/],
  ['locked.pdf', lockedPdf(), /password/],
  ['locked.zip', lockedZip({ 'a.txt': 'Secret' }), /password/],
  ['locked.docx', compoundFile({ EncryptedPackage: Buffer.alloc(64) }), /password/],
  ['older.xls', compoundFile({ Book: Buffer.alloc(64) }), /format/],
  ['cut.docx', docx(['Lost']).subarray(0, 60), /damaged/],
  ['nested.docx', docx(['<w:p>'.repeat(1_000_000)]), /damaged/],
];

const inner = eml('inner', ...multipart('related', [attachment('a.pdf', pdf(['A booby']))]));
const MAIL = [
  ...FOUND.map(([name, content, , type]) => withFile(name, content, type)),
  ...UNREADABLE.map(([name, content]) => withFile(name, content)),
  withFile('picture.gif', Buffer.from(PIXEL, 'base64'), 'image/gif'),
  record('forwarded', ...multipart('mixed', [`Content-Type: message/rfc822\n\n${inner}`])),
  record('plain', {}, 'The puffin is only in the text.\n'),
].join('');

for (const isIndexed of [false, true]) {
  describe(`the text inside attachments, ${isIndexed ? 'with' : 'without'} an index`, () => {
    const { server, open, list, subjects } = useMailServer({ storage: scratchFolder() });
    let box: { id: number };
    const found = async (query: string) => (await subjects(await list(box, { query }))).sort();

    before(async () => {
      box = await open(MAIL);
      if (isIndexed) await server().request('ties/mail/index', { id: box.id, attachments: true });
    });

    for (const [name, , query] of FOUND)
      it(`is found in ${name}`, async () => assert.deepEqual(await found(`content:${query}`), [name]));

    it('is found in a message that is attached', async () => {
      assert.deepEqual(await found('content:booby'), ['forwarded']);
    });

    it('leaves out markup', async () => assert.deepEqual(await found('content:(tooltip OR click)'), []));

    it('counts for a bare word only with also:attachments', async () => {
      assert.deepEqual(await found('puffin'), ['plain']);
      assert.deepEqual(await found('puffin also:attachments'), ['no-ending', 'plain']);
      assert.deepEqual(await found('subject:ending -puffin also:attachments'), []);
      await assert.rejects(found('puffin -also:attachments'), /cannot be negated/);
    });

    it('comes with the number of files that could not be read, also through a view', async () => {
      const query = 'content:gannet content:twelve';
      for (const { problems } of [await list(box, { query }), await server().select(box, { query })]) {
        assert.equal(problems.length, 1);
        assert.match(problems[0].message, /^7 attached files could not be searched/);
      }
      assert.deepEqual(await found('has:unreadable'), UNREADABLE.map(([name]) => name).sort());
      assert.deepEqual((await list(box, { query: 'gannet' })).problems, []);
    });

    it('names the file and the passage of a hit, and the cause for a file that is left out', async () => {
      const passagesAt = (row: number) =>
        server().request('ties/mail/passages', { id: box.id, row, query: 'albatros also:attachments' });
      assert.deepEqual((await passagesAt(FOUND.length - 1)).files, [
        { name: 'all.zip/in/deep.docx', passages: [{ before: 'An ', hit: 'albatros', after: 's' }] },
      ]);
      for (const [at, [name, , cause]] of UNREADABLE.entries())
        assert.match((await passagesAt(FOUND.length + at)).unreadable[0].cause, cause, name);
    });
  });
}

describe('a reader of attachments that takes too much', () => {
  // Unpacking anything then fills the memory, as a file that is made to do so would, but sooner.
  const greed = scratchFile(
    'greed.cjs',
    "require('zlib').InflateRaw.prototype._transform = () => { for (const all = []; ; ) all.push(Array(1e6).fill(0.5)); };",
  );
  const { server, open, list, subjects } = useMailServer({
    env: { NODE_OPTIONS: `--require ${JSON.stringify(greed)}` },
  });

  it('costs only its own file', async () => {
    const box = await open(withFile('bomb.docx', docx(['A gannet'])) + withFile('fine.txt', 'A gannet'));
    const found = await list(box, { query: 'content:gannet' });
    assert.deepEqual(await subjects(found), ['fine.txt']);
    assert.match(found.problems[0].message, /^1 attached file could not/);
    const passages = await server().request('ties/mail/passages', {
      id: box.id,
      row: 0,
      query: 'content:gannet',
    });
    assert.match(passages.unreadable[0].cause, /too much time or memory/);
  });
});
