import { isDeepStrictEqual } from 'node:util';
import type { Ability } from '../../../shared/table';
import { type Change, lowerBound } from '../../base/change';
import { TieError } from '../../base/errors';
import { NumberList } from '../../base/number-list';
import { scaleProgress, type Work } from '../../base/work';
import { NONE } from '../../core/analysis/key-index';
import { columnIndex, findColumn } from '../../core/columns';
import { abilitiesOf, applyEdit, checkValue, type Editable } from '../../core/editing';
import type { Edit } from '../../core/edits';
import type { Term } from '../../core/expression/tree';
import type { History } from '../../core/history';
import type { PackedColumn, WantedColumn } from '../../core/packed/packed-column';
import {
  type Batch,
  listedSweep,
  type PackedSweep,
  packedSweep,
  type Packing,
  sweepColumns,
} from '../../core/packed/packed-sweep';
import type { Grammar } from '../../core/query/parse';
import { type Cell, type Problem, type Row, rowOf, type RowTest, type Visit } from '../../core/row';
import {
  checkUnchanged,
  type Column,
  type ColumnOf,
  passedColumn,
  type SweepRange,
  type Table,
} from '../../core/table';
import { counted, freeName } from '../../core/wording';
import { historyOf } from '../history/joint-history';
import { isKeyword, sourceMatcher } from '../tables/extended-table';
import { ResultTable } from '../tables/result-table';
import { applyToJoin } from './join-edits';
import { containedKeys, equalKeys, type JoinKeys, type TypedColumn } from './join-keys';
import { joinNotes, UNMATCHED } from './join-notes';
import { type JoinedColumns, JoinedRow, packLookedUp } from './joined-row';
import { Lookup } from './lookup';
import { type Keep, Matches, readerOf } from './matches';

export interface JoinOptions {
  on: { from: string | number; with: string | number }[];
  match: 'equal' | 'contains';
  exact: boolean;
  keep: Keep;
  /** Only these columns of the other table. */
  columns?: (string | number)[];
  maxRows?: number;
  /** What stands before the name of one of the other table's columns, if that name is taken. */
  prefix: string;
}

/** Unless `maxRows` is given, a join may have so many rows, or so many times those of both tables. */
const USUAL_MAX_ROWS = 1_000_000;
const USUAL_MAX_GROWTH = 4;
/** Up to this many changed rows are looked up one by one; for more, all are looked up again. */
const FEW = 200;
/** A small table's rows are kept as they were read, up to so many. */
const MAX_KEPT_ROWS = 20_000;

/** The rows of one table, each with the cells of the rows of another that have its key. */
export class JoinTable extends ResultTable implements Editable, Packing {
  /** For each of our rows: the source's row, in ascending order, and the other table's or NONE. */
  private lefts = new NumberList();
  private rights = new NumberList();
  private lookup?: Lookup;
  /** Some row of the source has several matches. */
  private hasRepeats = false;
  /** The first row of the source that spells its key in another way than its match does. */
  private variants?: { row: number; words: string };
  private known?: JoinedColumns;
  private readonly kept = new Map<number, Row>();
  private readonly joint?: History;
  private isStoringBesideKey = false;

  constructor(
    source: Table,
    private readonly right: Table,
    private readonly how: JoinOptions,
  ) {
    for (const pair of how.on) columnIndex(source, pair.from);
    for (const column of [...how.on.map((pair) => pair.with), ...(how.columns ?? [])])
      columnIndex(right, column);
    super(source, right);
    this.joint = historyOf([source, right]);
  }

  private get layout(): JoinedColumns {
    const { source, right, how } = this;
    const [fromNames, withNames] = [source.columns, right.columns];
    if (this.known?.fromNames !== fromNames || this.known.withNames !== withNames) {
      // A key that is only a part of the row's text says which rule has fitted, so it is shown.
      const keys = how.match === 'contains' ? [] : this.rightKeys;
      const added =
        how.columns?.map((column) => columnIndex(right, column)) ??
        [...withNames.keys()].filter((column) => !keys.includes(column));
      const names = [...fromNames];
      for (const name of added.map((column) => withNames[column]))
        names.push(findColumn(names, name) < 0 ? name : freeName(`${how.prefix}.${name}`, names));
      this.known = { fromNames, withNames, names, added };
    }
    return this.known;
  }

  private get rightKeys(): number[] {
    return this.how.on.map((pair) => columnIndex(this.right, pair.with));
  }

  get columns(): string[] {
    return this.layout.names;
  }

  private get width(): number {
    return this.source.columns.length;
  }

  get size(): number {
    return this.lefts.size;
  }

  override get base(): Table {
    return this.source.base;
  }

  override origin(index: number): number {
    return this.source.origin(this.lefts.items[index]);
  }

  schema(column: number): Column {
    if (column < this.width) return passedColumn(this.source, column);
    return column < this.columns.length ? { shows: [this.sourceOf(column)], isAdded: true } : {};
  }

  private sourceOf(column: number): ColumnOf {
    if (column < this.width) return { table: this.source, column };
    const found = this.layout.added.at(column - this.width);
    if (found === undefined) throw new TieError(`This view of ${this.name} has no column ${column}.`);
    return { table: this.right, column: found };
  }

  override get grammar(): Grammar | undefined {
    return this.source.grammar;
  }

  override matcher(term: Term, notes?: Problem[]): RowTest | undefined {
    if (isKeyword(term, UNMATCHED, this.columns)) return (row) => !(row as JoinedRow).isMatched;
    return sourceMatcher(this.source, this.columns.slice(this.width), term, notes);
  }

  row(index: number): Row {
    return this.extend(this.source.row(this.lefts.items[index]), index, this.layout);
  }

  private extend(row: Row, index: number, layout: JoinedColumns): Row {
    const right = this.rights.items[index];
    let match: Row | undefined;
    return new JoinedRow(row, layout, right !== NONE, () => {
      if (right !== NONE) match ??= this.rightRow(right);
      return match;
    });
  }

  private rightRow(index: number): Row {
    let row = this.kept.get(index);
    if (!row) {
      const read = this.right.row(index);
      const cells = read.cells();
      row = { ...rowOf(cells), edited: read.edited, sourceOf: (column) => ({ row: read, column }) };
      if (this.kept.size < MAX_KEPT_ROWS && !read.edited) this.kept.set(index, row);
    }
    return row;
  }

  override *prefetch(index: number): Work<number> {
    const end = yield* this.source.prefetch(this.lefts.items[index]);
    return end === Infinity ? end : lowerBound(this.lefts.all, end);
  }

  /** The source is swept, which is far quicker than reading its rows one by one. */
  override *sweep(visit: Visit, { from = 0, to = Infinity }: SweepRange = {}): Work {
    yield* scaleProgress(this.load(to), 0, 0);
    const { revision, layout } = this;
    const lefts = this.lefts.items;
    const end = Math.min(to, this.size);
    let next = from;
    const each: Visit = (row, index) => {
      if (this.revision !== revision) return false;
      for (; next < end && lefts[next] === index; next++)
        if (visit(this.extend(row, next, layout), next) === false) return false;
      return true;
    };
    if (from < end) yield* this.source.sweep(each, { from: lefts[from], to: lefts[end - 1] + 1 });
    checkUnchanged(this, revision);
  }

  *packedSweep(wanted: readonly WantedColumn[]): Work<PackedSweep | undefined> {
    const { source, right, layout, width } = this;
    const own = wanted.filter(({ column }) => column < width);
    const added = wanted.filter(({ column }) => column >= width);
    const below =
      added.every(({ column }) => column < layout.names.length) && (yield* packedSweep(source, own));
    if (!below) return undefined;
    const asked = added.map((one) => ({ ...one, column: layout.added[one.column - width] }));
    const lookedUp = yield* packLookedUp(right, asked);
    if (!lookedUp) return undefined;
    const complete = ({ from, count, columns, room }: Batch): PackedColumn[] => {
      const picked = lookedUp(this.rights.items.subarray(from, from + count), room);
      return wanted.map((one) => columns[own.indexOf(one)] ?? picked[added.indexOf(one)]);
    };
    const mayRepeat = (): boolean => this.lookup === undefined || this.hasRepeats;
    return listedSweep({ table: this, list: () => this.lefts, mayRepeat, below, complete }, wanted);
  }

  protected clear(): void {
    this.lefts = new NumberList();
    this.rights = new NumberList();
    this.lookup = undefined;
    this.variants = undefined;
    this.kept.clear();
  }

  private *readKeys(): Work<{ sides: JoinKeys; keyColumns: TypedColumn[] }> {
    const { on, match, exact } = this.how;
    const [from, other]: TypedColumn[][] = [[], []];
    for (const pair of on) {
      const [left, right] = [columnIndex(this.source, pair.from), columnIndex(this.right, pair.with)];
      from.push({ column: left, type: yield* this.types.of(left) });
      other.push({ column: right, type: yield* this.otherTypes.of(right) });
    }
    const sides =
      match === 'contains' ? containedKeys(from[0], other[0], exact) : equalKeys(from, other, exact);
    return { sides, keyColumns: from };
  }

  protected *derive(): Work {
    const { source, right, how, lefts, rights } = this;
    for (const table of [source, right]) yield* scaleProgress(table.loadColumns(), 0, 0);
    const { sides, keyColumns } = yield* this.readKeys();
    const lookup = new Lookup(sides);
    yield* scaleProgress(lookup.read(right), 0, 0.1);
    this.otherWasRead();
    const mayGrow = lookup.repeats && how.keep !== 'unmatched';
    if (mayGrow) yield* scaleProgress(this.checkSize(lookup, keyColumns), 0.1, 0.5);
    const matches = new Matches(lookup, how.keep, lefts, rights);
    yield* scaleProgress(matches.find(source, keyColumns, how.match === 'equal'), mayGrow ? 0.5 : 0.1, 1);
    this.variants = matches.variants;
    this.hasRepeats = matches.multiplied > 0;
    this.lookup = lookup;
    this.notes = joinNotes(matches, lookup, sides, how.keep);
  }

  /** Counts the rows before any is made. */
  private *checkSize(lookup: Lookup, keyColumns: TypedColumn[]): Work {
    const { source, right, how } = this;
    let rows = 0;
    const least = how.keep === 'all' ? 1 : 0;
    const count = (row: Row): void => {
      rows += Math.max(least, lookup.count(lookup.keyCellOf(row)));
    };
    yield* sweepColumns(source, { ...readerOf(keyColumns), visit: count }, { anyOrder: true });
    if (rows <= (how.maxRows ?? Math.max(USUAL_MAX_ROWS, USUAL_MAX_GROWTH * (source.size + right.size))))
      return;
    const names = this.rightKeys.map((column) => `"${right.columns[column]}"`);
    const cause = `the keys in ${names.join(' and ')} of ${right.name} repeat`;
    throw new TieError(
      `The join would make ${counted(rows, 'row')} of ${source.size.toLocaleString('en')}, because ${cause}. Choose another key, group that table first, or raise "maxRows".`,
      { code: 'tooLarge' },
    );
  }

  /** A change that leaves the keys as they were leaves the rows too. */
  protected override follow(change: Change): void {
    const { lookup } = this;
    if (change.kind !== 'update' || change.count > FEW || !lookup || this.isDisplaced)
      return super.follow(change);
    // Any text may change the note on keys that overlap.
    if (this.how.match === 'contains' && !this.isStoringBesideKey) return super.follow(change);
    const [first, end] = [change.row, change.row + change.count].map((row) =>
      lowerBound(this.lefts.all, row),
    );
    const expected: number[] = [];
    for (let row = change.row; row < change.row + change.count; row++) {
      const cell = lookup.keyCellOf(this.source.row(row));
      // Reading a row of a view may have it announce a change, which makes this one start again.
      if (this.lookup !== lookup || this.changesVariants(row, cell)) return super.follow(change);
      const matches = lookup.matches(cell);
      if (this.how.keep !== 'unmatched') for (const match of matches) expected.push(row, match);
      if (matches.length === 0 && this.how.keep !== 'matched') expected.push(row, NONE);
    }
    const shown = Array.from({ length: end - first }, (_, at) => [
      this.lefts.items[first + at],
      this.rights.items[first + at],
    ]);
    if (!isDeepStrictEqual(expected, shown.flat())) return super.follow(change);
    if (end > first) this.announce({ ...change, row: first, count: end - first });
  }

  /** Whether the note on spellings would be another, now that a row of the source has this key. */
  private changesVariants(row: number, cell: Cell): boolean {
    const { lookup, variants } = this;
    if (lookup?.variants || row > (variants?.row ?? Infinity)) return false;
    return lookup?.variantsOf(cell) !== (row === variants?.row ? variants.words : undefined);
  }

  protected override followOther(change: Change): void {
    this.kept.clear();
    if (this.isStoringBesideKey && change.kind === 'update')
      this.announce({ kind: 'update', row: 0, count: this.size });
    else super.followOther(change);
  }

  protected override get identity(): unknown {
    return this.lefts;
  }

  protected override hasSameRows(before: unknown): boolean {
    return before === this.lefts || isDeepStrictEqual((before as NumberList).all, this.lefts.all);
  }

  get abilities(): Ability[] {
    return [this.source, this.right].some((table) => abilitiesOf(table).includes('cells')) ? ['cells'] : [];
  }

  override get history(): History | undefined {
    return this.joint;
  }

  checkValue(column: number, value: Cell): void {
    const { table, column: own } = this.sourceOf(column);
    checkValue(table, own, value);
  }

  apply(edit: Edit): void {
    applyToJoin(edit, {
      table: this,
      sourceOf: (column) => this.sourceOf(column),
      rowsBehind: (column) => (column < this.width ? this.lefts : this.rights).items,
      checkRows: (row, count) => this.checkEditable(row, count),
      pass: (column, editFor) => this.pass(column, editFor),
    });
  }

  private pass(column: number, editFor: (column: number) => Edit): void {
    const { table, column: own } = this.sourceOf(column);
    // Where the two tables share a file, a cell of the one may be a key of the other.
    const isApart = this.source.base !== this.right.base && this.right.base === this.right;
    const leftKeys = this.how.on.map((pair) => columnIndex(this.source, pair.from));
    // In a view, one cell may be worked out from another.
    const isPlain = column >= this.width || this.source.base === this.source;
    this.isStoringBesideKey =
      isApart && isPlain && !(column < this.width ? leftKeys : this.rightKeys).includes(own);
    try {
      applyEdit(table, editFor(own));
    } finally {
      this.isStoringBesideKey = false;
    }
  }
}
