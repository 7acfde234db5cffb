import type { Work } from '../base/work';
import type { ColumnReading, Readings } from './column-reading';
import { findColumn } from './columns';
import type { Cell, Problem } from './row';
import type { Table } from './table';
import { parseTime } from './values/clock';
import { type DateStyle, parseDate, parseLocalDate } from './values/dates';
import { decimalOf, type NumberStyle, parseNumber, plainNumber, spellingOf } from './values/numbers';
import { type Kind, ColumnSurvey } from './values/survey';

/** So many values decide the kind. */
const SAMPLE = 1000;
/** Where the sample is all whole numbers or the like, so many rows are searched for a value that shows more. */
const WIDER_SAMPLE = 20_000;

function firstText(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return Array.isArray(cell) ? (cell[0] ?? '') : String(cell ?? '');
}

/** Programs write 20240305 for a day. Alone it is a number, but it is a date when a date is asked for. */
function withDashes(text: string): string {
  return text.length === 8 ? text.replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, '$1-$2-$3') : text;
}

/** How a column's text is read as numbers and dates. It is decided once, for the whole column. */
export class ColumnKind {
  readonly kind: Kind;
  readonly numberStyle: NumberStyle;
  readonly dateStyle: DateStyle;
  /** The column unites others that are spelled in different ways. */
  conflicting = false;

  /** In a `continental` file semicolons separate the cells, because commas mark decimals; days come first there. */
  constructor(
    private readonly name: string,
    private readonly survey: ColumnSurvey,
    private readonly given: ColumnReading,
    private readonly continental: boolean,
  ) {
    const { marks, orders } = survey;
    this.kind = given.as ?? survey.kind;
    const likelyMark = continental && !/^\D*0\./.test(marks.doubtful ?? '') ? ',' : '.';
    const likelyOrder = continental || /^\d+[.-]/.test(orders.doubtful ?? '') ? 'day' : 'month';
    this.numberStyle = {
      decimal: given.decimal ?? marks.winner ?? likelyMark,
      strict: given.decimal !== undefined,
      negative: given.negative ?? survey.negative,
    };
    this.dateStyle = {
      order: given.order ?? orders.winner ?? likelyOrder,
      strict: given.order !== undefined,
      language: survey.language,
    };
  }

  /** All that it was made from. */
  get evidence(): ConstructorParameters<typeof ColumnKind> {
    return [this.name, this.survey, this.given, this.continental];
  }

  /** NaN for a cell that is not one. Of several values, the first counts. */
  readonly number = (cell: Cell): number =>
    typeof cell === 'number' ? cell : parseNumber(firstText(cell), this.numberStyle);

  /** Milliseconds since 1970, or NaN. */
  readonly date = (cell: Cell): number => parseDate(withDashes(firstText(cell)), this.dateStyle);

  /** The same, by the date's own clock. */
  readonly localDate = (cell: Cell): number => parseLocalDate(withDashes(firstText(cell)), this.dateStyle);

  /** Milliseconds since midnight, or NaN. */
  readonly time = (cell: Cell): number => parseTime(firstText(cell))?.time ?? NaN;

  /** The column was declared to be text, so not even the cells that look like numbers are. */
  get onlyText(): boolean {
    return this.given.as === 'text';
  }

  /** The column holds numbers that no date can be compared with, such as a spreadsheet's counts of days. */
  get onlyNumbers(): boolean {
    return this.kind === 'number' && !this.survey.hasDates((text) => !Number.isNaN(this.date(text)));
  }

  /** Reads a cell as what the column holds; undefined for text. */
  get measure(): ((cell: Cell) => number) | undefined {
    const { kind } = this;
    return kind === 'text' || kind === 'empty' ? undefined : this[kind];
  }

  /** A number with all its digits, as JavaScript writes it. */
  decimal(cell: Cell): string | undefined {
    return typeof cell === 'number' ? String(cell) : decimalOf(spellingOf(firstText(cell)), this.numberStyle);
  }

  /** The same for a number that a person typed. It means what it would in a cell; else a dot marks its decimals. */
  typedDecimal(text: string): string | undefined {
    const { decimal, negative } = this.numberStyle;
    const foreign = !this.survey.groupings.has('.') && !Number.isNaN(plainNumber(text, '.'));
    const style: NumberStyle = {
      decimal: foreign ? '.' : decimal,
      negative: negative === 'unknown' ? undefined : negative,
    };
    return decimalOf(spellingOf(text), style);
  }

  /** Whether cells have this currency, or with a blank, whether they have blanks between thousands. */
  uses(sign: string): boolean {
    return this.survey.units.has(sign) || this.survey.groupings.has(sign);
  }

  /** The choices that matter for this column's values. */
  get reading(): ColumnReading {
    const { kind, survey, given } = this;
    const { decimal, negative } = this.numberStyle;
    if (kind === 'number') {
      const marked = given.decimal ?? survey.marks.winner ?? survey.marks.doubtful;
      return {
        as: kind,
        decimal: marked ? decimal : undefined,
        negative: negative === 'unknown' ? undefined : negative,
      };
    }
    if (kind !== 'date') return { as: kind === 'empty' ? undefined : kind };
    const ordered = given.order ?? survey.orders.winner ?? survey.orders.doubtful;
    return { as: kind, order: ordered ? this.dateStyle.order : undefined };
  }

  /** Says what was assumed, where the column's values can be read in two ways. */
  get note(): string | undefined {
    if (this.conflicting)
      return `Column "${this.name}": its sources spell it in different ways, so a value that can be read in two ways may be misread.`;
    const doubt = this.kind === 'date' ? this.dateDoubt : this.numberDoubt;
    return doubt && `Column "${this.name}": ${doubt}`;
  }

  /** The part of its reading that is only a guess. */
  get guessed(): 'order' | 'decimal' | undefined {
    if (this.kind === 'date') return this.isOrderGuessed ? 'order' : undefined;
    return this.numberDoubt ? 'decimal' : undefined;
  }

  /** The same column, with some of its reading overruled. */
  readAs(reading: ColumnReading): ColumnKind {
    return new ColumnKind(this.name, this.survey, { ...this.given, ...reading }, this.continental);
  }

  private get isOrderGuessed(): boolean {
    const { doubtful, decided, mixed } = this.survey.orders;
    return !this.given.order && Boolean(doubtful) && (!decided || mixed);
  }

  private get numberDoubt(): string | undefined {
    const { doubtful, decided, mixed } = this.survey.marks;
    if (this.kind !== 'number' || this.given.decimal || !doubtful || (decided && !mixed)) return undefined;
    const cause = mixed ? 'both decimal marks occur, so ' : '';
    return `${cause}${doubtful} can be read in two ways. "${this.numberStyle.decimal}" is taken as the decimal mark.`;
  }

  private get dateDoubt(): string | undefined {
    const { orders, unknownZone } = this.survey;
    if (this.isOrderGuessed) {
      const cause = orders.mixed ? 'both orders occur, so ' : '';
      return `${cause}day and month cannot be told apart, as in ${orders.doubtful}. The ${this.dateStyle.order} is taken to come first.`;
    }
    return (
      unknownZone && `the zone ${unknownZone} is not known, so its times are compared as if they were in UTC.`
    );
  }
}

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
  // What one source has settled holds for those that leave it open.
  const settled = <Key extends keyof ColumnReading>(key: Key): ColumnReading[Key][] =>
    [...new Set(kinds.map((kind) => (kind.note ? undefined : kind.reading[key])))].filter(Boolean);
  const [decimals, orders] = [settled('decimal'), settled('order')];
  const reading: ColumnReading = {
    ...(kinds.every(({ onlyText }) => onlyText) && { as: 'text' }),
    ...(decimals.length === 1 && { decimal: decimals[0] }),
    ...(orders.length === 1 && { order: orders[0] }),
  };
  const kind = yield* columnKind(table, column, reading);
  kind.conflicting = decimals.length > 1 || orders.length > 1;
  return kind;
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
