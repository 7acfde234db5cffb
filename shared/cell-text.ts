import type { Cell } from './table';

/** A cell as it is shown and copied: several values stand on a line each. */
export function cellText(cell: Cell | undefined, between = '\n'): string {
  return Array.isArray(cell) ? cell.join(between) : String(cell ?? '');
}
