import type { SortKey } from '../../../shared/table';
import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import type { RowBlock } from '../chunks/block';
import type { ColumnKind, ColumnKinds } from '../column-kind';
import { columnIndex } from '../columns';
import { type Cell, type Row, textOf } from '../row';
import { wholePart } from '../values/decimal';
import { bareText, foldAccents, hasBareEnds, naturalForm } from '../values/text';
import { KeyStore } from './key-store';
import { radixSort } from './radix-sort';
import { packRun } from './sorted-run';

const TEXT_WAYS = {
  text: (text: string): string => text,
  natural: (text: string): string => naturalForm(bareText(text)),
  title: (text: string): string => naturalForm(text.replace(/^\s*(?:the|a)\s+(?=\S)/i, '')),
  lastword(text: string): string {
    const words = text.split('\n', 1)[0].trim().split(/\s+/);
    return [words.pop(), ...words].join(' ');
  },
};

const WAY_FOR = { number: 'number', date: 'date', time: 'time', text: 'natural', empty: 'natural' } as const;

/** Takes rows one by one, and gives their stable order. */
export interface Sorter {
  add(row: Row, index: number): void;
  /** Counts the rows in the order in which they were added. */
  order(): Work<Uint32Array>;
  /** Above 0 for the rows that `row` comes after, and 0 for those that tie with it. */
  comparingWith(row: Row, index: number): (other: Row, index: number) => number;
}

/** Adds one column's share to a row's key. */
interface KeyPart {
  column: number;
  add(cell: Cell): void;
  /** Gives a quicker way to add the cell of a block's row, which gives false if `add` has to do it. */
  quickly?(block: RowBlock): (at: number) => boolean;
}

/** Sorts by columns, keeping only the rows' keys. */
export class RowSorter implements Sorter {
  private readonly places = new NumberList();

  private constructor(
    private readonly keys: KeyStore,
    private readonly parts: KeyPart[],
  ) {}

  static *for(sort: readonly SortKey[], kinds: ColumnKinds): Work<RowSorter> {
    const keys = new KeyStore(sort.length);
    const parts: KeyPart[] = [];
    for (const { by, as, reverse = false } of sort) {
      const column = columnIndex(kinds.table, by);
      const way = as ?? WAY_FOR[(yield* kinds.of(column)).kind];
      if (way === 'number') {
        const kind = yield* kinds.of(column);
        const quickly: KeyPart['quickly'] = (block) => {
          const numbers = block.numbers(column, kind.numberStyle.decimal);
          return (at) => {
            if (Number.isNaN(numbers[at])) return false;
            keys.addNumber(numbers[at], false, reverse);
            return true;
          };
        };
        parts.push({ column, add: (cell) => addAmount(keys, cell, kind, reverse), quickly });
      } else if (way === 'date' || way === 'time') {
        const read = (yield* kinds.of(column))[way];
        const add = (cell: Cell): void => {
          const value = read(cell);
          keys.addNumber(value, Number.isNaN(value) && bareText(textOf(cell)) === '', reverse);
        };
        parts.push({ column, add });
      } else {
        const form = TEXT_WAYS[way];
        const add = (cell: Cell): void => {
          const text = textOf(cell);
          if (way !== 'natural' || !keys.addNatural(bareText(text), reverse))
            keys.addText(form(text), foldAccents, reverse);
        };
        const quickly: KeyPart['quickly'] = (block) => {
          const { bytes, places } = block.places(column);
          return (at) => {
            const start = places[2 * at];
            const end = places[2 * at + 1];
            const isBare = start >= 0 && hasBareEnds(bytes[start], bytes[end - 1]);
            return isBare && keys.addNaturalBytes(bytes, start, end, reverse);
          };
        };
        parts.push({ column, add, quickly: way === 'natural' ? quickly : undefined });
      }
    }
    return new RowSorter(keys, parts);
  }

  add(row: Row): void {
    this.places.push(this.keyOf(row));
  }

  private keyOf(row: Row): number {
    for (const { column, add } of this.parts) add(row.cell(column));
    return this.keys.end();
  }

  /** Adds the marked rows of a block, and lists their numbers in `rows`. */
  addBlock(block: RowBlock, marks: Uint8Array, rows: NumberList): void {
    const { keys, places, parts } = this;
    const [{ column, add, quickly }] = parts;
    const addQuickly = parts.length === 1 ? quickly?.(block) : undefined;
    for (let at = 0; at < block.count; at++) {
      if (!marks[at]) continue;
      rows.push(block.first + at);
      if (parts.length > 1) {
        this.add(block.row(at));
        continue;
      }
      if (!addQuickly?.(at)) add(block.cell(column, at));
      places.push(keys.end());
    }
  }

  /** The rows in order, with their keys. `rows` has the number of each row that was added. */
  *run(rows: Uint32Array, spare?: Int32Array): Work<Int32Array> {
    return yield* packRun(this.keys, this.places.all, rows, yield* this.order(), spare);
  }

  comparingWith(row: Row): (other: Row) => number {
    const own = this.keyOf(row);
    return (other) => this.keys.compare(own, this.keyOf(other));
  }

  order(): Work<Uint32Array> {
    return radixSort(this.keys, this.places.all);
  }
}

function addAmount(keys: KeyStore, cell: Cell, kind: ColumnKind, reverse: boolean): void {
  let value = kind.number(cell);
  if (Number.isNaN(value)) {
    const text = bareText(textOf(cell));
    value = leadingNumber(text);
    keys.addNumber(value, text === '', reverse);
  } else keys.addNumber(value, false, reverse);
  if (!isRounded(value)) return;
  // What a double lacks of a long integer follows it in the key, and then what that one lacks.
  let rest = wholePart(kind.decimal(cell) ?? String(value));
  while (isRounded(value)) {
    rest -= BigInt(value);
    value = Number(rest);
    keys.addNumber(value, false, reverse);
  }
}

function isRounded(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && Number.isFinite(value);
}

/** "3rd" and "1990, 1994" sort by the number that they start with. */
function leadingNumber(text: string): number {
  return /^\s*[-+]?\.?\d/.test(text) ? parseFloat(text) : NaN;
}
