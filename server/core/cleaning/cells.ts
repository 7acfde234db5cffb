/** The cleanings that give cells new values. */
import type { Area } from '../../../shared/grid-requests';
import type { Cleaning } from '../../../shared/view-requests';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { ColumnValues } from '../analysis/column-values';
import { sweepRanges } from '../analysis/ranges';
import { checkValue } from '../editing';
import { type Cell, cellSources, copyText, type Row, textOf } from '../row';
import type { Table } from '../table';
import type { ColumnType } from '../types/column-type';
import { typeOf } from '../types/column-types';
import { bareText } from '../values/text';
import { type Plan, planOf } from './plan';
import { seriesOf } from './series';

/** Undefined leaves the text as it is, and counts it as passed over. */
export type Rewrite = (text: string, row: Row) => string | undefined;

/** A name such as McDonald, O'Brien or DeVries, whose inner capital was meant. */
const INNER_CAPITAL = /^\p{Lu}(?:\p{Ll}+|['’])\p{Lu}\p{Ll}+$/u;

function titleCase(word: string): string {
  if (INNER_CAPITAL.test(word)) return word;
  return word.toLowerCase().replace(/^o['’](?!clock$)\p{L}|^\p{L}/u, (start) => start.toUpperCase());
}

const REWRITES = {
  trim: (text: string) => text.trim(),
  upper: (text: string) => text.toUpperCase(),
  lower: (text: string) => text.toLowerCase(),
  title: (text: string) => text.replace(/[\p{L}\p{M}\d][\p{L}\p{M}\d'’]*/gu, titleCase),
};

/** Gathers the cells that are given another value. */
export class Changes {
  private readonly columns = new Map<number, ColumnValues>();

  constructor(private readonly table: Table) {}

  store(row: number, column: number, old: Cell, value: Cell): void {
    if (textOf(old) === textOf(value)) return;
    checkValue(this.table, column, value);
    const values = this.columns.get(column) ?? new ColumnValues(column);
    this.columns.set(column, values);
    values.add(row, value);
  }

  plan(notes: string[] = []): Plan {
    const all = [...this.columns.values()];
    const cells = all.reduce((sum, { size }) => sum + size, 0);
    return planOf(
      this.table,
      all.flatMap(({ edits }) => edits),
      { cells, notes },
    );
  }
}

export function* typesIn(table: Table, areas: Area[]): Work<ColumnType[]> {
  const types: ColumnType[] = [];
  for (const column of areas.flatMap(({ columns }) => columns))
    types[column] ??= yield* typeOf(table, column);
  return types;
}

export function* rewriteCells(
  table: Table,
  areas: Area[],
  rewriteFor: (column: number) => Rewrite,
  what = '',
): Work<Plan> {
  const changes = new Changes(table);
  const rewrites: Rewrite[] = [];
  let passed = 0;
  const visit = (row: Row, index: number, area?: Area): void => {
    for (const column of area?.columns ?? []) {
      rewrites[column] ??= rewriteFor(column);
      const rewrite = (text: string): string => {
        const made = rewrites[column](text, row);
        if (made === undefined && bareText(text) !== '') passed++;
        return made ?? text;
      };
      const cell = row.cell(column);
      if (typeof cell === 'string') changes.store(index, column, cell, rewrite(cell));
      else if (Array.isArray(cell)) changes.store(index, column, cell, cell.map(rewrite));
    }
  };
  yield* sweepRanges(table, areas, visit, true);
  const note = `${passed.toLocaleString('en')} ${passed === 1 ? 'value stays as it is' : 'values stay as they are'}: ${what}.`;
  return changes.plan(passed ? [note] : []);
}

export function rewriteText(table: Table, areas: Area[], kind: keyof typeof REWRITES): Work<Plan> {
  return rewriteCells(table, areas, () => REWRITES[kind]);
}

/** Gives each empty cell the nearest value above it among the chosen rows. */
export function* fillEmpty(table: Table, areas: Area[]): Work<Plan> {
  const changes = new Changes(table);
  const types = yield* typesIn(table, areas);
  const above: { cell: Cell; type: ColumnType }[] = [];
  yield* sweepRanges(table, areas, (row, index, area) => {
    // A blank line is no record with gaps.
    let isBlank: boolean | undefined;
    for (const column of area?.columns ?? []) {
      const cell = row.cell(column);
      const type = types[column].at(row, column);
      const given = above.at(column);
      if (bareText(textOf(cell)) !== '')
        above[column] = { cell: typeof cell === 'string' ? copyText(cell) : cell, type };
      else if (given) {
        isBlank ??= table.columns.length > 1 && isEmptyRow(row);
        const value =
          types[column].measure && type !== given.type ? type.spell(given.cell, given.type) : given.cell;
        if (!isBlank) changes.store(index, column, cell, value);
      }
    }
  });
  return changes.plan();
}

const hasNoText = (row: Row): boolean => row.cells().every((cell) => bareText(textOf(cell)) === '');

/** The columns that a view leaves out count too. */
export function isEmptyRow(row: Row): boolean {
  const recordsOf = (column: number): Row[] => cellSources(row, column).map((source) => source.row);
  return hasNoText(row) && row.cells().every((_, column) => recordsOf(column).every(hasNoText));
}

export function* fillSeries(
  table: Table,
  areas: Area[],
  { seeds, upward }: Cleaning & { kind: 'series' },
): Work<Plan> {
  const [area] = areas;
  if (areas.length !== 1 || !(seeds >= 1 && seeds <= area.count))
    throw new TieError('A series needs one range, which starts with its first values.');
  const types = yield* typesIn(table, areas);
  const first = upward ? area.row + area.count - seeds : area.row;
  const given: Cell[][] = [];
  const keep = (row: Row): void => {
    given.push(area.columns.map((column) => structuredClone(types[column].read(row, column))));
  };
  yield* sweepRanges(table, [{ row: first, count: seeds }], keep);
  const series = area.columns.map((column, at) =>
    seriesOf(
      given.map((cells) => cells[at]),
      types[column],
    ),
  );
  const changes = new Changes(table);
  const rest = { row: upward ? area.row : area.row + seeds, count: area.count - seeds };
  yield* sweepRanges(table, [rest], (row, index) =>
    area.columns.forEach((column, at) =>
      changes.store(
        index,
        column,
        row.cell(column),
        types[column].spellFor(row, column, series[at](index - first)),
      ),
    ),
  );
  return changes.plan();
}
