import assert from 'node:assert/strict';
import { merged } from '../../support/merge';

/** Lines are separated by blanks here. */
const text = (lines: string): string => (lines ? `${lines.replaceAll(' ', '\n')}\n` : '');
const BASE = 'id,name,price 1,pen,3 2,ink,12 3,pad,5';
const TWICE = 'id,x,x 1,a,b 2,c,d';
const LOG = 'day,shop,sum 1,Quay,5 1,Mill,5 2,Quay,7 2,Quay,9 2,Mill,7';

const CLEAN: [what: string, base: string, ours: string, theirs: string, result: string][] = [
  [
    'two cells of one row',
    BASE,
    BASE.replace('ink', 'INK'),
    BASE.replace('12', '13'),
    BASE.replace('ink,12', 'INK,13'),
  ],
  [
    'the same change on both sides',
    BASE,
    BASE.replace('12', '9'),
    BASE.replace('12', '9'),
    BASE.replace('12', '9'),
  ],
  ['rows that both append', BASE, `${BASE} 4,a,1`, `${BASE} 5,b,2`, `${BASE} 4,a,1 5,b,2`],
  ['one row that both append', BASE, `${BASE} 4,a,1`, `${BASE} 4,a,1`, `${BASE} 4,a,1`],
  ['keys that differ in case only', 'id,n a,1 A,2', 'id,n A,2 a,1', 'id,n a,1 A,3', 'id,n A,3 a,1'],
  [
    'a sort and a new row',
    BASE,
    'id,name,price 3,pad,5 2,ink,12 1,pen,3',
    `${BASE} 4,a,1`,
    'id,name,price 3,pad,5 2,ink,12 1,pen,3 4,a,1',
  ],
  [
    'a renamed key and a changed cell',
    BASE,
    BASE.replace('id', 'no'),
    BASE.replace('12', '9'),
    BASE.replace('id', 'no').replace('12', '9'),
  ],
  [
    'a renamed column beside a new one',
    BASE,
    'id,tax,name,cost 1,a,pen,3 2,b,ink,12 3,c,pad,5',
    BASE.replace('12', '9'),
    'id,tax,name,cost 1,a,pen,3 2,b,ink,9 3,c,pad,5',
  ],
  [
    'a removed column and a new row',
    BASE,
    'id,price 1,3 2,12 3,5',
    `${BASE} 4,a,1`,
    'id,price 1,3 2,12 3,5 4,1',
  ],
  ['a file that both have added', '', 'id,n 1,a 2,b', 'id,n 1,a 3,c', 'id,n 1,a 2,b 3,c'],
  ['a file with no header', '1,5,7 2,6,8 3,7,9', '2,6,8 3,7,9', '1,5,7 2,6,0 3,7,9', '2,6,0 3,7,9'],
  [
    'two cells of a row with no key',
    LOG,
    LOG.replace('1,Mill,5', '1,Mill,7'),
    LOG.replace('1,Mill', '3,Mill'),
    LOG.replace('1,Mill,5', '3,Mill,7'),
  ],
  [
    'a moved row with no key',
    LOG,
    `${LOG.replace(' 1,Quay,5', '')} 1,Quay,5`,
    LOG.replace(' 1,Quay,5', ''),
    LOG.replace(' 1,Quay,5', ''),
  ],
  [
    'rows that were numbered anew',
    'n,name,ok 1,a,no 2,b,no 3,c,no',
    'n,name,ok 1,b,no 2,c,no',
    'n,name,ok 1,a,no 2,b,yes 3,c,no',
    'n,name,ok 1,b,yes 2,c,no',
  ],
  [
    'rows that were sorted and numbered anew',
    ',name,qty 0,a,5 1,b,5 2,c,5',
    ',name,qty 0,c,5 1,b,5 2,a,5',
    ',name,qty 0,a,9 1,b,5 2,c,5',
    ',name,qty 0,c,5 1,b,5 2,a,9',
  ],
  [
    'two rows that have exchanged one of their values',
    BASE,
    'id,name,price 1,pen,12 2,ink,3 3,pad,5',
    BASE.replace('pen', 'PEN'),
    'id,name,price 1,PEN,12 2,ink,3 3,pad,5',
  ],
  [
    'rows under a line for another separator',
    'id,a 1,x 2,y',
    'id,a 1,X 2,y',
    'sep=; id;a 1;x 2;z',
    'id,a 1,X 2,z',
  ],
  [
    'rows that have lost their separator with its line',
    'sep=; id;a 1;x 2;y',
    'sep=; id;a 1;X 2;y',
    'id,a 1,x 2,z',
    'sep=; id;a 1;X 2;z',
  ],
  [
    'a line for the same separator',
    'id;a 1;x 2;y',
    'id;a 1;X 2;y',
    'sep=; id;a 1;x 2;y',
    'sep=; id;a 1;X 2;y',
  ],
  [
    'a removed row that is empty in a new column',
    'id,a 1,x 2,p',
    'id,a 1,x',
    'id,a,b 1,x,new 2,p,',
    'id,a,b 1,x,new',
  ],
  ['the removal of the first column of a name', TWICE, 'id,x 1,b 2,d', `${TWICE} 3,e,f`, 'id,x 1,b 2,d 3,f'],
  ['the removal of the second column of a name', TWICE, 'id,x 1,a 2,c', `${TWICE} 3,e,f`, 'id,x 1,a 2,c 3,e'],
  [
    'another name for the first column of a name',
    TWICE,
    TWICE.replace('x', 'y'),
    `${TWICE} 3,e,f`,
    `${TWICE.replace('x', 'y')} 3,e,f`,
  ],
  ['a new column before one of its name', 'id,x 1,b 2,d', TWICE, 'id,x 1,B 2,d', 'id,x,x 1,a,B 2,c,d'],
  [
    'the removal of empty columns with no name',
    'id,a,b,, 1,x,y,, 2,p,q,,',
    'id,b, 1,y, 2,q,',
    'id,a,b,, 1,x,Y,, 2,p,q,,',
    'id,b, 1,Y, 2,q,',
  ],
  [
    'cells past the last column',
    `${BASE},x`,
    `${BASE},x`.replace('pad', 'PAD'),
    `${BASE},y`,
    `${BASE},y`.replace('pad', 'PAD'),
  ],
];

const CONFLICTS: [what: string, base: string, ours: string, theirs: string, kinds: string][] = [
  ['one cell', BASE, BASE.replace('12', '8'), BASE.replace('12', '9'), 'cell'],
  ['a changed row that was removed', BASE, BASE.replace(' 2,ink,12', ''), BASE.replace('12', '9'), 'row'],
  ['a removed row that was filled in a new column', 'id,a 1,x 2,p', 'id,a 1,x', 'id,a,b 1,x, 2,p,new', 'row'],
  [
    'a removed row that was filled in a column of both',
    'id,a 1,x 2,p',
    'id,a,b 1,x,',
    'id,a,b 1,x, 2,p,new',
    'row',
  ],
  [
    'a new cell in one of two columns that their values do not tell apart',
    'id,x,x 1,y,n 2,n,y',
    'id,x 1,n 2,y',
    'id,x,x 1,y,n 2,n,y 3,y,n',
    'column',
  ],
  ['one new key with other cells', BASE, `${BASE} 4,a,1`, `${BASE} 4,a,2`, 'cell'],
  [
    'a key that both have changed',
    BASE,
    BASE.replace('2,ink', '7,ink'),
    BASE.replace('2,ink', '8,ink'),
    'row',
  ],
  [
    'a new cell in a column that may have been renamed',
    'id,a 1,x 2,y',
    'id,b 1,x 2,Y',
    'id,a 1,x 2,y 3,z',
    'column',
  ],
  [
    'a changed row of a ranking whose places and scores are new',
    'rank,name,score,note 1,Ann,10, 2,Bob,9, 3,Cy,1,',
    'rank,name,score,note 1,Bob,12, 2,Ann,11, 3,Cy,1,',
    'rank,name,score,note 1,Ann,10,injured 2,Bob,9, 3,Cy,1,',
    'row',
  ],
  [
    'a changed row whose id may have gone to another',
    BASE,
    'id,name,price 1,ink,12 2,pen,3 3,pad,5',
    BASE.replace('pen,3', 'pen,4'),
    'row',
  ],
  ['two names for a column', BASE, BASE.replace('price', 'cost'), BASE.replace('price', 'fee'), 'name'],
  ['a changed column that was removed', BASE, 'id,name 1,pen 2,ink 3,pad', BASE.replace('12', '9'), 'column'],
  [
    'a column that was replaced by one that is a little like it',
    'id,a 1,y 2,n 3,y',
    'id,b 1,y 2,y 3,n',
    'id,a 1,n 2,n 3,y',
    'column',
  ],
  [
    'a row that both have moved',
    `${BASE} 4,a,1 5,b,1`,
    'id,name,price 2,ink,12 3,pad,5 1,pen,3 4,a,1 5,b,1',
    'id,name,price 2,ink,12 3,pad,5 4,a,1 5,b,1 1,pen,3',
    'order',
  ],
  [
    'a row with no key that both have rewritten',
    LOG,
    LOG.replace('1,Mill,5', '2,Dock,9'),
    LOG.replace('1,Mill,5', '8,Quay,7'),
    'row',
  ],
];

describe('a merge by cell', () => {
  for (const [what, base, ours, theirs, result] of CLEAN) {
    it(`takes ${what}`, () => {
      assert.deepEqual(merged(text(base), text(ours), text(theirs)), { text: text(result), conflicts: [] });
    });
  }

  for (const [what, base, ours, theirs, kinds] of CONFLICTS) {
    it(`reports ${what}`, () => {
      for (const [one, other] of [
        [ours, theirs],
        [theirs, ours],
      ]) {
        const { conflicts } = merged(text(base), text(one), text(other));
        assert.equal(conflicts.map(({ kind }) => kind).join(), kinds);
      }
    });
  }

  it('marks just the row of a conflict, with its other cells merged', () => {
    const result = merged(text(BASE), text(BASE.replace('ink,12', 'INK,8')), text(BASE.replace('12', '9')));
    const marked = '<<<<<<< ours\n2,INK,8\n||||||| base\n2,INK,12\n=======\n2,INK,9\n>>>>>>> theirs\n';
    assert.equal(result.text, `id,name,price\n1,pen,3\n${marked}3,pad,5\n`);
    assert.deepEqual(result.conflicts[0].values, { base: '12', ours: '8', theirs: '9' });
  });

  it('keeps the quotes and line breaks of ours', () => {
    const ours = '"id","name",price\r\n"1", "pen" ,3\r\n"2","i""n\nk",12\r\n';
    const base = 'id,name,price\n1,pen,3\n2,"i""n\nk",12\n';
    assert.equal(merged(base, ours, base.replace('12', '"1,2"')).text, ours.replace('12', '"1,2"'));
  });

  it('does not hand a new cell to a row that may be another one', () => {
    const numbered = LOG.split(' ').map((line, row) => `${line},${row ? row % 2 : 'odd'}`);
    const { conflicts } = merged(
      text(LOG),
      text(LOG.replace('1,Quay,5', '1,Dock,7')),
      text(numbered.join(' ')),
    );
    assert.deepEqual(
      conflicts.map(({ kind }) => kind),
      ['row'],
    );
  });

  it('trusts a key that it is given, though that counts the rows', () => {
    const [base, ours, theirs] = ['n,a,b 1,x,0 2,y,0', 'n,a,b 1,y,0 2,x,0', 'n,a,b 1,x,7 2,y,0'].map(text);
    assert.deepEqual(merged(base, ours, theirs, ['n']), { text: text('n,a,b 1,y,7 2,x,0'), conflicts: [] });
  });

  it('refuses to give two columns one name', () => {
    const theirs = 'id,name,price,cost 1,pen,3,a 2,ink,12,b 3,pad,5,c';
    assert.throws(
      () => merged(text(BASE), text(BASE.replace('price', 'cost')), text(theirs)),
      /"cost" to different/,
    );
  });
});
