import assert from 'node:assert/strict';
import { scratchFile } from '../../support/scratch';
import { useServer } from '../../support/server';
import { OpenText } from '../../support/texts';

const HEADER = 'Author:\nTitle:\n=\n';

describe('FieldVals text', () => {
  const server = useServer();
  const open = (text) => new OpenText(server(), scratchFile('t.fv'), text);

  for (const [text, mark, fixes] of [
    [
      `${HEADER}Author:A\nTi‸tel:x\n`,
      ['Titel', /not declared/],
      [`${HEADER}Author:A\nTitle:x\n`, 'Author:\nTitle:\nTitel:\n=\nAuthor:A\nTitel:x\n'],
    ],
    [
      `${HEADER}‸loose\nTitle:x\n`,
      ['loose', /before the first field/],
      [`${HEADER}Author:loose\nTitle:x\n`, `${HEADER}Title:x\n`],
    ],
    [`${HEADER}Title:x\n‸= \n`, ['= ', /does not end a record/], [`${HEADER}Title:x\n=\n`]],
    ['A:\r\n‸A:\r\n=\r\n', ['A', /declared twice/], ['A:\r\n=\r\n']],
    ['A:‸x\r\n=\r\n', ['A:x', /only declares names/], ['A:\r\n=\r\nA:x\r\n=\r\n', 'A:\r\n=\r\n']],
  ]) {
    it(`warns of ${mark[1].source}, and offers to mend it`, async () => {
      const opened = open(text);
      await opened.marks(mark);
      const actions = await opened.ask('codeAction', { context: { diagnostics: [] } });
      assert.deepEqual(
        actions.map(({ edit }) => opened.after(edit.changes[opened.uri])),
        fixes,
      );
    });
  }

  it('completes names at the start of a line, the missing ones first', async () => {
    const offered = async (text) =>
      (await open(text).ask('completion'))
        .sort((a, b) => a.sortText.localeCompare(b.sortText))
        .map(({ textEdit }) => textEdit.newText);
    assert.deepEqual(await offered(`${HEADER}Author:A\nT‸\n=\n`), ['Title:', 'Author:']);
    assert.deepEqual(await offered(`${HEADER}‸`), ['Author:', 'Title:']);
    assert.deepEqual(await offered(`${HEADER}Author:T‸`), []);
  });

  it('has an outline, folds and colours', async () => {
    const text = open(`${HEADER}Author:Austen\nTitle:Emma\nOther: line\n=\n`);
    const [, record] = await text.ask('documentSymbol');
    assert.deepEqual(
      [record.name, record.detail, text.at(record.children[1].range)],
      ['Austen', 'Emma', 'Title:Emma\nOther: line'],
    );
    assert.deepEqual(
      (await text.ask('foldingRange')).map(({ startLine, endLine }) => [startLine, endLine]),
      [
        [0, 1],
        [3, 5],
        [4, 5],
      ],
    );
    const { data } = await text.ask('semanticTokens/full');
    assert.deepEqual(data.join(''), '00700 10600 10110 10700 10600 20110'.replaceAll(' ', ''));
  });
});

describe('CSV text', () => {
  const server = useServer();
  const open = (text) => new OpenText(server(), scratchFile('t.csv'), text);

  it('has its ragged rows and stray quotes marked', async () => {
    const text = open('Report\n\nname;n\n"😀\nb";1\nshort\nc;2;extra\nd"e;3\nf;4\ng;5\n');
    await text.marks(
      ['short', /1 cell where 2 are expected/],
      ['extra', /3 cells where 2/],
      ['d"e', /stray quote/],
    );
    text.change('name;n\na;1\n');
    await text.marks();
  });

  it("names a cell's column on hover", async () => {
    const text = open('name,unit price,note\n"a,\nb",1‸2,x\n');
    const { contents, range } = await text.ask('hover');
    assert.deepEqual([contents.value, text.at(range)], ['**unit price** (column 2, row 1)', '12']);
  });
});
