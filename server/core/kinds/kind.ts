import type { ColumnReading } from '../column-reading';
import type { Cell } from '../row';
import { parseTime } from '../values/clock';
import { type DateStyle, parseDate, parseLocalDate } from '../values/dates';
import { decimalOf, type NumberStyle, parseNumber, plainNumber, spellingOf } from '../values/numbers';
import type { ColumnSurvey, Kind } from '../values/survey';

export function firstText(cell: Cell): string {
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
  /** What is in doubt about the sources that the column unites. */
  sourcesNote?: string;

  /** In a `continental` file semicolons separate the cells, because commas mark decimals; days come first there. */
  constructor(
    private readonly name: string,
    private readonly survey: ColumnSurvey,
    private readonly given: ColumnReading,
    readonly continental: boolean,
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
    if (this.isReadBySource) return this.sourcesNote;
    const doubt = this.kind === 'date' ? this.dateDoubt : this.numberDoubt;
    return doubt && `Column "${this.name}": ${doubt}`;
  }

  /** The part of its reading that is only a guess. */
  get guessed(): 'order' | 'decimal' | undefined {
    if (this.isReadBySource) return undefined;
    if (this.kind === 'date') return this.isOrderGuessed ? 'order' : undefined;
    return this.numberDoubt ? 'decimal' : undefined;
  }

  /** The same column, with some of its reading overruled. */
  readAs(reading: ColumnReading): ColumnKind {
    return new ColumnKind(this.name, this.survey, { ...this.given, ...reading }, this.continental);
  }

  private get isReadBySource(): boolean {
    return (this.numberStyle.bySource ?? this.dateStyle.bySource) !== undefined;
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
