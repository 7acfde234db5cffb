import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Csv, FieldVals, Select, tie, tied, untie } from '../../../server';
import { scratchFile } from '../../support/scratch';

const BOOKS = `Author:\nTitle:\nYear:\nTag:\n=
Author:Jane Austen\nTitle:Emma\nYear:1815\nTag:old\nTag:comic\n=
Author:Emily Brontë\nTitle:Wuthering Heights\nYear:1847\nTag:\n=
Author:H. G. Wells\nTitle:The Time Machine\nYear:1895\nTag:comic\n=
Author:Aesop\nTitle:A Fable\nYear:-560.5\n=
Title:Beowulf\n=
`;
const books = (path = scratchFile('b.fv', BOOKS)) => tie(FieldVals, path);
const initials = (rows) => [...rows].map(({ Title }) => Title[0]).join('');

describe('Select', () => {
  for (const [criteria, expected] of [
    [{ match: { Author: '^E' } }, 'W'],
    [{ match: { Author: '^e' } }, ''],
    [{ match: { Year: '>= 1847' } }, 'WT'],
    [{ match: { Year: '< 0' } }, 'A'],
    [{ match: { Year: '== 1815.0' } }, 'E'],
    [{ match: { Year: '= 1815' } }, 'E'],
    [{ match: { Year: '> 1815', Title: 'Time' } }, 'T'],
    [{ match: { Tag: 'eq comic' } }, 'ET'],
    [{ match: { Tag: '!eq comic' } }, 'WAB'],
    [{ match: { Title: 'lt C' } }, 'AB'],
    [{ match: { Title: 'ge The Time Machine' } }, 'WT'],
    [{ match: { Tag: '' } }, 'WAB'],
    [{ match: { Author: '!' } }, 'EWTA'],
    [{ matchAny: 'ell|old' }, 'ET'],
    [{ matchAny: 'comic', query: 'year>1850' }, 'T'],
    [{ sort: [{ by: 'Author', as: 'lastword' }] }, 'AEWTB'],
    [{ sort: [{ by: 'Title', as: 'title' }] }, 'BEATW'],
    [{ sort: [{ by: 'Title', as: 'text' }] }, 'ABETW'],
    [{ sort: [{ by: 'Year' }] }, 'AEWTB'],
    [{ sort: [{ by: 'Year', as: 'number', reverse: true }] }, 'TWEAB'],
    [{ sort: [{ by: 'Tag' }] }, 'TEWAB'],
    [{ sort: [{ by: 'Tag' }, { by: 'Title' }] }, 'TEABW'],
  ]) {
    it(`gives ${expected || 'nothing'} for ${JSON.stringify(criteria)}`, () =>
      assert.equal(initials(tie(Select, books(), criteria)), expected));
  }

  it('is selected again, narrowed to columns, and lists a column', () => {
    const all = tied(tie(Select, books(), { query: 'year>0' }));
    assert.deepEqual(
      [...all.select({ query: 'comic or fable', columns: ['Year'] })].map((row) => ({ ...row })),
      [{ Year: '1815' }, { Year: '1895' }, { Year: '-560.5' }],
    );
    assert.deepEqual(all.column('Tag', { unique: true }), ['old', 'comic', '']);
  });

  it('is sliced run by run', () => {
    const rows = tie(
      Select,
      tie(Csv, scratchFile('k.csv', 'key,n\na,0\na,1\nb,2\nb,3\nc,4\na,5\n'), { header: true }),
    );
    const slice = (more = {}) => (
      tied(rows).slice({ match: { key: 'eq a' }, ...more }),
      [...rows].map(({ n }) => n).join()
    );
    assert.deepEqual([slice(), slice(), slice(), slice({ startAtZero: true })], ['0,1', '5', '', '0,1']);
    assert.deepEqual([rows.length, 1 in rows, 2 in rows], [2, true, false]);
    tied(rows).clearSlice();
    assert.equal(rows.length, 6);
  });

  it('writes stores through, and nothing else', () => {
    const path = scratchFile('b.fv', BOOKS);
    const source = books(path);
    const comic = tie(Select, source, { match: { Tag: 'comic' } });
    comic[1].Year = 1896;
    comic[5] = { Title: 'Nowhere' };
    delete comic[0];
    assert.equal(initials(comic), 'T');
    comic.length = 0;
    assert.equal(comic.length, 0);
    untie(source);
    assert.equal(fs.readFileSync(path, 'utf8'), BOOKS.replace('1895', '1896'));
  });

  it('follows its source', () => {
    using source = books();
    const late = tie(Select, source, { query: 'year>1840', sort: [{ by: 'Year', reverse: true }] });
    assert.equal(initials(late), 'TW');
    source[0].Year = 1850;
    source.push({ Title: 'Kim', Year: 1901 });
    source.splice(1, 1);
    assert.equal(initials(late), 'KTE');
  });
});
