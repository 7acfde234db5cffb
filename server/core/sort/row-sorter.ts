import type { Work } from '../../base/work';
import type { ColumnKinds } from '../column-kind';
import { columnIndex } from '../columns';
import { NumberList } from '../number-list';
import { type Row, textOf } from '../table';
import { KeyStore } from './key-store';
import { radixSort } from './radix-sort';

export const SORT_WAYS = ['text', 'number', 'date', 'title', 'lastword'] as const;

export interface SortKey {
  by: string | number;
  as?: (typeof SORT_WAYS)[number];
  reverse?: boolean;
}

/** Letters that Unicode does not take apart into a plain letter and an accent. */
const PLAIN: Record<string, string> = {
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ı: 'i',
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
};

/** Short texts repeat; longer ones could keep a whole block of the file alive. */
const folded = new Map<string, string>();
const MAX_FOLDED = 4096;
const SHORT = 12;

/** Text is compared without case and accents, the same way in every locale. */
export function foldText(text: string): string {
  let result = text.length <= SHORT ? folded.get(text) : undefined;
  if (result !== undefined) return result;
  result = text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036føłđðıßæœþ]/g, (letter) => PLAIN[letter] ?? '');
  if (text.length <= SHORT) {
    if (folded.size === MAX_FOLDED) folded.clear();
    folded.set(text, result);
  }
  return result;
}

const TEXT_WAYS = {
  text: (text: string): string => text,
  title: (text: string): string => text.replace(/^\s*(?:the|a)\s+(?=\S)/i, ''),
  lastword(text: string): string {
    const words = text.split('\n', 1)[0].trim().split(/\s+/);
    return [words.pop(), ...words].join(' ');
  },
};

/** Takes rows one by one, and gives their stable order. */
export interface Sorter {
  add(row: Row, index: number): void;
  /** Counts the rows in the order in which they were added. */
  order(): Work<Uint32Array>;
  /** Above 0 for the rows that `row` comes after, and 0 for those that tie with it. */
  comparingWith(row: Row, index: number): (other: Row, index: number) => number;
}

/** Sorts by columns, keeping only the rows' keys. */
export class RowSorter implements Sorter {
  private readonly places = new NumberList();

  private constructor(
    private readonly keys: KeyStore,
    private readonly parts: ((row: Row) => void)[],
  ) {}

  static *for(sort: readonly SortKey[], kinds: ColumnKinds): Work<RowSorter> {
    const keys = new KeyStore(sort.length);
    const parts: ((row: Row) => void)[] = [];
    for (const { by, as, reverse = false } of sort) {
      const column = columnIndex(kinds.table, by);
      const found = as ?? (yield* kinds.of(column)).kind;
      const way = found === 'empty' ? 'text' : found;
      if (way === 'number' || way === 'date') {
        const read = (yield* kinds.of(column))[way];
        parts.push((row) => {
          const cell = row.cell(column);
          const value = read(cell);
          if (!Number.isNaN(value)) return keys.addNumber(value, false, reverse);
          const text = textOf(cell);
          keys.addNumber(way === 'number' ? leadingNumber(text) : NaN, text === '', reverse);
        });
      } else {
        const form = TEXT_WAYS[way];
        parts.push((row) => keys.addText(form(textOf(row.cell(column))), foldText, reverse));
      }
    }
    return new RowSorter(keys, parts);
  }

  add(row: Row): void {
    this.places.push(this.keys.begin());
    for (const part of this.parts) part(row);
    this.keys.end();
  }

  comparingWith(row: Row): (other: Row) => number {
    const keyOf = (one: Row): Buffer => {
      this.add(one);
      return this.keys.key(this.places.items[this.places.size - 1]);
    };
    const own = keyOf(row);
    return (other) => own.compare(keyOf(other));
  }

  order(): Work<Uint32Array> {
    return radixSort(this.keys, this.places.all);
  }
}

/** "3rd" and "1990, 1994" sort by the number that they start with. */
function leadingNumber(text: string): number {
  return /^\s*[-+]?\.?\d/.test(text) ? parseFloat(text) : NaN;
}
