import type { ColumnKind } from '../../core/column-kind';
import type { Cell } from '../../core/row';
import { decimalOf, quickNumber, SAFE_DIGITS, spellingOf } from '../../core/values/numbers';
import { bareText } from '../../core/values/text';

/** More different currencies than this need not be named to show that a figure mixes them. */
const MAX_UNITS = 8;

/** `long` has every digit of a number that has more than a double holds. */
export type TakeAmount = (group: number, amount: number, row: number, long?: string) => void;

/** Reads a column's cells as numbers, or as dates or times, and counts those that are none. */
export class Amounts {
  leftOut = 0;
  readonly units = new Set<string>();
  private lastLeftOut = -1;

  /** `time` reads a value as a date or a time. Without it, values are numbers. */
  constructor(
    private readonly kind: ColumnKind,
    private readonly take: TakeAmount,
    private readonly time?: (cell: Cell) => number,
  ) {}

  read(group: number, cell: Cell, row: number): void {
    if (typeof cell === 'string') this.readText(group, cell, row);
    else if (Array.isArray(cell)) for (const text of cell) this.readText(group, text, row);
    else if (typeof cell === 'number' && !this.time) this.take(group, cell, row);
    else if (cell !== null) this.readText(group, String(cell), row);
  }

  private readText(group: number, text: string, row: number): void {
    const { numberStyle, onlyText } = this.kind;
    const quick = this.time ? this.time(text) : quickNumber(text, numberStyle);
    if (!Number.isNaN(quick) && !onlyText) return this.take(group, quick, row);
    if (bareText(text) === '') return;
    const spelling = this.time || onlyText ? undefined : spellingOf(text);
    const decimal = decimalOf(spelling, numberStyle);
    if (decimal === undefined || !Number.isFinite(Number(decimal))) return this.leaveOut(row);
    if (spelling?.unit && this.units.size < MAX_UNITS) this.units.add(spelling.unit);
    this.take(group, Number(decimal), row, decimal.length > SAFE_DIGITS ? decimal : undefined);
  }

  /** A cell counts once, however many values it has and groups it is in. */
  private leaveOut(row: number): void {
    if (row !== this.lastLeftOut) this.leftOut++;
    this.lastLeftOut = row;
  }
}
