import type { SortKey } from '../../../../shared/table';

/** The column that a key sorts by; -1 if there is no such column. */
export function sortedColumn({ by }: SortKey, names: string[]): number {
  if (typeof by === 'number') return by < names.length ? by : -1;
  return names.includes(by)
    ? names.indexOf(by)
    : names.findIndex((name) => name.trim().toLowerCase() === by.toLowerCase());
}
