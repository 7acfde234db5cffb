/** The date in a cell, in milliseconds. */
export interface CellDate {
  instant: number;
  /** The time by the date's own clock. */
  local: number;
  /** Reads another text as the cell's column would, by that text's own clock. */
  readLocal(text: string): number;
}

/** A cell's text, with the number or the date that its column reads in it. */
export class CellValue {
  constructor(
    readonly text: string,
    readonly number?: number | bigint,
    readonly date?: CellDate,
  ) {}

  /** A whole row that is taken as text shows the cell as it is written. */
  toJSON(): string {
    return this.text;
  }
}

/** A cell in a column of numbers that holds none, such as `pending`. */
export class MissingNumber extends CellValue {}
