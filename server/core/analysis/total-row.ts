import type { RowRange } from '../../../shared/table';
import type { Work } from '../../base/work';
import { type ColumnKind, kindsOf } from '../column-kind';
import { type Cell, type Problem, textOf } from '../row';
import type { Table } from '../table';
import { isMissing } from '../values/missing';
import { bareText, foldAccents } from '../values/text';
import { NumberTotals, filledValues } from './totals';

/** Blank lines and footnotes may follow a total, so it is looked for among so many rows at the end. */
const LAST_ROWS = 6;
/** In a table of fewer rows, a last one without a label equals the sum of the others too often by chance. */
const MIN_UNLABELLED = 3;

const LABEL = new RegExp(
  '(?:^|\\s)(?:total[a-z]{0,3}|totaal|sum|summe|summa|suma|somme|soma|gesamt[a-z]*|insgesamt|razem|celkem|spolu|' +
    'yhteensa|osszesen|toplam|i alt|итого|всего|разом|συνολο|合計|合计|总计|總計|計|합계)(?![\\p{L}\\d])',
  'u',
);
/** A statement may end with its balance, which is the sum of its rows only if it began at nothing. */
const BALANCE =
  /^(?:(?:closing|ending|final|account|neuer|nouveau) )?(?:balance|(?:end|schluss|eind)?saldo|kontostand|solde)(?: (?:at|on|am|per|au))?\P{L}*$/u;
const LONGEST_LABEL = 40;

/** A row near the end of a table that may hold the sums of those above it. */
interface Candidate {
  table: Table;
  row: number;
  /** Its first cell says "Total" or the like. Otherwise it lacks the text that the rows above it have. */
  labelled: boolean;
}

const textsOf = (cells: Cell[]): string[] => cells.map((cell) => bareText(textOf(cell)));

/** Looks only at the last rows of a complete table. */
function totalCandidate(table: Table): Candidate | undefined {
  const first = Math.max(0, table.size - LAST_ROWS);
  const rows = table.rows(first, LAST_ROWS).map((row) => textsOf(row.cells()));
  const hasFigures = (cells: string[]): boolean =>
    cells.filter(Boolean).length > 1 && cells.some((cell) => /\d/.test(cell));
  const hasLabel = (words: RegExp) => (cells: string[]) => {
    const label = cells.find(Boolean) ?? '';
    return hasFigures(cells) && label.length <= LONGEST_LABEL && words.test(foldAccents(label));
  };
  const total = rows.findLastIndex(hasLabel(LABEL));
  // Where several rows start so, the word is a value of its column.
  const balances = rows.filter(hasLabel(BALANCE));
  const labelled = total < 0 && balances.length === 1 ? rows.indexOf(balances[0]) : total;
  if (labelled >= 0 && first + labelled > 0) return { table, row: first + labelled, labelled: true };
  const last = rows.findLastIndex((cells) => cells.some((cell) => /\d/.test(cell)));
  const above = rows.slice(0, Math.max(0, last)).filter((cells) => cells.some(Boolean));
  const nameless =
    above.length >= MIN_UNLABELLED && isMissing(rows[last][0]) && above.every(([name]) => name);
  return nameless ? { table, row: first + last, labelled: false } : undefined;
}

/** Whether a cell is the sum, allowing for a total that was rounded to the digits that it shows. */
function isSum(decimal: string, { count, sum }: NumberTotals): boolean {
  const places = /\.(\d*)/.exec(decimal)?.[1].length ?? 0;
  const total = Number(decimal);
  const rounding = places >= 2 ? 10 ** -places / 2 : 0;
  return count > 0 && total !== 0 && Math.abs(total - sum.value) <= rounding + Math.abs(total) * 1e-13;
}

const checked = new WeakMap<Table, { state: string; addsUp: boolean }>();

/** Whether one of the row's numbers is the sum of those above it. It reads the table once for each revision. */
function* addsUp({ table, row }: Candidate): Work<boolean> {
  const state = `${table.revision} ${row}`;
  const last = checked.get(table);
  if (last?.state === state) return last.addsUp;
  const summed: { column: number; kind: ColumnKind; total: string; amounts: NumberTotals }[] = [];
  for (const [column, cell] of table.row(row).cells().entries()) {
    const kind = /\d/.test(textOf(cell)) ? yield* kindsOf(table).of(column) : undefined;
    const total = kind?.decimal(cell);
    if (kind && total) summed.push({ column, kind, total, amounts: new NumberTotals() });
  }
  yield* table.sweep(
    (above) => {
      for (const { column, kind, amounts } of summed)
        for (const value of filledValues(above.cell(column))) amounts.add(value, kind);
    },
    { to: summed.length ? row : 0 },
  );
  const found = summed.some(({ total, amounts }) => isSum(total, amounts));
  checked.set(table, { state, addsUp: found });
  return found;
}

export interface TotalRow {
  /** Its number in the table beneath all views. */
  row: number;
  /** It only looks like a total, so the figures include it. */
  counted: boolean;
}

/** The total rows among some rows of a view. A table that is made of several may have one for each. */
export interface TotalRows {
  all: TotalRow[];
  /** The view's own numbers of those that figures leave out. */
  skipped: ReadonlySet<number>;
}

export const NO_TOTAL_ROWS: TotalRows = { all: [], skipped: new Set() };
const ALL_ROWS = [{ row: 0, count: Infinity }];

/** The candidates among these rows of a view, by its own numbers. */
function candidatesIn(view: Table, ranges: readonly RowRange[]): Map<number, Candidate> {
  const sought = candidatesOfBase(view.base);
  const found = new Map<number, Candidate>();
  for (const { row, count } of ranges) {
    for (let index = Math.min(row + count, view.size) - 1; index >= row && sought.size > 0; index--) {
      const origin = view.origin(index);
      const candidate = sought.get(origin);
      if (!candidate) continue;
      found.set(index, candidate);
      sought.delete(origin);
    }
  }
  return found;
}

function candidatesOfBase(base: Table): Map<number, Candidate> {
  const { sections } = base;
  if (!sections) {
    const candidate = base.complete ? totalCandidate(base) : undefined;
    return new Map(candidate && [[candidate.row, candidate]]);
  }
  return new Map(
    sections.flatMap(({ table, start }) =>
      Array.from(candidatesIn(table, ALL_ROWS), ([index, candidate]) => [start + index, candidate] as const),
    ),
  );
}

export function* totalRowsIn(view: Table, ranges: readonly RowRange[] = ALL_ROWS): Work<TotalRows> {
  const { base } = view;
  if (base.endless) return NO_TOTAL_ROWS;
  const end = ranges.reduce((last, { row, count }) => Math.max(last, row + count), 0);
  yield* view.load(end);
  if (view.size === 0 || end === 0) return NO_TOTAL_ROWS;
  yield* base.load(view.origin(Math.min(end, view.size) - 1) + LAST_ROWS + 1);
  const all: TotalRow[] = [];
  const skipped = new Set<number>();
  for (const [index, candidate] of candidatesIn(view, ranges)) {
    const row = view.origin(index);
    const isSure = yield* addsUp(candidate);
    if (isSure) skipped.add(index);
    if (isSure || candidate.labelled) all.push({ row, counted: !isSure });
  }
  return { all: all.sort((a, b) => a.row - b.row), skipped };
}

/** Whether the last of the amounts is the sum of all the others, whatever its row calls itself. */
export function looksSummed(last: string | undefined, { count, sum }: NumberTotals): boolean {
  return last !== undefined && count > MIN_UNLABELLED && Number(last) !== 0 && Number(last) * 2 === sum.value;
}

/** Says what a figure did with the total rows. */
export function totalRowProblems({ all }: TotalRows): Problem[] {
  const leftOut = all.filter(({ counted }) => !counted).map(({ row }) => row + 1);
  const doubts = all
    .filter(({ counted }) => counted)
    .map(({ row }): Problem => ({
      code: 'caveat',
      message: `Row ${row + 1} looks like a total, but is not the sum of the rows above it, so it is treated like them.`,
    }));
  const message =
    leftOut.length === 1
      ? `Row ${leftOut[0]} is left out: it holds the total of the rows above it.`
      : `Left out: ${leftOut.length} rows, such as row ${leftOut[0]}, that each hold the total of their own table.`;
  return leftOut.length > 0 ? [{ code: 'leftOut', message }, ...doubts] : doubts;
}
