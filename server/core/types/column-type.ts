import { isDeepStrictEqual } from 'node:util';
import type { ColumnReading } from '../../../shared/grid-requests';
import { type Cell, jsonOf, type Problem, type Row, textOf } from '../row';
import { isoDate } from '../values/calendar';
import { parseTime } from '../values/clock';
import { type DateStyle, momentOf, parseDate, parseLocalDate } from '../values/dates';
import { isMissing, isMissingWord } from '../values/missing';
import { decimalOf, type NumberStyle, parseNumber, plainNumber, spellingOf } from '../values/numbers';
import type { ColumnSurvey, Kind } from '../values/survey';
import { bareText } from '../values/text';

/** All that is known of how a column is read. It is plain data, so that a worker can be given it. */
export interface TypeFacts {
  kind: Kind;
  numberStyle: NumberStyle;
  dateStyle: DateStyle;
  /** The parts of its styles that matter for its values. Any others are only defaults. */
  shown: Pick<ColumnReading, 'decimal' | 'order'>;
  /** The part of its reading that is only a guess. */
  guessed?: 'order' | 'decimal';
  /** What a figure over the column has to say: what was assumed, or what it lacks. */
  notes: Problem[];
  /** It was declared to be text, so not even the cells that look like numbers are. */
  onlyText?: boolean;
  /** It holds numbers that no date can be compared with, such as a spreadsheet's counts of days. */
  onlyNumbers?: boolean;
  /** Its numbers are no text, as in JSON, so they say nothing of how another file spells its own. */
  hasTrueNumbers?: boolean;
  /** Its currencies, and the characters between its thousands. */
  signs: string[];
  /** The one currency of its amounts, or of those that it was worked out from. */
  unit?: string;
  /** Some of its digits are codes, such as 02210, so an export keeps them all as text. */
  hasCodes?: boolean;
  /** All its amounts are marked CR, so it does not show whether those are the negative ones. */
  hasOnlyCredits?: boolean;
  /** The texts that a schema says stand for no value. Then no others do. */
  missing?: string[];
  /** In its file, semicolons separate the cells, because commas mark decimals. Days come first there. */
  isContinental?: boolean;
}

/** A survey of a source's column. It is stale once the column may have another type. */
export interface Evidence {
  readonly survey: ColumnSurvey;
  readonly isStale: boolean;
}

const DAY_IN_FIGURES = /(?<!\d)\d\d?[-/.]\s?\d\d?[-/.]\s?(?:\d{4}|\d\d)\.?(?!\d)/;

export function firstText(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return Array.isArray(cell) ? (cell[0] ?? '') : String(cell ?? '');
}

/** Programs write 20240305 for a day. Alone it is a number, but it is a date when a date is asked for. */
function withDashes(text: string): string {
  return text.length === 8 ? text.replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, '$1-$2-$3') : text;
}

/** What a column holds, and how its text is read as numbers and dates. It never changes. */
export class ColumnType {
  readonly kind: Kind;
  readonly numberStyle: NumberStyle;
  readonly dateStyle: DateStyle;
  readonly onlyText: boolean;
  private textType?: ColumnType;

  /** A column that unites others which are spelled in different ways has the type of each among its `parts`. */
  constructor(
    readonly facts: TypeFacts,
    readonly evidence: readonly Evidence[] = [],
    readonly parts?: ReadonlyMap<object, ColumnType>,
  ) {
    this.kind = facts.kind;
    this.numberStyle = facts.numberStyle;
    this.dateStyle = facts.dateStyle;
    this.onlyText = facts.onlyText === true;
  }

  /** The type by which this row's own source spells the cell. */
  at(row: Row, column: number): ColumnType {
    const { parts } = this;
    if (!parts) return this;
    for (let from = row.sourceOf?.(column); from; from = from.row.sourceOf?.(from.column)) {
      const part = from.table && parts.get(from.table);
      if (part) return part.at(from.row, from.column);
    }
    return this;
  }

  /** A row's cell in this type's spelling, whichever source it is from. The other methods take such cells. */
  read(row: Row, column: number): Cell {
    const own = this.at(row, column);
    let cell = row.cell(column);
    if (own.facts.missing?.length && own.isNumericMark(cell)) return '';
    // JSON's 1.250 is shown as it is written, and is a number all the same.
    if (own.respellsNumbers && typeof cell === 'string' && /^-?\d/.test(jsonOf(row, column) ?? ''))
      cell = cell.replace('.', ',');
    return this.parts || typeof cell === 'number' ? this.spell(cell, own) : cell;
  }

  /** The opposite of `read`: a cell in this type's spelling, as the row's own source spells it. */
  spellFor(row: Row, column: number, cell: Cell): Cell {
    return this.parts && this.measure ? this.at(row, column).spell(cell, this) : cell;
  }

  private get respellsNumbers(): boolean {
    return this.facts.hasTrueNumbers === true && this.numberStyle.decimal === ',';
  }

  /** Whether `read` gives every cell as it is, and needs nothing else of its row. */
  get readsAsStored(): boolean {
    const { missing = [] } = this.facts;
    return !this.parts && !this.respellsNumbers && !missing.some((mark) => this.isNumericMark(mark));
  }

  /** Whether a cell stands for no value, though it could be read as one, as -999 could. */
  private isNumericMark(cell: Cell): boolean {
    const text = textOf(cell);
    return this.kind !== 'text' && this.facts.missing?.includes(text) === true && /\d/.test(text);
  }

  /** A cell of another column, written so that it has the same value in this one. */
  spell(cell: Cell, from: ColumnType): Cell {
    if (from !== this && from.facts.missing?.length && from.isNumericMark(cell)) return '';
    if (typeof cell === 'number')
      return this.numberStyle.decimal === '.' || Number.isInteger(cell)
        ? cell
        : String(cell).replace('.', ',');
    if (from === this || from.onlyText || cell === null || typeof cell === 'boolean') return cell;
    if (Array.isArray(cell)) return cell.map((text) => textOf(this.spell(text, from)));
    return (this.kind === 'date' ? this.spellDate(cell, from) : this.spellNumber(cell, from)) ?? cell;
  }

  private spellNumber(text: string, { numberStyle: from }: ColumnType): string | undefined {
    const { decimal: mark, negative } = this.numberStyle;
    const isAlike = from.decimal === mark && from.negative === negative;
    const spelling = isAlike || !/[^\d-]/.test(text) ? undefined : spellingOf(text);
    const decimal = decimalOf(spelling, from)?.replace('.', mark);
    if (!spelling || !decimal) return undefined;
    const { digits, exponent, side, unit } = spelling;
    if (side || !text.includes(digits)) return `${decimal} ${unit}`.trim();
    return from.decimal === mark ? text : text.replace(digits + exponent, decimal.replace(/^-/, ''));
  }

  /** Where the two disagree, the day is written as ISO 8601 has it. Its time and zone stay as they are. */
  private spellDate(text: string, from: ColumnType): string | undefined {
    const local = from.localDate(text);
    if (Number.isNaN(local)) return undefined;
    const day = isoDate(local, true).slice(0, 10);
    if (from.dateStyle.order !== this.dateStyle.order && DAY_IN_FIGURES.test(text))
      return text.replace(DAY_IN_FIGURES, day);
    return this.localDate(text) === local ? text : isoDate(local, true).replace('Z', '');
  }

  /** NaN for a cell that is not one. Of several values, the first counts. */
  readonly number = (cell: Cell): number =>
    typeof cell === 'number' ? cell : parseNumber(firstText(cell), this.numberStyle);

  /** Milliseconds since 1970, or NaN. */
  readonly date = (cell: Cell): number => parseDate(withDashes(firstText(cell)), this.dateStyle);

  /** The same, by the date's own clock. */
  readonly localDate = (cell: Cell): number => parseLocalDate(withDashes(firstText(cell)), this.dateStyle);

  /** Whether a date says how far its clock is from UTC. */
  hasZone(text: string): boolean {
    return text.includes(':') && momentOf(text, this.dateStyle)?.offset !== undefined;
  }

  /** Milliseconds since midnight, or NaN. */
  readonly time = (cell: Cell): number => parseTime(firstText(cell))?.time ?? NaN;

  /** Reads a cell as what the column holds; undefined for text. */
  get measure(): ((cell: Cell) => number) | undefined {
    const { kind } = this;
    return kind === 'text' || kind === 'empty' ? undefined : this[kind];
  }

  /** Whether a value stands for none in this column. */
  isMissing(text: string): boolean {
    const { missing } = this.facts;
    if (missing) return missing.includes(text) || bareText(text) === '';
    return (this.kind === 'text' ? isMissingWord : isMissing)(bareText(text));
  }

  /** A number with all its digits, as JavaScript writes it. */
  decimal(cell: Cell): string | undefined {
    return typeof cell === 'number' ? String(cell) : decimalOf(spellingOf(firstText(cell)), this.numberStyle);
  }

  /** The same for a number that a person typed. It means what it would in a cell; else a dot marks its decimals. */
  typedDecimal(text: string): string | undefined {
    const { decimal, negative } = this.numberStyle;
    const foreign = !this.uses('.') && !Number.isNaN(plainNumber(text, '.'));
    const style: NumberStyle = {
      decimal: foreign ? '.' : decimal,
      negative: negative === 'unknown' ? undefined : negative,
    };
    return decimalOf(spellingOf(text), style);
  }

  /** Whether cells have this currency, or this character between their thousands. */
  uses(sign: string): boolean {
    return this.facts.signs.includes(sign);
  }

  /** The choices that matter for this column's values. */
  get reading(): ColumnReading {
    const { kind, shown } = this.facts;
    const { negative } = this.numberStyle;
    if (kind === 'number')
      return { as: kind, decimal: shown.decimal, negative: negative === 'unknown' ? undefined : negative };
    return kind === 'date' ? { as: kind, order: shown.order } : { as: kind === 'empty' ? undefined : kind };
  }

  get guessed(): TypeFacts['guessed'] {
    return this.facts.guessed;
  }

  get note(): string | undefined {
    return this.facts.notes.map(({ message }) => message).join(' ') || undefined;
  }

  /** The same column, with a part of its reading that is known from elsewhere. */
  readAs({ decimal, order, negative }: ColumnReading): ColumnType {
    const { facts } = this;
    const isSettled = facts.guessed === 'order' ? order : facts.guessed && decimal;
    const settled: TypeFacts = {
      ...facts,
      ...(isSettled && { guessed: undefined, notes: facts.notes.filter(({ code }) => code !== 'assumed') }),
      numberStyle: { ...facts.numberStyle, ...(decimal && { decimal }), ...(negative && { negative }) },
      dateStyle: { ...facts.dateStyle, ...(order && { order }) },
      shown: { decimal: decimal ?? facts.shown.decimal, order: order ?? facts.shown.order },
    };
    return new ColumnType(settled, this.evidence, this.parts);
  }

  /** The type of text that was taken from this column's cells. Any number or date in it is still spelled as here. */
  get asText(): ColumnType {
    this.textType ??= new ColumnType({ ...this.facts, kind: 'text', onlyText: false, onlyNumbers: false });
    return this.textType;
  }

  /** Whether the other reads every cell as this one does, and has the same to say. */
  equals(other: ColumnType): boolean {
    const factsOf = ({ facts, parts }: ColumnType): unknown => [
      facts,
      Array.from(parts?.values() ?? [], factsOf),
    ];
    return isDeepStrictEqual(factsOf(this), factsOf(other));
  }
}

/** The type of values that Ties works out itself. Its numbers have a dot, and its dates start with the year. */
export function plainType(kind: Kind, unit?: string): ColumnType {
  return new ColumnType({
    kind,
    numberStyle: { decimal: '.', negative: 'unknown' },
    dateStyle: { order: 'year' },
    shown: kind === 'number' ? { decimal: '.' } : {},
    notes: [],
    unit,
    onlyNumbers: kind === 'number',
    hasTrueNumbers: kind === 'number',
    signs: [],
  });
}
