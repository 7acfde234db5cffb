import type { RowRange } from '../../../shared/table';
import type { Work } from '../../base/work';
import { Totals } from '../folds/totals';
import { type Cell, type Problem, type Row, textOf } from '../row';
import { rowsAt, SourceTable, type Table } from '../table';
import { typeOf } from '../types/column-types';
import { isMissing } from '../values/missing';
import { type DecimalMark, parseNumber } from '../values/numbers';
import { bareText, foldAccents } from '../values/text';

/** Blank lines and footnotes may follow a total, so it is looked for among so many rows at the end. */
const LAST_ROWS = 6;
/** In a table of fewer rows, a last one without a label equals the sum of the others too often by chance. */
const MIN_UNLABELLED = 3;
/** So many rows and columns show whether a last row of any name is worth a pass over the whole source. */
const GLANCE = { rows: 100, columns: 100 };

const LABEL = new RegExp(
  '(?:^|\\s)(?:total[a-z]{0,3}|totaal|sum|summe|summa|suma|somme|soma|gesamt[a-z]*|insgesamt|razem|celkem|spolu|' +
    'yhteensa|osszesen|toplam|i alt|итого|всего|разом|συνολο|合計|合计|总计|總計|計|합계)(?![\\p{L}\\d])',
  'u',
);
/** A statement may end with its balance, which is the sum of its rows only if it began at nothing. */
const BALANCE =
  /^(?:(?:closing|ending|final|account|neuer|nouveau) )?(?:balance|(?:end|schluss|eind)?saldo|kontostand|solde)(?: (?:at|on|am|per|au))?\P{L}*$/u;
const LONGEST_LABEL = 40;

/** A row near the end of a source that may hold the sums of those above it. */
interface Candidate {
  table: Table;
  row: number;
  /**
   * Its first cell says "Total" or the like, says so among other words, lacks the text that the rows above have, or says
   * anything else. Or its table has made it.
   */
  label: 'plain' | 'worded' | 'none' | 'other' | 'made';
}

/** A table whose rows are those of several inputs. */
export interface Combining {
  /** Its rows that show a row of one of its inputs. */
  rowsShowing(input: number, row: number): number[];
}

/** A table that may add a row of totals itself. */
export interface Totalled {
  readonly totalRow: number | undefined;
}

const textsOf = (cells: Cell[]): string[] => cells.map((cell) => bareText(textOf(cell)));

/** Whether a row has a number that is the sum of the rows above, or, if those are many, outweighs the nearest together. */
function maySumUp(table: Table, row: number): boolean {
  const isShort = row <= GLANCE.rows;
  const nearest: Row[] = [];
  const fits = (cell: Cell, column: number, decimal: DecimalMark): boolean => {
    const total = parseNumber(textOf(cell), { decimal });
    if (!total) return false;
    let [sum, magnitude] = [0, 0];
    for (let back = 0; back < Math.min(row, GLANCE.rows); back++) {
      nearest[back] ??= table.row(row - 1 - back);
      const amount = parseNumber(textOf(nearest[back].cell(column)), { decimal }) || 0;
      sum += amount;
      magnitude += Math.abs(amount);
      if (!isShort && magnitude > Math.abs(total)) return false;
    }
    return !isShort || Math.abs(total - sum) <= magnitude * 1e-13;
  };
  const cells = table.row(row).cells().slice(0, GLANCE.columns);
  return cells.some((cell, column) => fits(cell, column, '.') || fits(cell, column, ','));
}

/** Looks only at the last rows of a complete table. */
function totalCandidate(table: Table): Candidate | undefined {
  const first = Math.max(0, table.size - LAST_ROWS);
  const rows = rowsAt(table, first, LAST_ROWS).map((row) => textsOf(row.cells()));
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
  if (labelled >= 0 && first + labelled > 0) {
    const otherWords = foldAccents(rows[labelled].find(Boolean) ?? '')
      .replace(LABEL, '')
      .replace('grand', '');
    return {
      table,
      row: first + labelled,
      label: total >= 0 && /\p{L}/u.test(otherWords) ? 'worded' : 'plain',
    };
  }
  const last = rows.findLastIndex((cells) => cells.some((cell) => /\d/.test(cell)));
  const above = rows.slice(0, Math.max(0, last)).filter((cells) => cells.some(Boolean));
  if (above.length < MIN_UNLABELLED) return undefined;
  const row = first + last;
  if (isMissing(rows[last][0]) && above.every(([name]) => name)) return { table, row, label: 'none' };
  return /\p{L}/u.test(rows[last][0]) && maySumUp(table, row) ? { table, row, label: 'other' } : undefined;
}

/** A number of a candidate, with the numbers above it and the last of those. */
interface Summed {
  total: string;
  above: { sum: number; count: number };
  last: number;
}

/** Whether a cell holds the figure, allowing for one that was rounded to the digits that it shows. */
function isRounded(decimal: string, figure: number): boolean {
  const places = /\.(\d*)/.exec(decimal)?.[1].length ?? 0;
  const total = Number(decimal);
  const rounding = places >= 2 ? 10 ** -places / 2 : 0;
  return Math.abs(total - figure) <= rounding + Math.abs(total) * 1e-13;
}

/**
 * Whether the row's numbers show it to be the total. A single digit is the sum of the rows above too often by chance.
 * Where another column does not add up, it takes the bare word "Total", a second sum or many digits.
 */
function isProven({ label }: Candidate, columns: Summed[]): boolean {
  if (label === 'other') return false;
  const sums = columns.filter(({ total, above }) => isRounded(total, above.sum)).map(({ total }) => total);
  const isTelling = sums.some((total) => !/^\d$/.test(total));
  const isExplained = ({ total, above, last }: Summed): boolean =>
    [above.sum, above.sum / above.count, last].some((figure) => isRounded(total, figure));
  if (columns.every(isExplained)) return isTelling || (label === 'plain' && sums.length > 0);
  return (
    isTelling &&
    (label === 'plain' || sums.length > 1 || sums.some((total) => /[1-9].*\d.*\d.*[1-9]/.test(total)))
  );
}

/** Whether a row that is not proven to be the total deserves a warning. */
function isSuspect({ label }: Candidate, columns: Summed[]): boolean {
  const sums = columns.filter(({ total, above }) => isRounded(total, above.sum));
  if (label === 'other') return sums.some(({ above }) => above.count >= MIN_UNLABELLED);
  return label !== 'none' || sums.length > 0;
}

type Verdict = 'total' | 'doubtful' | 'ordinary';

const checked = new WeakMap<Table, { state: string; verdict: Verdict }>();

/** It reads the source once for each revision, however many views ask. */
function* verdictOn(candidate: Candidate): Work<Verdict> {
  const { table, row } = candidate;
  if (candidate.label === 'made') return 'total';
  const state = `${table.revision} ${row}`;
  const known = checked.get(table);
  if (known?.state === state) return known.verdict;
  const columns: { column: number; total: string; totals: Totals }[] = [];
  for (const [column, cell] of table.row(row).cells().entries()) {
    const type = /\d/.test(textOf(cell)) ? yield* typeOf(table, column) : undefined;
    const total = type?.decimal(cell) ?? '0';
    if (type && Number(total) !== 0) columns.push({ column, total, totals: new Totals(type, 'sum') });
  }
  const visit = (above: Row, index: number): void => {
    for (const { column, totals } of columns) totals.add(0, above.cell(column), index);
  };
  yield* table.sweep(visit, { to: columns.length ? row : 0 });
  const filled = columns
    .filter(({ totals }) => totals.counts.at(0) > 0)
    .map(({ column, total, totals }) => ({
      total,
      above: { sum: Number(totals.result(0)), count: totals.counts.at(0) },
      last: totals.type.number(table.row(row - 1).cell(column)),
    }));
  const unproven = isSuspect(candidate, filled) ? 'doubtful' : 'ordinary';
  const verdict = isProven(candidate, filled) ? 'total' : unproven;
  checked.set(table, { state, verdict });
  return verdict;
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
  /** Whether a source has changed since, if only in a row that the view does not show. */
  areStale?(): boolean;
}

export const NO_TOTAL_ROWS: TotalRows = { all: [], skipped: new Set() };
const ALL_ROWS = [{ row: 0, count: Infinity }];

/** The candidates among these rows of a view, by its own numbers. */
function candidatesIn(view: Table, ranges: readonly RowRange[]): Map<number, Candidate> {
  const sought = candidatesOfBase(view.base);
  const found = new Map<number, Candidate>();
  for (const { row, count } of sought.size > 0 ? ranges : []) {
    const first = view === view.base ? Math.max(row, Math.min(...sought.keys())) : row;
    for (let index = first; index < Math.min(row + count, view.size); index++) {
      const candidate = sought.get(view.origin(index));
      if (candidate) found.set(index, candidate);
    }
  }
  return found;
}

/** Only a source is looked at. Any other table has the total rows of its inputs, if it shows their rows. */
function candidatesOfBase(base: Table & Partial<Combining & Totalled>): Map<number, Candidate> {
  const { totalRow: row } = base;
  if (row !== undefined) return new Map([[row, { table: base, row, label: 'made' }]]);
  if (base instanceof SourceTable) {
    const candidate = base.complete ? totalCandidate(base) : undefined;
    return new Map(candidate && [[candidate.row, candidate]]);
  }
  const found = new Map<number, Candidate>();
  for (const [at, input] of base.rowsShowing ? base.inputs.entries() : [])
    for (const [index, candidate] of candidatesIn(input, ALL_ROWS))
      for (const row of base.rowsShowing?.(at, index) ?? []) found.set(row, candidate);
  return found;
}

export function* totalRowsIn(view: Table, ranges: readonly RowRange[] = ALL_ROWS): Work<TotalRows> {
  const { base } = view;
  if (base.endless) return NO_TOTAL_ROWS;
  const end = ranges.reduce((last, { row, count }) => Math.max(last, row + count), 0);
  // Where the rows are few and come late, the source shows far sooner than the view that it has no total.
  if (end === Infinity) yield* base.load();
  if (base.complete && candidatesOfBase(base).size === 0) return NO_TOTAL_ROWS;
  yield* view.load(end);
  if (view.size === 0 || end === 0) return NO_TOTAL_ROWS;
  yield* base.load(view.origin(Math.min(end, view.size) - 1) + LAST_ROWS + 1);
  const all: TotalRow[] = [];
  const skipped = new Set<number>();
  const revisions = new Map<Table, number>();
  for (const [index, candidate] of candidatesIn(view, ranges)) {
    revisions.set(candidate.table, candidate.table.revision);
    const row = view.origin(index);
    const verdict = yield* verdictOn(candidate);
    const isSure = verdict === 'total';
    if (isSure) skipped.add(index);
    if (verdict !== 'ordinary') all.push({ row, counted: !isSure });
  }
  const areStale = (): boolean => [...revisions].some(([table, revision]) => table.revision !== revision);
  return { all: all.sort((a, b) => a.row - b.row), skipped, areStale };
}

/** Whether the last of the amounts is the sum of all the others, whatever its row calls itself. */
export function looksSummed(last: number, { count, sum }: { count: number; sum: number }): boolean {
  return count > MIN_UNLABELLED && last !== 0 && last * 2 === sum;
}

/** Says what a figure did with the total rows. */
export function totalRowProblems({ all }: TotalRows): Problem[] {
  const leftOut = all.filter(({ counted }) => !counted).map(({ row }) => row + 1);
  const doubts = all
    .filter(({ counted }) => counted)
    .map(({ row }): Problem => ({
      code: 'caveat',
      message: `Row ${row + 1} looks like a total, but its numbers do not prove it, so it is counted like any other.`,
    }));
  const message =
    leftOut.length === 1
      ? `Row ${leftOut[0]} is left out: it holds the total of the rows above it.`
      : `Left out: ${leftOut.length} rows, such as row ${leftOut[0]}, that each hold the total of their own table.`;
  return leftOut.length > 0 ? [{ code: 'leftOut', message }, ...doubts] : doubts;
}
