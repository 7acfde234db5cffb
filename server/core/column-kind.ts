import type { Work } from '../base/work';
import type { ColumnReading, Readings } from './column-reading';
import { findColumn } from './columns';
import { ColumnKind, firstText } from './kinds/kind';
import { unitedKind } from './kinds/united';
import type { Problem } from './row';
import type { Table } from './table';
import { ColumnSurvey } from './values/survey';

export { ColumnKind };

/** So many values decide the kind. */
const SAMPLE = 1000;
/** Where the sample is all whole numbers or the like, so many rows are searched for a value that shows more. */
const WIDER_SAMPLE = 20_000;

function givenReading({ columns, options }: Table, column: number): ColumnReading {
  const readings = Object.entries((options.readings as Readings) ?? {});
  return readings.find(([name]) => findColumn(columns, name) === column)?.[1] ?? {};
}

function* columnKind(table: Table, column: number, inherited: ColumnReading = {}): Work<ColumnKind> {
  const survey = new ColumnSurvey();
  let typed = false as boolean;
  let beyond = 0;
  let ballot: ColumnSurvey['ballot'];
  yield* table.sweep(
    (row) => {
      const cell = row.cell(column);
      if (survey.values < SAMPLE) {
        typed ||= typeof cell === 'number';
        for (const value of [cell].flat()) survey.add(firstText(value));
        return true;
      }
      // Only a doubt about how to read the values makes the rest of them count.
      ballot ??= survey.ballot;
      if (!ballot || ballot.decided || typed) return false;
      const text = firstText(cell);
      if (/\D/.test(text)) survey.weigh(text);
      return ballot.doubtful !== undefined || ++beyond < WIDER_SAMPLE;
    },
    { anyOrder: true, to: table.endless ? SAMPLE : undefined },
  );
  const continental = table.base.options.separator === ';';
  // A cell that is a number, and no text, leaves no doubt about its decimal mark.
  const given = { ...(typed && { decimal: '.' as const }), ...inherited, ...givenReading(table, column) };
  return new ColumnKind(table.columns[column], survey, given, continental);
}

/** A view reads a column as the table beneath it does. All its rows decide, whichever the view keeps. */
function* kindThroughViews(table: Table, column: number): Work<ColumnKind> {
  const sources = table.columnSources(column);
  if (sources.length === 0) return yield* columnKind(table, column);
  const kinds: ColumnKind[] = [];
  for (const source of sources) kinds.push(yield* kindsOf(source.table).of(source.column));
  if (kinds.length === 1) return kinds[0];
  return yield* unitedKind(table, column, kinds, (reading) => columnKind(table, column, reading));
}

/** The kinds of a table's columns, each worked out when it is first needed. */
export class ColumnKinds {
  readonly known = new Map<number, ColumnKind>();

  constructor(readonly table: Table) {}

  *of(column: number): Work<ColumnKind> {
    let kind = this.known.get(column);
    if (!kind) {
      kind = yield* kindThroughViews(this.table, column);
      this.known.set(column, kind);
    }
    return kind;
  }

  /** What was assumed about the columns that have been asked for. */
  get problems(): Problem[] {
    const notes = [...this.known.values()].flatMap(({ note }) => note ?? []);
    return notes.map((message) => ({ code: 'assumed', message }));
  }
}

const remembered = new WeakMap<Table, { state: string; kinds: ColumnKinds }>();

/** The kinds of a table's columns, kept until it changes. */
export function kindsOf(table: Table): ColumnKinds {
  const state = `${table.revision} ${table.base.revision}`;
  const last = remembered.get(table);
  if (last?.state === state) return last.kinds;
  const kinds = new ColumnKinds(table);
  remembered.set(table, { state, kinds });
  return kinds;
}
