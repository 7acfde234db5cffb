/** Turns the cells of one column into typed values for DuckDB, and finds on the way which of its types holds them all. */
import { mixedUnitsNotes } from '../core/folds/folds';
import type { PackedColumn, WantedColumn } from '../core/packed/packed-column';
import { type Cell, type Problem, textOf } from '../core/row';
import type { ColumnType } from '../core/types/column-type';
import { isCode, isPhoneNumber, SAFE_DIGITS, spellingOf } from '../core/values/numbers';
import { bareText } from '../core/values/text';
import { counted } from '../core/wording';
import { LIST_SEPARATOR, type SentColumn } from './messages';

/** `digits` is for numbers that no double holds. They travel as text. */
export type FeedMode = 'text' | 'number' | 'digits' | 'date' | 'time';

const DAY_MS = 86_400_000;
/** The most digits that DuckDB's quick decimals have, and that any has. */
const [QUICK_DIGITS, MAX_DIGITS] = [18, 38];
/** So many dates are looked at for a zone. */
const ZONE_SAMPLE = 200;

export function usualMode({ kind, facts, onlyText }: ColumnType): FeedMode {
  return kind === 'empty' || onlyText || facts.hasCodes ? 'text' : kind;
}

export class ColumnFeed {
  /** The cells have shown that the column has to be read again in this way. */
  betterMode?: FeedMode;
  private unreadable = 0;
  private dates = 0;
  private largest = 0;
  private readonly units = new Set<string>();
  private readonly seen = {
    list: false,
    boolean: false,
    other: false,
    clock: false,
    zone: false,
    phone: false,
    negative: false,
  };

  constructor(
    readonly column: number,
    private readonly name: string,
    readonly type: ColumnType,
    readonly mode: FeedMode,
    /** The decimal places that its numbers need. Money has two, even where all its amounts are round. */
    private places = 0,
  ) {}

  get holdsNumbers(): boolean {
    return this.mode !== 'text' && this.mode !== 'digits';
  }

  get wanted(): WantedColumn {
    const { column, mode, type } = this;
    const isPlain = mode === 'number' && !type.facts.missing?.length;
    return { column, decimal: isPlain ? type.numberStyle.decimal : undefined };
  }

  get notes(): Problem[] {
    const { name, unreadable, mode } = this;
    const what = mode === 'digits' ? 'number' : mode;
    const lost = `Taken as NULL: ${counted(unreadable, 'cell')} of "${name}" with no ${what}.`;
    const zoned = `The times in "${name}" have zones, and are given in UTC.`;
    return [
      ...(unreadable ? [{ code: 'leftOut' as const, message: lost }] : []),
      ...(this.seen.zone ? [{ code: 'caveat' as const, message: zoned }] : []),
      ...mixedUnitsNotes(name, this.units),
    ];
  }

  /** `skipped` are rows of this batch that the query does not see. */
  convert({ numbers, codes, cells }: PackedColumn, skipped: number[]): SentColumn {
    if (this.mode === 'text')
      return { codes: new Uint32Array(codes), texts: cells.map((cell) => this.textOf(cell)) };
    const values = cells.map((cell) => this.valueOf(cell));
    const isOdd = (row: number): boolean => !numbers || Number.isNaN(numbers[row]);
    for (const row of skipped) if (isOdd(row) && values[codes[row]] === undefined) this.unreadable--;
    const sent = numbers?.slice() ?? new Float64Array(codes.length).fill(NaN);
    for (let row = 0; row < sent.length; row++) {
      if (!Number.isNaN(sent[row])) continue;
      const value = values[codes[row]];
      if (value === undefined) this.unreadable++;
      else sent[row] = value;
    }
    if (this.mode === 'digits')
      return {
        codes: new Uint32Array(codes),
        texts: cells.map((cell, at) => this.digitsOf(cell, values[at])),
      };
    this.measure(sent);
    return sent;
  }

  /** The SQL that makes the typed value of the stored one. */
  expression(stored: string): string {
    const { mode, seen, places, largest } = this;
    const value = `nullif(${stored}, ${this.holdsNumbers ? "'NaN'::DOUBLE" : "''"})`;
    if (mode === 'text' && seen.list) return `coalesce(string_split(${value}, chr(0)), [])`;
    if (mode === 'text') return seen.boolean && !seen.other ? `${value}::BOOLEAN` : value;
    const microseconds = `(floor(${value})::BIGINT * 1000 + ((${value} - floor(${value})) * 1000)::BIGINT)`;
    if (mode === 'date') return `make_timestamp(${microseconds})${seen.clock ? '' : '::DATE'}`;
    if (mode === 'time')
      return `${largest < DAY_MS && !seen.negative ? "TIME '00:00' + " : ''}to_microseconds(${microseconds})`;
    const digits = places + Math.max(1, Math.floor(Math.log10(largest)) + 1);
    if (digits > MAX_DIGITS || (mode === 'number' && places > SAFE_DIGITS)) return `${value}::DOUBLE`;
    if (places === 0 && digits <= SAFE_DIGITS) return `${value}::BIGINT`;
    // The shortest text of a double has just the digits that it was made from.
    const exact = digits > SAFE_DIGITS ? `${value}::VARCHAR` : value;
    return `${exact}::DECIMAL(${digits < QUICK_DIGITS ? QUICK_DIGITS : MAX_DIGITS}, ${places})`;
  }

  private textOf(cell: Cell): string {
    const { seen, type } = this;
    if (Array.isArray(cell)) {
      seen.list = true;
      return cell.join(LIST_SEPARATOR);
    }
    const text = textOf(cell);
    if (text === '' || type.facts.missing?.includes(text)) return '';
    if (!seen.other && /^(true|false)$/i.test(text)) seen.boolean = true;
    else seen.other = true;
    return text;
  }

  /** NaN for a cell that stands for no value, and undefined for one that cannot be read. */
  private valueOf(cell: Cell): number | undefined {
    const { type, seen } = this;
    if (Array.isArray(cell) && cell.length > 1) this.betterMode = 'text';
    const text = textOf(cell);
    if (type.isMissing(text)) return NaN;
    const value = type.measure!(cell);
    if (!Number.isFinite(value)) return undefined;
    if (type.kind === 'date' && this.dates++ < ZONE_SAMPLE) seen.zone ||= type.localDate(cell) !== value;
    if (type.kind === 'number' && typeof cell !== 'number') this.inspectNumber(text);
    return value;
  }

  private inspectNumber(text: string): void {
    const unit = spellingOf(text)?.unit;
    if (unit && this.units.size < 5) this.units.add(unit);
    this.seen.phone ||= isPhoneNumber(text);
    const digits =
      this.type
        .decimal(text)
        ?.replace(/e.*|\D/g, '')
        .replace(/^0+|0+$/g, '') ?? '';
    if (isCode(bareText(text)) && /^\d+$/.test(bareText(text))) this.betterMode = 'text';
    else if (digits.length > SAFE_DIGITS && this.mode === 'number') this.betterMode ??= 'digits';
  }

  private digitsOf(cell: Cell, value = NaN): string {
    if (Number.isNaN(value)) return '';
    const digits = this.type.decimal(cell) ?? String(value);
    const [, fraction = '', exponent = '0'] = /^-?\d*\.?(\d*)(?:e(.+))?$/i.exec(digits) ?? [];
    this.places = Math.max(this.places, fraction.length - Number(exponent));
    this.largest = Math.max(this.largest, Math.abs(value));
    return digits;
  }

  private measure(values: Float64Array): void {
    const { seen, mode } = this;
    let { places, largest } = this;
    let [scale, least] = [10 ** places, 0];
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (Number.isNaN(value)) continue;
      if (value > largest) largest = value;
      if (value < least) least = value;
      if (mode === 'date') seen.clock ||= value % DAY_MS !== 0;
      if (mode !== 'number' || places > SAFE_DIGITS || Math.round(value * scale) / scale === value) continue;
      const [, fraction = '', exponent = '0'] = /^-?\d+\.?(\d*)(?:e(.+))?$/.exec(String(value)) ?? [];
      places = Math.max(places, fraction.length - Number(exponent));
      scale = 10 ** places;
    }
    seen.negative ||= least < 0;
    Object.assign(this, { places, largest: Math.max(largest, -least) });
  }

  /** Once all cells have been seen. Among changes that may be negative, a plus is a sign. */
  settle(): void {
    if (this.mode === 'number' && this.seen.phone && !this.seen.negative && this.places === 0)
      this.betterMode = 'text';
  }
}
