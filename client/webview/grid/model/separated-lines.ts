/** Lines of CSV that were copied from a text editor. */
import type { Cell } from '../../../../shared/table';

/** The cells of the lines, if each has as many as the first, and more than one. */
export function parseSeparated(text: string, separator: string): Cell[][] | undefined {
  const mark = separator.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const field = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|(?!")(.*?))(${mark}|\\r\\n|\\r|\\n|$)`, 'y');
  const rows: Cell[][] = [];
  let cells: Cell[] = [];
  while (field.lastIndex < text.length || cells.length) {
    const found = field.exec(text);
    if (!found) return undefined;
    const [, , plain, end] = found;
    const quoted = found.at(1)?.replaceAll('""', '"');
    cells.push((quoted ?? plain) || null);
    if (end === separator) continue;
    if (cells.length < 2 || cells.length !== (rows.at(0) ?? cells).length) return undefined;
    rows.push(cells);
    cells = [];
  }
  return rows.length ? rows : undefined;
}

/**
 * Whether the lines are records rather than text that happens to hold the separator. `widths` are the numbers of cells
 * that would fill the place exactly.
 */
export function areRecords(rows: Cell[][], widths: number[]): boolean {
  const isProse = rows.every((cells) => cells.slice(1).every((cell) => String(cell).startsWith(' ')));
  const isOnePair = rows.length === 1 && rows[0].length === 2;
  return widths.includes(rows[0].length) && !isProse && !isOnePair;
}
