/** A number's format may give it a currency or make it a percentage. A sum that mixes these would mislead. */
import { format } from 'numfmt';
import { mixedUnitsNotes } from '../../core/folds/folds';
import type { Cell, Problem } from '../../core/row';
import { spellingOf } from '../../core/values/numbers';

/** The units that the formats of a sheet give to the numbers of each column. A plain number has the empty one. */
export class FormatUnits {
  private readonly ofStyle: string[] = [];
  /** For each column, the last row that has each unit. */
  private readonly lastRows: Map<string, number>[] = [];

  /** `formats` has the format of each style. */
  constructor(private readonly formats: string[]) {}

  /** Takes the cell that was made of a number. Zero is the same in any unit. */
  add(row: number, column: number, style: number, cell: Cell): void {
    const isAmount = typeof cell === 'number' || (typeof cell === 'string' && cell.endsWith('%'));
    if (!isAmount || cell === 0 || cell === '0%') return;
    this.ofStyle[style] ??=
      spellingOf(format(this.formats[style] ?? 'General', 1, { throws: false }))?.unit ?? '';
    this.lastRows[column] ??= new Map();
    this.lastRows[column].set(this.ofStyle[style], row);
  }

  /** What there is to say of a column's rows from `first` on. */
  notesOn(column: number, name: string, first: number): Problem[] {
    const units = [...(this.lastRows[column] ?? [])].filter(([, row]) => row >= first).map(([unit]) => unit);
    if (units.length === 1 || !units.includes('%'))
      return mixedUnitsNotes(name, new Set(units.filter(Boolean)));
    const message = `"${name}" mixes percentages with other numbers. Here 5% counts as 5, and in the workbook as 0.05.`;
    return [{ code: 'caveat', message }];
  }
}
