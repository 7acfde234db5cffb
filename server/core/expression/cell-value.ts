/** A cell's text, with the number or the date that its column reads in it. */
export class CellValue {
  constructor(
    readonly text: string,
    readonly number?: number | bigint,
    /** In milliseconds: the instant, and the time by the date's own clock. */
    readonly date?: { instant: number; local: number },
  ) {}
}

/** A cell in a column of numbers that holds none, such as `pending`. */
export class MissingNumber extends CellValue {}
