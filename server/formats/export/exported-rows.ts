/** Decides what an export holds, so that it has the same figures when it is opened again. */
import type { RowRange } from '../../../shared/table';
import { scaleProgress, type Work } from '../../base/work';
import { checkIndexes, sweepRanges } from '../../core/analysis/ranges';
import { totalRowProblems, totalRowsIn } from '../../core/analysis/total-row';
import { withoutRepeats } from '../../core/notes';
import type { Cell, Problem, Row } from '../../core/row';
import { sourcesOf, SourceTable, type Table } from '../../core/table';
import { type ColumnType, plainType } from '../../core/types/column-type';
import { typeOf } from '../../core/types/column-types';
import { Reread } from '../../core/types/reread';

/** What to write of a table. Without `rows` it is all rows, and without `columns` every cell of each. */
export interface Part {
  rows?: RowRange[];
  columns?: number[];
}

function plainWayOf({ kind, reading }: ColumnType): string {
  if (kind === 'date') return 'with the year first';
  return reading.negative ? 'as plain numbers' : 'with a dot before its decimals';
}

export class ExportedRows {
  /** The columns whose cells are not written as they are shown: each with its type, and the one that it is written in. */
  private readonly respelled = new Map<number, [from: ColumnType, to: ColumnType]>();
  private skipped: ReadonlySet<number> = new Set();
  private readonly own: Problem[] = [];

  constructor(
    readonly table: Table,
    readonly part: Part,
  ) {}

  /** With `keepsSpelling`, a column that has one spelling keeps it, even if that is in doubt without its other rows. */
  static *of(table: Table, part: Part, { keepsSpelling = false } = {}): Work<ExportedRows> {
    checkIndexes(table, 'column', part.columns);
    yield* scaleProgress(table.loadColumns(), 0, 0);
    yield* scaleProgress(table.load(1), 0, 0);
    const exported = new ExportedRows(table, part);
    yield* scaleProgress(exported.leaveOutTotals(), 0, 0);
    const isWhole = table instanceof SourceTable && !part.rows && !table.options.readings && !table.rules;
    if (!isWhole) yield* scaleProgress(exported.chooseSpellings(keepsSpelling), 0, 0);
    return exported;
  }

  get columns(): number[] {
    return this.part.columns ?? [...this.table.columns.keys()];
  }

  /** What the export and the table have to say. It is complete once the rows have been swept. */
  get notes(): Problem[] {
    return withoutRepeats([...this.own, ...this.table.problems]);
  }

  /** A total row stays only under all the rows that it sums up. Anywhere else it would be counted with them. */
  private *leaveOutTotals(): Work {
    const { table, part, columns } = this;
    const { base } = table;
    const names = new Set(columns.map((column) => table.columns[column]));
    const hasAllColumns = base.columns.every((name) => names.has(name));
    if (table instanceof SourceTable && !part.rows && hasAllColumns) return;
    const totalRows = yield* totalRowsIn(table, part.rows);
    if (totalRows.all.length === 0) return;
    const count = (part.rows ?? [{ row: 0, count: Infinity }]).reduce(
      (sum, { row, count }) => sum + Math.min(count, table.size - row),
      0,
    );
    const isInPlace =
      (base instanceof SourceTable || 'totalRow' in base) &&
      hasAllColumns &&
      count === base.size &&
      [...totalRows.skipped].every((row) => table.origin(row) === row);
    if (isInPlace || count === totalRows.skipped.size) return;
    this.skipped = totalRows.skipped;
    this.own.push(...totalRowProblems(totalRows));
  }

  private *chooseSpellings(keepsSpelling: boolean): Work {
    const { table, respelled } = this;
    const doubted = new Map<number, Reread>();
    for (const column of this.columns.filter((one) => one < table.columns.length)) {
      const [source, other] = sourcesOf({ table, column });
      if (keepsSpelling && !other && source.table instanceof SourceTable) continue;
      const type = yield* typeOf(table, column);
      if (!type.measure) continue;
      respelled.set(column, [type, type]);
      if (type.parts) this.own.push(...type.facts.notes.filter(({ code }) => code === 'assumed'));
      const { decimal, order, negative } = type.reading;
      if (!type.guessed && (decimal === ',' || order || negative)) doubted.set(column, new Reread(type));
    }
    const rereads = [...doubted];
    for (const { row: from, count } of rereads.length > 0
      ? (this.part.rows ?? [{ row: 0, count: Infinity }])
      : []) {
      const visit = (row: Row): boolean => {
        for (const [column, reread] of rereads) reread.add(this.cell(row, column));
        return rereads.some(([, { isSettled }]) => !isSettled);
      };
      yield* table.sweep(visit, { from, to: from + count, anyOrder: true });
    }
    for (const [column] of rereads.filter(([, { isMisread }]) => isMisread)) {
      const [type] = respelled.get(column)!;
      respelled.set(column, [type, plainType(type.kind)]);
      const way = plainWayOf(type);
      const message = `"${table.columns[column]}" is written ${way}, since these rows alone could be read in two ways.`;
      this.own.push({ code: 'caveat', message });
    }
  }

  /** The type in which a column is written. */
  *typeOf(column: number): Work<ColumnType> {
    return this.respelled.get(column)?.[1] ?? (yield* typeOf(this.table, column));
  }

  private cell(row: Row, column: number, cell = row.cell(column)): Cell {
    const types = this.respelled.get(column);
    return types ? types[1].spell(types[0].read(row, column), types[0]) : cell;
  }

  sweep(visit: (cells: Cell[], index: number, row: Row) => void, anyOrder = false): Work {
    const { table, part, respelled, skipped } = this;
    const cellsOf = (row: Row): Cell[] => {
      if (part.columns) return part.columns.map((column) => this.cell(row, column));
      return respelled.size === 0
        ? row.cells()
        : row.cells().map((cell, column) => this.cell(row, column, cell));
    };
    return sweepRanges(
      table,
      part.rows,
      (row, index) => skipped.has(index) || visit(cellsOf(row), index, row),
      anyOrder,
    );
  }
}
