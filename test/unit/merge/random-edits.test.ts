import assert from 'node:assert/strict';
import fc from 'fast-check';
import { splitAtMarkers } from '../../../server/formats/csv/markers';
import { merged } from '../../support/merge';
import { trials } from '../../support/trials';

/** A table whose rows and columns keep their identities, so that edits can be made in any order. */
interface Model {
  columns: string[];
  rows: string[];
  names: Record<string, string>;
  cells: Record<string, string>;
}

type Edit = (model: Model) => void;

const ROWS = Array.from({ length: 24 }, (_, row) => `r${row}`);
const COLUMNS = ['id', 'a', 'b', 'c', 'd', 'e', 'f', 'g'];
const SETTINGS = trials({ seed: 28, numRuns: 250 });

/** Without a key, each row stands twice in every column, and only its cells together tell it from the others. */
function cellOf(row: string, column: string, isKeyed: boolean): string {
  const number = ROWS.indexOf(row);
  if (isKeyed || number < 0) return column === 'id' ? row : `${column} of, "${row}"`;
  return `${column}${(number * 5 + COLUMNS.indexOf(column) * Math.floor(number / 6)) % 6}`;
}

function written(edits: Edit[], isKeyed: boolean): string {
  const model: Model = { columns: [...COLUMNS], rows: [...ROWS], names: {}, cells: {} };
  for (const edit of edits) edit(model);
  const field = (text: string): string => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const cell = (row: string, column: string): string =>
    model.cells[`${row} ${column}`] ?? (COLUMNS.includes(column) ? cellOf(row, column, isKeyed) : '');
  const header = model.columns.map((column) =>
    `${model.names[column] ?? column}_name`.replace('id_name', 'id'),
  );
  const rows = model.rows.map((row) => model.columns.map((column) => field(cell(row, column))));
  return [header, ...rows].map((cells) => `${cells.join()}\n`).join('');
}

const remove = (list: string[], item: string): unknown => list.splice(list.indexOf(item), 1);
const putAfter = (list: string[], item: string, anchor: string): unknown =>
  list.splice(list.indexOf(anchor) + 1, 0, item);
const store =
  (row: string, column: string, text: string): Edit =>
  ({ cells }) =>
    (cells[`${row} ${column}`] = text);

/** Each edit has a band of three rows to itself, and each edit of a column has that column. Cells are stored in a and b. */
function editsOf(kind: number, band: number, side: number): Edit[][] {
  const [first, middle, last] = ROWS.slice(3 * band);
  const own = (edit: Edit): Edit[][] => (side === 0 ? [[edit], []] : [[], [edit]]);
  switch (kind) {
    case 0:
      return [[store(middle, 'a', `ours\n${band}`)], [store(middle, 'b', `théirs ${band}`)]];
    case 1:
      return own(({ rows }) => remove(rows, middle));
    case 2:
      return own(({ rows }) => putAfter(rows, `new${band}`, middle));
    case 3:
      return own(({ rows }) => [remove(rows, first), putAfter(rows, first, last)]);
    default:
      return own(store(middle, 'a', ''));
  }
}

const COLUMN_EDITS: Edit[] = [
  ({ columns }) => remove(columns, 'c'),
  ({ names }) => (names.a = 'renamed'),
  ({ columns }) => [remove(columns, 'e'), putAfter(columns, 'e', 'g')],
  (model) => [putAfter(model.columns, 'added', 'id'), store('r0', 'added', 'x')(model)],
];

const PAIRS = fc
  .record({
    rows: fc.array(fc.tuple(fc.nat(4), fc.nat(1)), { maxLength: 7 }),
    columns: fc.tuple(...COLUMN_EDITS.map(() => fc.nat(3))),
    isKeyed: fc.boolean(),
  })
  .map(({ rows, columns, isKeyed }) => {
    const both = rows.map(([kind, side], band) => editsOf(kind, band, side));
    const [ours, theirs] = [0, 1].map((side) => [
      ...both.flatMap((edits) => edits[side]),
      ...COLUMN_EDITS.filter((_, at) => columns[at] === side),
    ]);
    return { ours, theirs, isKeyed };
  });

/** They touch only the last band of rows, and the column d. */
const OVERLAPS: [Edit, Edit][] = [
  [store('r22', 'd', 'one'), store('r22', 'd', 'other')],
  [store('r22', 'd', 'one'), ({ rows }) => remove(rows, 'r22')],
  [store('r22', 'd', 'one'), ({ columns }) => remove(columns, 'd')],
  [({ names }) => (names.d = 'one'), ({ names }) => (names.d = 'other')],
];

describe('a merge of random edits', () => {
  it('has both applied if they do not overlap', () => {
    const holds = fc.property(PAIRS, ({ ours, theirs, isKeyed }) => {
      const [base, one, other, both] = [[], ours, theirs, [...ours, ...theirs]].map((edits) =>
        written(edits, isKeyed),
      );
      assert.deepEqual(merged(base, one, other), { text: both, conflicts: [] });
    });
    fc.assert(holds, SETTINGS);
  });

  it('reports those that overlap, and has all the others on both sides of its markers', () => {
    const holds = fc.property(
      PAIRS,
      fc.constantFrom(...OVERLAPS),
      fc.boolean(),
      ({ ours, theirs, isKeyed }, pair, isSwapped) => {
        const [mine, yours] = isSwapped ? pair.toReversed() : pair;
        const [base, one, other] = [[], [...ours, mine], [...theirs, yours]].map((edits) =>
          written(edits, isKeyed),
        );
        const { text, conflicts } = merged(base, one, other);
        assert.equal(conflicts.length, 1);
        const { texts } = splitAtMarkers(text);
        // A row that one side has added has no cell in a column that this side has removed.
        const comparable = (all: string): string => all.replace(/"d of, ""new\d"""/g, '');
        assert.equal(comparable(texts.ours), comparable(written([...ours, ...theirs, mine], isKeyed)));
        assert.equal(comparable(texts.theirs), comparable(written([...ours, ...theirs, yours], isKeyed)));
      },
    );
    fc.assert(holds, SETTINGS);
  });
});

const PEOPLE = Array.from({ length: 60 }, (_, person) => person);

const RENUMBERINGS = fc.record({
  counter: fc.constantFrom('', 'rank', 'id'),
  kept: fc.oneof(
    fc.shuffledSubarray(PEOPLE, { minLength: PEOPLE.length - 2 }),
    fc.subarray(PEOPLE, { minLength: PEOPLE.length - 2 }),
  ),
  added: fc.subarray([100, 101]),
  edited: fc.constantFrom(...PEOPLE),
  /** Without a name, only two cells together tell a person. */
  isNamed: fc.boolean(),
  isRescored: fc.boolean(),
  isSwapped: fc.boolean(),
});

describe('a merge with a side that has numbered its rows anew', () => {
  it('puts an edit on its own record, or reports a conflict', () => {
    const holds = fc.property(
      RENUMBERINGS,
      ({ counter, kept, added, edited, isNamed, isRescored, isSwapped }) => {
        const file = (people: number[], score: number, noted?: number): string => {
          const rows = people.map((person, row) => {
            const name = isNamed ? `p${person},x` : `a${person % 8},b${Math.floor(person / 8)}`;
            return `${row + 1},${name},${score},same,${person === noted ? 'noted' : 'none'}\n`;
          });
          return `${counter},first,last,score,team,note\n${rows.join('')}`;
        };
        const people = [...kept, ...added];
        // A new record with a removed one's number cannot be told from an edit.
        fc.pre(kept.includes(edited) || !added.includes(people[edited]));
        const score = isNamed && isRescored ? 6 : 5;
        const sides = [file(people, score), file(PEOPLE, 5, edited)];
        const [ours, theirs] = isSwapped ? sides.toReversed() : sides;
        const { text, conflicts } = merged(file(PEOPLE, 5), ours, theirs);
        if (conflicts.length > 0) return;
        assert.ok(kept.includes(edited));
        assert.equal(text, file(people, score, edited));
      },
    );
    fc.assert(holds, SETTINGS);
  });
});
