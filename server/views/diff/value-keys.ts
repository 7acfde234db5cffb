/**
 * What makes two cells the same. Between files of one text format, it is their text. Between JSON files, it is their
 * values with their types. Across formats, each spells a value in its own way, so it is what the cells mean.
 */
import type { Work } from '../../base/work';
import { type Cell, jsonOf, type Row, textOf } from '../../core/row';
import type { Table } from '../../core/table';
import type { ColumnType } from '../../core/types/column-type';
import type { ColumnTypes } from '../../core/types/column-types';
import { exactForm } from '../../core/values/decimal';
import { spellingOf } from '../../core/values/numbers';
import { quietly } from '../../storage/disk';

/** Gives a text that is the same for cells with the same value. */
export type ValueKey = (cell: Cell, row: Row, column: number) => string;

/** The keys of the old table's columns and of the new one's. A column that has none is compared by its text. */
export type ValueKeys = [old: Map<number, ValueKey>, now: Map<number, ValueKey>];

const MAY_BE_LONG = /[\d.]{16}|\de[-+]?\d{3}/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

/** A number as JavaScript writes it, unless that would lose a digit. */
function numberKey(decimal: string): string {
  const short = String(Number(decimal));
  return short === decimal || exactForm(short) === exactForm(decimal) ? short : exactForm(decimal);
}

function parsedKey(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(parsedKey).join()}]`;
  const members = Object.entries(value).map(([name, item]) => `${JSON.stringify(name)}:${parsedKey(item)}`);
  return `{${members.sort().join()}}`;
}

/** Blanks, escapes and the order of an object's keys make no difference. Undefined for text that is no JSON. */
function jsonKey(json: string): string | undefined {
  if (/^[-\d]/.test(json)) return numberKey(json);
  // Parsing would round a long number, so such a one becomes a string that no other value is.
  const keep = (token: string): string =>
    token.startsWith('"') || numberKey(token) === String(Number(token))
      ? token
      : `"\\u0000${numberKey(token)}"`;
  return quietly(() =>
    parsedKey(JSON.parse(MAY_BE_LONG.test(json) ? json.replace(STRING_OR_NUMBER, keep) : json)),
  );
}

const typedJsonKey: ValueKey = (cell, row, column) => {
  if (typeof cell === 'number') return String(cell);
  if (typeof cell !== 'string') return textOf(cell);
  // Only a nested value or a number can be a text here that is no string in the file.
  if (!/^[-\d[{]/.test(cell)) return `"${cell}`;
  const json = jsonOf(row, column);
  return (json && jsonKey(json)) ?? `"${cell}`;
};

/** `other` is the type of the column that this one is compared with. */
function meaningKey(type: ColumnType, other: ColumnType): ValueKey {
  const hasTrueNumbers = [type, other].some(({ facts }) => facts.hasTrueNumbers);
  const isText = type.onlyText || other.onlyText;
  const kind = type.kind === other.kind && !isText ? type.kind : undefined;
  const isNumeric = kind === 'number' || (hasTrueNumbers && !isText);
  const measure = kind === 'number' || !kind ? undefined : type.measure;
  return (own, row, column) => {
    if (typeof own === 'number') return isText ? String(own) : `\0${own}`;
    const text = textOf(type.read(row, column));
    if (/^(true|false)$/i.test(text)) return text.toLowerCase();
    if (/^[[{]/.test(text)) return jsonKey(text) ?? text;
    const decimal = isNumeric && !/^0\d/.test(text) ? type.decimal(text) : undefined;
    if (decimal !== undefined) {
      // A cell that is a number has lost its currency to its format.
      const unit = spellingOf(text)?.unit ?? '';
      return `\0${numberKey(decimal)}${hasTrueNumbers && unit !== '%' ? '' : unit}`;
    }
    const time = measure?.(text) ?? NaN;
    return Number.isNaN(time) ? text : `\0${time}`;
  };
}

/** The tables that a column's cells come from in the end. */
function sourcesOf(table: Table, column: number): Table[] {
  const { shows = [] } = table.schema(column);
  return shows.length > 0 ? shows.flatMap((one) => sourcesOf(one.table, one.column)) : [table];
}

/** Whether these tables are all JSON, all of one other format, or of several. */
function* formatOf(sources: Table[]): Work<'json' | 'one' | 'several'> {
  if (new Set(sources.map((source) => source.constructor)).size > 1) return 'several';
  for (const source of sources) {
    yield* source.load(1);
    if (source.size === 0) continue;
    yield* source.prefetch(0);
    return source.row(0).json ? 'json' : 'one';
  }
  return 'one';
}

export function* valueKeysOf(
  old: ColumnTypes,
  now: ColumnTypes,
  pairs: { old: number; now: number }[],
): Work<ValueKeys> {
  const keys: ValueKeys = [new Map(), new Map()];
  for (const pair of pairs) {
    const format = yield* formatOf([...sourcesOf(old.table, pair.old), ...sourcesOf(now.table, pair.now)]);
    if (format === 'one') continue;
    const types = format === 'several' && [yield* old.of(pair.old), yield* now.of(pair.now)];
    keys[0].set(pair.old, types ? meaningKey(types[0], types[1]) : typedJsonKey);
    keys[1].set(pair.now, types ? meaningKey(types[1], types[0]) : typedJsonKey);
  }
  return keys;
}

/** A row's cells, with their keys in the place of those that have one. */
export function valuesOf(row: Row, keys: Map<number, ValueKey>): Cell[] {
  if (keys.size === 0) return row.cells();
  const values = [...row.cells()];
  for (const [column, keyOf] of keys) values[column] = keyOf(values[column] ?? null, row, column);
  return values;
}
