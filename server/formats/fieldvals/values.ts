import type { Cell } from '../../core/row';
import { breakBefore } from '../../storage/text/text-scan';

/** Makes a function that finds one field's values in a record, many times quicker than parsing all of it. */
export function valueFinder(names: readonly string[]): (record: string, name: string) => string[] {
  const boundary = new RegExp(`[\\r\\n](?=(?:${names.join('|')}):|=(?![^\\r\\n]))`, 'g');
  return (record, name) => {
    const values: string[] = [];
    for (let at = record.indexOf(name); at >= 0; at = record.indexOf(name, at + 1)) {
      if (record[at + name.length] !== ':' || (at > 0 && !breakBefore(record, at))) continue;
      boundary.lastIndex = at;
      const end = boundary.test(record) ? boundary.lastIndex : record.length;
      const value = record.slice(at + name.length + 1, end - breakBefore(record, end).length);
      values.push(value.includes('\r') ? value.replace(/\r\n?/g, '\n') : value);
    }
    return values;
  };
}

export function valuesOf(cell: Cell): string[] {
  if (cell === null) return [];
  return Array.isArray(cell) ? cell : [String(cell)];
}
