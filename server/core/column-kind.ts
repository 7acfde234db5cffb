import type { Work } from '../base/work';
import { type Cell, copyText, type Table } from './table';
import { type DateOrder, dateOrders, parseDate } from './values/dates';
import { type DecimalMark, decimalMarks, parseNumber } from './values/numbers';

/** How a column's text is read as numbers and dates. It is decided once, for the whole column. */
export interface ColumnKind {
  kind: 'number' | 'date' | 'text' | 'empty';
  order: DateOrder;
  /** NaN for a cell that is not one. Of several values, the first counts. */
  number: (cell: Cell) => number;
  /** Milliseconds since 1970, or NaN. */
  date: (cell: Cell) => number;
  /** Says what was assumed, where the column's values can be read in two ways. */
  note?: string;
}

/** So many values decide the kind. Only a doubt about how to read them makes the rest count. */
const SAMPLE = 1000;
/** The share of values that must be numbers or dates; the rest may be totals, typos and the like. */
const MAJORITY = 0.75;
const PLACEHOLDER = /^\s*(|n\/?a|#n\/a|nan|null|none|nil|[-–—?.]+)\s*$/i;

function firstText(cell: Cell): string {
  return typeof cell === 'string' ? cell : Array.isArray(cell) ? (cell[0] ?? '') : String(cell ?? '');
}

/** Looks for the value that shows which of two ways a column is written in. */
class Ballot<Way> {
  /** A value that can be read both ways. */
  doubtful?: string;
  private readonly votes = new Map<Way, number>();

  constructor(private readonly ways: (text: string) => Way[]) {}

  get winner(): Way | undefined {
    return [...this.votes].sort((a, b) => b[1] - a[1])[0]?.[0];
  }

  get open(): boolean {
    return this.doubtful !== undefined && this.votes.size === 0;
  }

  count(text: string): void {
    const ways = this.ways(text);
    if (ways.length === 1) this.votes.set(ways[0], (this.votes.get(ways[0]) ?? 0) + 1);
    else if (ways.length > 1) this.doubtful ??= copyText(text);
  }
}

export function* columnKind(table: Table, column: number): Work<ColumnKind> {
  const marks = new Ballot((text) => (/[.,]/.test(text) ? decimalMarks(text) : []));
  const orders = new Ballot(dateOrders);
  const seen = { values: 0, numbers: 0, dates: 0 };
  const kind = (): ColumnKind['kind'] => {
    if (seen.values === 0) return 'empty';
    return seen.numbers >= seen.values * MAJORITY
      ? 'number'
      : seen.dates >= seen.values * MAJORITY
        ? 'date'
        : 'text';
  };
  const doubt = (): Ballot<unknown> | undefined =>
    ({ number: marks, date: orders, text: undefined, empty: undefined })[kind()];
  yield* table.sweep(
    (row) => {
      const text = firstText(row.cell(column));
      if (seen.values >= SAMPLE) {
        doubt()?.count(text);
        return doubt()?.open ?? false;
      }
      if (PLACEHOLDER.test(text)) return true;
      seen.values++;
      if (!Number.isNaN(parseNumber(text))) {
        seen.numbers++;
        marks.count(text);
      } else if (!Number.isNaN(parseDate(text))) {
        seen.dates++;
        orders.count(text);
      }
      return true;
    },
    { anyOrder: true, to: table.endless ? SAMPLE : undefined },
  );
  // Where the decimal mark is a comma, so that semicolons separate the cells, days come first too.
  const continental = table.base.options.separator === ';';
  const mark: DecimalMark =
    marks.winner ?? (continental && !/^\D*0\./.test(marks.doubtful ?? '') ? ',' : '.');
  const order = orders.winner ?? (continental || /^\d+[.-]/.test(orders.doubtful ?? '') ? 'day' : 'month');
  const name = `Column "${table.columns[column]}"`;
  const note =
    kind() === 'date'
      ? `${name}: day and month cannot be told apart, as in ${orders.doubtful}. The ${order} is taken to come first.`
      : `${name}: ${marks.doubtful} can be read in two ways. "${mark}" is taken as the decimal mark.`;
  return {
    kind: kind(),
    order,
    number: (cell) => (typeof cell === 'number' ? cell : parseNumber(firstText(cell), mark)),
    date: (cell) => parseDate(firstText(cell), order),
    note: doubt()?.open ? note : undefined,
  };
}

/** The kinds of a table's columns, each worked out when it is first needed. */
export class ColumnKinds {
  private readonly known = new Map<number, ColumnKind>();

  constructor(readonly table: Table) {}

  *of(column: number): Work<ColumnKind> {
    const kind = this.known.get(column) ?? (yield* columnKind(this.table, column));
    this.known.set(column, kind);
    return kind;
  }

  get notes(): string[] {
    return [...this.known.values()].flatMap(({ note }) => note ?? []);
  }
}
