import { cellText } from '../../shared/cell-text';
import type { Cell } from '../../shared/table';

/** What stands for a value that the system lacks. */
const MISSING = '–';
/** The status bar is shared, and a cell may hold megabytes. */
const MAX_VALUE = 80;

export type Values = ReadonlyMap<string, Cell>;

/** One short line. Fractions are rounded for the eye. */
export function shortText(cell: Cell | undefined): string {
  if (cell === null || cell === undefined) return MISSING;
  if (typeof cell === 'number' && !Number.isInteger(cell))
    return Math.abs(cell) < 0.01 ? cell.toPrecision(2) : cell.toFixed(2);
  const text = cellText(cell, ', ');
  return text.slice(0, MAX_VALUE).replace(/\s+/g, ' ') + (text.length > MAX_VALUE ? '…' : '');
}

/** Puts values in the place of `{name}`. The template may hold `$(icons)`; a value never makes one. */
export function fillTemplate(template: string, values: Values): string {
  return template.replace(/\{([^{}]+)\}/g, (whole, name: string) =>
    values.has(name) ? shortText(values.get(name)).replaceAll('$', '$\u200b') : whole,
  );
}
