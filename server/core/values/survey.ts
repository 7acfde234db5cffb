import { type Cell, copyText, textOf } from '../row';
import { parseTime } from './clock';
import { languageOf } from './date-words';
import { type DateOrder, dateOrders, dateWords, momentOf } from './dates';
import { parseIsoDate } from './iso-date';
import { isMissing } from './missing';
import {
  type DecimalMark,
  decimalMarks,
  isCode,
  type NumberStyle,
  type RawNumber,
  spellingOf,
} from './numbers';
import { ShortDates } from './short-dates';
import { bareText } from './text';

export type Kind = 'number' | 'date' | 'time' | 'text' | 'empty';

/** The share of values that must be numbers or dates; the rest may be totals, typos and the like. */
const MAJORITY = 0.75;
/** So many different words among numbers or dates are taken as marks for "missing", whatever they say. */
const MAX_MARKS = 2;
/** Enough different values to tell a language, or that a column is more than a few codes. */
const FEW = 40;
const COMPACT_DAY = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/;

/** Looks for the values that show which of two ways a column is written in. */
export class StyleDetector<Way> {
  /** A value that can be read both ways. */
  doubtful?: string;
  private readonly votes = new Map<Way, number>();

  get winner(): Way | undefined {
    return [...this.votes].sort((a, b) => b[1] - a[1])[0]?.[0];
  }

  get decided(): boolean {
    return this.votes.size > 0;
  }

  /** Some values can only be read in one way, and others only in the other. */
  get mixed(): boolean {
    return this.votes.size > 1;
  }

  /** A value is in doubt, and the others do not settle it. */
  get isOpen(): boolean {
    return this.doubtful !== undefined && (!this.decided || this.mixed);
  }

  /** By how many votes the winner is ahead of another way. */
  get lead(): number {
    const [most, next] = [...this.votes.values()].sort((a, b) => b - a);
    return this.mixed ? most - next : Infinity;
  }

  /** The ways that were seen, and the doubt. */
  get findings(): number {
    return this.votes.size + Number(this.doubtful !== undefined);
  }

  count(text: string, ways: Way[]): void {
    if (ways.length === 1) this.votes.set(ways[0], (this.votes.get(ways[0]) ?? 0) + 1);
    else if (ways.length > 1) this.doubtful ??= copyText(text);
  }
}

/** Collects the evidence for what a column holds and how it is spelled. */
export class ColumnSurvey {
  readonly marks = new StyleDetector<DecimalMark>();
  readonly orders = new StyleDetector<DateOrder>();
  /** The values that are not missing. */
  values = 0;
  /** The currencies, and the characters between thousands. */
  readonly signs = new Set<string>();
  readonly units = new Set<string>();
  hasCodes = false;
  /** Some cell is a number, and no text. */
  hasTrueNumbers = false;
  unknownZone?: string;
  /** What stands between day, month and year, where the year is last. */
  daySeparator?: string;
  readonly shortDates = new ShortDates();
  readonly counts = { number: 0, date: 0, time: 0 };
  private readonly sides = new Set<RawNumber['side']>();
  private readonly named = new Map<string, string[]>();
  private readonly readable = new Set<string>();
  private readonly words = new Set<string>();
  private wordCount = 0;

  add(cell: Cell): void {
    if (typeof cell !== 'number')
      return [cell].flat().forEach((value) => this.addText(bareText(textOf(value))));
    this.hasTrueNumbers = true;
    this.values++;
    this.counts.number++;
    if (this.readable.size < FEW) this.readable.add(String(cell));
  }

  private addText(text: string): void {
    if (isMissing(text)) return;
    this.values++;
    const kind = this.weigh(text);
    if (kind) {
      this.counts[kind]++;
      if (this.readable.size < FEW) this.readable.add(text);
    } else if (!/\d/.test(text)) {
      this.wordCount++;
      if (this.words.size <= MAX_MARKS) this.words.add(text);
    }
  }

  /** Notes how a value is spelled, and gives its kind unless it is text. */
  weigh(text: string): keyof ColumnSurvey['counts'] | undefined {
    if (!Number.isNaN(parseIsoDate(text))) return 'date';
    const spelling = spellingOf(text);
    if (spelling && this.weighNumber(text, spelling)) return 'number';
    if (parseTime(text)) return 'time';
    const moment = momentOf(text);
    if (!moment) return undefined;
    this.orders.count(text, dateOrders(text));
    this.shortDates.add(text);
    this.daySeparator ??= /(?<!\d)\d\d?([-/.])\d\d?\1\d\d/.exec(text)?.[1];
    this.unknownZone ??= moment.unknownZone;
    const words = this.named.size < FEW ? dateWords(text) : [];
    if (words.length) this.named.set(words.join(), words);
    return 'date';
  }

  private weighNumber(text: string, spelling: RawNumber): boolean {
    const marks = decimalMarks(spelling);
    if (marks.length === 0) return false;
    if (/[.,]/.test(spelling.digits)) this.marks.count(text, marks);
    const grouping = /\D(?=\d{3}(?!\d))/.exec(spelling.digits)?.[0];
    if (grouping) this.signs.add(grouping.trim() || ' ');
    if (spelling.unit) for (const set of [this.signs, this.units]) set.add(copyText(spelling.unit));
    this.hasCodes ||= isCode(text);
    this.sides.add(spelling.side);
    return true;
  }

  /** So many values must be of a kind for the column to have it. */
  private get needed(): number {
    const marked = this.words.size <= MAX_MARKS && this.readable.size > this.words.size;
    return (this.values - (marked ? this.wordCount : 0)) * MAJORITY;
  }

  get kind(): Kind {
    return ColumnSurvey.kindOfAll([this]);
  }

  static kindOfAll(surveys: ColumnSurvey[]): Kind {
    if (surveys.every(({ values }) => values === 0)) return 'empty';
    const isMet = (kind: keyof ColumnSurvey['counts']): boolean =>
      surveys.reduce((surplus, { counts, needed }) => surplus + counts[kind] - needed, 0) >= 0;
    return (['number', 'date', 'time'] as const).find(isMet) ?? 'text';
  }

  /** The fewest values that decide between two kinds, or between two spellings. */
  get lead(): number {
    const leads = Object.values(this.counts).map((count) => Math.abs(count - this.needed));
    return Math.min(...leads, this.marks.lead, this.orders.lead);
  }

  /** It grows with each value that shows something new about the column's spelling. */
  get findings(): number {
    return (
      this.marks.findings +
      this.orders.findings +
      this.shortDates.findings +
      this.signs.size +
      this.sides.size +
      Number(this.hasTrueNumbers) +
      Number(this.hasCodes)
    );
  }

  /** Whether some value is a date, if only one such as 20240305. */
  get hasDates(): boolean {
    return this.counts.date > 0 || [...this.readable].some((text) => COMPACT_DAY.test(text));
  }

  /** The question that matters for a column of this kind. */
  get ballot(): StyleDetector<unknown> | undefined {
    const { kind } = this;
    if (kind === 'number') return this.marks;
    return kind === 'date' ? this.orders : undefined;
  }

  /** DR is negative. A card statement marks only its refunds, with CR, and those are then the negative ones. */
  get negative(): NumberStyle['negative'] {
    const { sides } = this;
    if (sides.has('debit')) return 'debit';
    if (!sides.has('credit')) return 'unknown';
    return sides.has(undefined) ? 'credit' : 'debit';
  }

  get hasOnlyCredits(): boolean {
    return this.sides.size === 1 && this.sides.has('credit');
  }

  /** The language of the months' names; undefined if no date has words. */
  get language(): string | undefined {
    return this.named.size ? languageOf([...this.named.values()]) : undefined;
  }
}
