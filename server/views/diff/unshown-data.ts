import { isDeepStrictEqual } from 'node:util';
import { type Headed, textOf } from '../../core/row';
import type { Table } from '../../core/table';

/** Empty cells, lines of dashes, and titles or comments that stand alone in their lines are no data. */
function linesOf({ unshownData }: Table & Partial<Headed>): string[][] | undefined {
  return unshownData
    ?.filter((cells) => cells.length > 1)
    .map((cells) => cells.map((cell) => textOf(cell).trim()).filter((text) => /[^-=+ ]/.test(text)))
    .filter((texts) => texts.length > 0);
}

/** Whether two files differ in data around their headers, which no comparison of their rows can show. */
export function differInUnshownData(old: Table, now: Table): boolean {
  const [before, after] = [linesOf(old), linesOf(now)];
  return before !== undefined && after !== undefined && !isDeepStrictEqual(before, after);
}
