import type { Cell, Row } from '../core/table';

/** A row over a stretch of units. One of them can be moved along a whole block, which saves an object a row. */
export abstract class TextRow implements Row {
  edited?: true | readonly number[];
  protected start = 0;
  protected end = 0;
  /** For each clue that was asked for: where the block next has it. */
  private readonly clues: { clue: RegExp; at: number }[] = [];

  constructor(protected readonly text: string) {}

  /** Each move goes further on in the block. */
  moveTo(start: number, end: number): void {
    this.start = start;
    this.end = end;
  }

  /** The block is searched once for a clue, not each row. */
  mayHold(clue: RegExp): boolean {
    let next = this.clues.find((one) => one.clue === clue);
    if (!next) this.clues.push((next = { clue, at: -1 }));
    if (next.at < this.start) {
      clue.lastIndex = this.start;
      next.at = clue.exec(this.text)?.index ?? this.text.length;
    }
    return next.at < this.end;
  }

  abstract cell(column: number): Cell;
  abstract cells(): Cell[];
}
