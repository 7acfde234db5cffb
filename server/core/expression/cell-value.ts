import type { Row } from '../row';
import { type ColumnType, plainType } from '../types/column-type';

/** A cell's text, which knows how its column reads it. */
export class CellValue {
  constructor(
    readonly text: string,
    readonly type: ColumnType,
  ) {}

  get number(): number | bigint | undefined {
    const { type, text } = this;
    const number = type.onlyText || type.kind === 'date' ? NaN : type.number(text);
    if (Number.isNaN(number)) return undefined;
    const digits = Math.abs(number) > Number.MAX_SAFE_INTEGER ? type.decimal(text) : undefined;
    return digits && /^-?\d+$/.test(digits) ? BigInt(digits) : number;
  }

  get isDate(): boolean {
    return this.type.kind === 'date' && !Number.isNaN(this.type.date(this.text));
  }

  /** A whole row that is taken as text shows the cell as it is written. */
  toJSON(): string {
    return this.text;
  }
}

const DATE = plainType('date');

/** A date that an expression has worked out, in ISO 8601. */
export function dateValue(text: string): CellValue {
  return new CellValue(text, DATE);
}

/** A row's cell as an expression sees it. */
export function valueIn(row: Row, column: number, type: ColumnType): unknown {
  const cell = type.read(row, column);
  return typeof cell === 'string' && cell !== '' ? new CellValue(cell, type) : cell;
}

export function isMissingValue(value: unknown): boolean {
  if (value instanceof CellValue) return value.type.isMissing(value.text);
  return value === null || value === undefined || value === '';
}

/** A cell counts as false if it is missing or zero, whether its file has it as text or as a number. */
export function isTrue(value: unknown): boolean {
  if (!(value instanceof CellValue)) return Boolean(value);
  return !isMissingValue(value) && !(value.type.kind === 'number' && value.number === 0);
}
