/** Tells titles, names and data apart, for CSV files and sheets alike. */
import type { Top } from './top';

/** Where a table starts. */
export interface Layout {
  /** Records above the header, or above the first row, such as titles and comments. */
  skip: number;
  /** Undefined if there are no records. */
  header?: boolean;
  /** Records between the header and the first row: units, comments, and lines of dashes. */
  below?: number;
  /** Some of the records above the header look like rows. */
  hidesRows?: true;
  /** The usual number of cells. */
  width: number;
}

export function findLayout(top: Top): Layout {
  const { rows, width } = top;
  const named = (row: number): Layout => ({
    skip: row,
    header: true,
    below: top.notesUnder(row),
    width: rows[row].length,
    ...(top.hasRowsAbove(row) && { hidesRows: true }),
  });
  const header = top.headerOfNoRows() ?? top.clearHeader() ?? top.likelyHeader();
  if (header !== undefined) return named(header);
  let skip = top.declared;
  while (skip < rows.length - 1 && top.isSureComment(skip)) skip++;
  const fits =
    top.filled(skip).length > 0 && top.evidence(skip) >= 0 && !(rows[skip].length === 1 && width > 1);
  return fits ? named(skip) : { skip, header: false, width };
}
