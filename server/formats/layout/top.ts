import { isMissing } from '../../core/values/missing';
import { isUnitOfMeasure } from './units';
import { isValue, valueKind } from './value-kind';

export const MAX_TITLES = 60;
/** A statement may have a summary of a few rows above its table. */
const MAX_SUMMARY_ROWS = 3;
/** With no rows below it, a record needs so many names to be taken for a header under titles. */
const MIN_LONE_NAMES = 4;
/** So many rows show what a column holds. */
const PEERS = 30;

/** One of the first records of a file or a sheet. */
export interface TopRecord {
  cells: string[];
  /** It starts as a comment does. */
  isComment?: boolean;
}

/** The first records, as trimmed texts. `width` is their usual number of cells, and the first `declared` are no part of the table. */
export class Top {
  readonly rows: string[][];
  private readonly kinds: ReturnType<typeof valueKind>[][] = [];

  constructor(
    private readonly records: readonly TopRecord[],
    readonly width: number,
    readonly declared = 0,
  ) {
    this.rows = records.map(({ cells }) => cells.map((cell) => cell.trim()));
  }

  filled(row: number): string[] {
    return this.rows[row]?.filter(Boolean) ?? [];
  }

  isComment(row: number): boolean {
    return this.records[row]?.isComment === true;
  }

  /** A comment that is cut at its commas into parts of a sentence, and not into names. */
  private isSentence(row: number): boolean {
    const isSpaced = (one: number): boolean =>
      this.records[one]?.cells.slice(1).every((cell) => cell.startsWith(' ')) ?? false;
    const [first, ...others] = this.rows[row];
    if (!this.isComment(row) || !/^(#+|\/\/) +\S/.test(first)) return false;
    const parts = [first.replace(/^\S+ +/, ''), ...others];
    if (parts.some(isValue) || parts[0].includes(': ')) return true;
    // Over rows of values, names may be spaced as a sentence is, as in `# time, speed`.
    if (row + 1 < this.rows.length && this.evidence(row + 1) < 0) return false;
    return (isSpaced(row) && !isSpaced(row + 1)) || parts[0].split(' ').length > 2;
  }

  private rowsAbove(row: number): number[] {
    return Array.from({ length: row - this.declared }, (_, offset) => this.declared + offset);
  }

  private kindAt(row: number, column: number): ReturnType<typeof valueKind> {
    this.kinds[row] ??= this.rows[row].map(valueKind);
    return this.kinds[row][column];
  }

  /** The rows under this one that have something in a column. */
  private peers(row: number, column: number): number[] {
    const count = Math.min(PEERS, this.rows.length - row - 1);
    const under = Array.from({ length: count }, (_, offset) => row + 1 + offset);
    return under.filter((one) => !isMissing(this.rows[one][column] ?? ''));
  }

  private overValues(row: number, column: number): boolean {
    const peers = this.peers(row, column);
    return peers.filter((one) => this.kindAt(one, column)).length > peers.length / 2;
  }

  /** 1 if the cell is unlike those below it in the way that a name is, −1 if it is like them, and else 0. */
  private vote(row: number, column: number): number {
    const name = this.rows[row][column];
    const kind = this.kindAt(row, column);
    const peers = this.peers(row, column);
    const below = peers.map((one) => this.rows[one][column]);
    if (isMissing(name)) return 0;
    if (peers.length === 0) return kind ? -1 : 0;
    if (!this.overValues(row, column)) {
      if (kind || !below.every(isAddress)) return 0;
      return isAddress(name) ? -1 : 1;
    }
    if (!kind) return 1;
    // A time series has a column for each day or year.
    if (kind !== 'number' && peers.every((one) => this.kindAt(one, column) !== kind)) return 1;
    return isYear(name) && !below.some(isYear) ? 0 : -1;
  }

  private votes(row: number): number[] {
    return this.rows[row].map((_, column) => this.vote(row, column));
  }

  /** Above zero if the row is unlike those below it in the way that names are; below zero if it is like them. */
  evidence(row: number): number {
    return this.votes(row).reduce((sum, vote) => sum + vote, 0);
  }

  /** A name over every column of values, and rows of its own width below. */
  private isClearHeader(row: number): boolean {
    const under = this.rows.slice(row + 1, row + 1 + PEERS).filter((cells) => cells.length > 1);
    const alike = under.filter(({ length }) => length === this.rows[row].length);
    if (this.isComment(row) || alike.length <= under.length / 2 || this.filled(row).length < 2) return false;
    const votes = this.votes(row);
    return votes.includes(1) && !votes.includes(-1);
  }

  /** Units over the columns of values, and nothing to speak of over the others. */
  private isUnits(row: number): boolean {
    const cells = this.rows[row] ?? [];
    const fits = (cell: string, column: number): boolean =>
      isMissing(cell) ||
      (isUnitOfMeasure(cell) && (this.overValues(row, column) || /^[([]/.test(cell))) ||
      /^units?:?$/i.test(cell);
    const isTelling = (cell: string, column: number): boolean =>
      !isMissing(cell) && isUnitOfMeasure(cell) && this.overValues(row, column);
    return cells.length > 1 && cells.every(fits) && cells.some(isTelling);
  }

  /** Whether a record above `header` can be a title or a "Label:,value" line rather than a part of a table. */
  private isAbove(row: number, header: number): boolean {
    const cells = this.filled(row);
    const names = this.filled(header).length;
    if (cells.length <= 1 || this.isComment(row) || cells[0].endsWith(':')) return true;
    if (this.isUnits(row)) return !this.isUnits(header);
    const narrower = this.rows[row].length !== this.rows[header].length;
    if (cells.some(isValue)) return narrower || cells.length <= names - 2;
    // These may be names themselves: of a table with a few names missing, or of groups of columns.
    const apart = this.rows.slice(row + 1, header).some((between) => !between.some(Boolean));
    const covered = this.rows[row].every((cell, column) => !cell || this.rows[header][column] !== '');
    return apart || (cells.length <= names - 2 && covered);
  }

  /** Whether the records above a header are a table of their own, which must not be hidden as titles. */
  private holdTable(above: number[]): boolean {
    const rows = above.filter((row) => !this.isComment(row) && !this.filled(row)[0]?.endsWith(':'));
    const full = rows.filter((row) => this.filled(row).length > 1);
    if (full.filter((row) => this.filled(row).length > 2).length > MAX_SUMMARY_ROWS) return true;
    // A table has one kind of value down a column, where titles have a name here and a date there.
    const [names, ...body] = full;
    if (body.length < MAX_SUMMARY_ROWS || this.filled(names).some(isValue)) return false;
    return this.rows[names].some((_, column) => {
      const kinds = new Set(body.map((row) => this.kindAt(row, column)));
      return kinds.size === 1 && !kinds.has(undefined);
    });
  }

  /**
   * Whether there are rows of data among the records above a header, as in a log that has gained columns. They start as
   * the rows below it do, with a value of one kind, or stand under its first names.
   */
  hasRowsAbove(header: number): boolean {
    const records = this.rowsAbove(header).filter(
      (row) => !this.isComment(row) && this.filled(row).length > 1,
    );
    const [first, second] = this.rows[header];
    const kinds = this.peers(header, 0).map((row) => this.kindAt(row, 0));
    const startsAsRow = (row: number): boolean =>
      this.kindAt(row, 0) !== undefined && kinds.includes(this.kindAt(row, 0));
    const hasNames = (row: number): boolean => this.rows[row][0] === first && this.rows[row][1] === second;
    return records.some((row) => startsAsRow(row) || (hasNames(row) && records.includes(row + 1)));
  }

  /** The clear header that has only titles above it; of several, the one with the most names. */
  clearHeader(): number | undefined {
    let best: number | undefined;
    for (let row = this.declared; row < Math.min(this.rows.length, MAX_TITLES); row++) {
      const wider = best === undefined || this.filled(row).length > this.filled(best).length;
      const afterUnits = best === row - 1 && this.isUnits(best);
      if (!wider && !afterUnits) continue;
      const above = this.rowsAbove(row);
      if (above.every((one) => this.isAbove(one, row)) && this.isClearHeader(row) && !this.holdTable(above))
        best = row;
    }
    return best;
  }

  /** The names of a table that has no rows, as in a statement of a month without transactions. A remark may follow them. */
  headerOfNoRows(): number | undefined {
    const row = this.rows.findLastIndex((_, one) => this.filled(one).length > 1);
    const names = this.filled(row);
    const isLast =
      this.rows.length < MAX_TITLES &&
      this.rows
        .slice(row + 1)
        .flat()
        .filter(Boolean).length <= 1;
    if (!isLast || row <= this.declared || this.isComment(row)) return undefined;
    if (names.length < MIN_LONE_NAMES || new Set(names).size < names.length || names.some(isValue))
      return undefined;
    const above = this.rowsAbove(row);
    const areTitles = above.every((one) => this.filled(one).length <= 2 && this.isAbove(one, row));
    // Padded to the full width and right above it, they may as well be a header and rows with empty cells.
    const isApart = this.filled(row - 1).length === 0 || this.rows[row - 1].length < this.rows[row].length;
    return areTitles && isApart && !this.holdTable(above) ? row : undefined;
  }

  /** A comment right above the rows that has a name for each of their columns, the last of which they may lack. */
  private isMarkedHeader(row: number): boolean {
    const { length } = this.rows[row];
    if (!this.isComment(row) || row + 1 >= this.rows.length || this.isComment(row + 1)) return false;
    if (this.isSentence(row)) return false;
    const fits =
      length === this.width ||
      (length > this.width && this.rows.slice(row + 1).some((cells) => cells.length === length));
    return fits && length > 1 && this.filled(row).length > 1 && this.evidence(row + 1) <= 0;
  }

  /** A record that starts as a comment may still be a row, as `#ff0000,red` is. */
  isSureComment(row: number): boolean {
    return (
      this.isComment(row) &&
      (this.rows[row].length !== this.width || (this.width > 1 && this.isSentence(row)))
    );
  }

  /** `sure` titles cannot be rows; `likely` ones are titles if clear names follow them. */
  private title(row: number): 'sure' | 'likely' | undefined {
    const { rows, width } = this;
    const { length } = rows[row];
    const count = this.filled(row).length;
    if (this.isMarkedHeader(row)) return undefined;
    if (count === 0 || this.isSureComment(row)) return 'sure';
    if (width === 1) return undefined;
    const apart = row + 1 < rows.length && this.filled(row + 1).length === 0;
    if (length === 1 || (length < width && apart)) return 'sure';
    if (count === 1 && (rows[row][0] !== '' || width > 3)) return apart ? 'sure' : 'likely';
    return length * 2 <= width || (this.isComment(row) && this.isComment(row + 1)) ? 'likely' : undefined;
  }

  /** The first record that is no title, if it may hold names. */
  likelyHeader(): number | undefined {
    let sure = true;
    for (let row = this.declared; row < Math.min(this.rows.length, MAX_TITLES); row++) {
      const title = this.title(row);
      if (!title) return this.evidence(row) >= (sure ? 0 : 1) ? row : undefined;
      sure &&= title === 'sure';
    }
    return undefined;
  }

  /** How many records under the header are no rows. */
  notesUnder(header: number): number {
    const { rows, width } = this;
    const isRule = (row: number): boolean => rows[row].every((cell) => /^[-=+ ]{2,}$/.test(cell));
    const isRemark = (row: number): boolean =>
      width > 1 && rows[row].length === 1 && /^(#|\/\/) /.test(rows[row][0]);
    const isUnits = (row: number): boolean => row === header + 1 && this.isUnits(row);
    let row = header + 1;
    while (
      row < rows.length - 1 &&
      (isUnits(row) ||
        isRemark(row) ||
        (isRule(row) && /-{3}|={3}/.test(rows[row].join()) && !isRule(row + 1)))
    )
      row++;
    return row - header - 1;
  }
}

export function isYear(text: string): boolean {
  return /^(19|20)\d\d$/.test(text);
}

function isAddress(text: string): boolean {
  return /^\S+@\S+$|^https?:/.test(text);
}
