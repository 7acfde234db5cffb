/** The three-way merge of tables by cell. It says where each cell of the result comes from, and writes nothing. */
import type { Conflict, Resolution, Version } from '../../../shared/merge-requests';
import { TieError } from '../../base/errors';
import { NONE } from '../../core/analysis/key-index';
import { type Row, textOf } from '../../core/row';
import type { Table } from '../../core/table';
import { eachVersion, otherSide, type Side, SIDES, type Versions, VERSIONS } from './lineup';
import type { MatchedVersions } from './match-versions';

/** Is asked about each conflict that is met. */
export type Decide = (conflict: Conflict) => Resolution;

export interface MergedColumn {
  id: number;
  places: Versions<number>;
  name: Resolution;
  /** The one version that has its cells, if they are not merged. */
  only?: Version;
}

export interface MergedRow {
  places: Versions<number>;
  /** The version that gives it its form, such as its line break. */
  from: Version;
  /** Undefined is for a column that the row does not have. After the columns, one more is for any cells past the last. */
  cells: (Resolution | undefined)[];
}

export function versionOf(resolution: Resolution): Version {
  if (typeof resolution === 'string') return resolution;
  throw new TieError('Only a cell or the name of a column can be settled by a text.');
}

/** The side whose value stands. Undefined if both have changed it, and in different ways. */
export function winnerOf({ base, ours, theirs }: Versions<string | null>): Version | undefined {
  if (ours === theirs || theirs === base) return 'ours';
  return ours === base ? 'theirs' : undefined;
}

export class Merge {
  /** Without a `trustedBase`, a row that only one side has may have been added there or removed by the other. */
  constructor(
    private readonly tables: Versions<Table>,
    private readonly matched: MatchedVersions,
    private readonly trustedBase = true,
  ) {}

  columns(decide: Decide): MergedColumn[] {
    const values = eachVersion((version) => this.tables[version].columns.join(', '));
    const order = this.matched.columns.order(() =>
      versionOf(decide({ id: 'columns', kind: 'order', place: 'the order of the columns', values })),
    );
    const columns = Array.from(order).flatMap((id) => this.column(id, decide) ?? []);
    const names = columns.map(({ name, places }) =>
      typeof name === 'string' ? this.tables[name].columns[places[name]] : name.text,
    );
    const timesIn = (list: readonly string[], name: string): number =>
      list.filter((one) => one === name).length;
    const doubled = names.find((name) =>
      VERSIONS.every(
        (version) => timesIn(names, name) > Math.max(1, timesIn(this.tables[version].columns, name)),
      ),
    );
    if (doubled !== undefined)
      throw new TieError(
        `Cannot merge: the two sides have given the name "${doubled}" to different columns.`,
      );
    return columns;
  }

  private column(id: number, decide: Decide): MergedColumn | undefined {
    const places = this.matched.columns.placesOf(id);
    const names = eachVersion((version) => this.tables[version].columns[places[version]] ?? null);
    const keepers = SIDES.filter((side) => places[side] >= 0);
    const place = `the column "${names.base}"`;
    if (keepers.length === 2) {
      const name =
        winnerOf(names) ??
        decide({ id: `name ${id}`, kind: 'name', place: `the name of ${place}`, values: names });
      return { id, places, name };
    }
    const [keeper] = keepers;
    if (!keeper) return undefined;
    if (places.base < 0) return { id, places, name: keeper, only: keeper };
    const { changed, baseOf } = this.matched.changes[keeper];
    // A new row's cell goes with a column that was removed, but not with one that may only have another name.
    const isNewCell = (old: number, row: number): boolean =>
      old === NONE && Boolean(this.tables[keeper].row(row).cell(places[keeper]));
    const hasEdits =
      [...changed.values()].some((columns) => columns.includes(id)) ||
      (this.matched.replaced.has(id) && baseOf.some(isNewCell));
    if (!hasEdits && names[keeper] === names.base) return undefined;
    const values = { ...names, [keeper]: hasEdits ? `${names[keeper]}, with changed cells` : names[keeper] };
    const only = versionOf(decide({ id: `column ${id}`, kind: 'column', place, values }));
    return only === otherSide(keeper) ? undefined : { id, places, name: only, only };
  }

  /** The ids of the rows, for `row`. */
  order(decide: Decide): Uint32Array {
    const values = { base: 'as it was', ours: 'as we have moved them', theirs: 'as they have moved them' };
    return this.matched.rows.order(() =>
      versionOf(decide({ id: 'rows', kind: 'order', place: 'the order of the rows', values })),
    );
  }

  /** Undefined for a row that is not in the result. */
  row(id: number, columns: MergedColumn[], decide: Decide): MergedRow | undefined {
    const places = this.matched.rows.placesOf(id);
    const keepers = SIDES.filter((side) => places[side] >= 0);
    const wholeFrom = (from: Version): MergedRow | undefined =>
      places[from] < 0
        ? undefined
        : { places, from, cells: [...columns.map((column) => sourceOf(column, places, from)), from] };
    const disputed = (): MergedRow | undefined => {
      const values = eachVersion(
        (version) => this.rowAt(version, places)?.cells().map(textOf).join(', ') ?? null,
      );
      return wholeFrom(
        versionOf(decide({ id: `row ${id}`, kind: 'row', place: this.nameOf(places), values })),
      );
    };
    if (keepers.length === 0) return undefined;
    if (keepers.length === 1) {
      if (places.base < 0) return this.trustedBase ? wholeFrom(keepers[0]) : disputed();
      return this.hasEdited(keepers[0], places, columns) ? disputed() : undefined;
    }
    const isSure = places.base < 0 || SIDES.every((side) => this.isSureOf(side, places, columns));
    const isOurs =
      places.base >= 0 && !this.matched.changes.theirs.changed.has(id) && !columns.some(isAddedByBoth);
    if (isSure && isOurs) return wholeFrom('ours');
    const texts = this.textsOf(places, columns);
    if (!isSure && texts.some((values) => values && values.ours !== values.theirs)) return disputed();
    const cells = texts.map((values, at): Resolution | undefined => {
      const column = columns.at(at);
      if (!values) return column && sourceOf(column, places, 'ours');
      const winner = winnerOf(values);
      if (winner) return winner;
      const name = column
        ? `"${this.tables.ours.columns[column.places.ours]}"`
        : 'the cells past the last column';
      const place = `${name} in ${this.nameOf(places)}`;
      return decide({ id: `cell ${id} ${column?.id}`, kind: column ? 'cell' : 'row', place, values });
    });
    // A row that both have added is not in the base, so to go back to the base is to have no such row.
    return places.base < 0 && cells.includes('base') ? undefined : { places, from: 'ours', cells };
  }

  /** False if the other side has put something into a row, and what this side has in its place may be another row. */
  private isSureOf(side: Side, places: Versions<number>, columns: MergedColumn[]): boolean {
    const changes = this.matched.changes[side];
    if (!changes.changed.has(places.base)) return true;
    return !this.hasEdited(otherSide(side), places, columns) || changes.isSureOf(places.base);
  }

  /** Whether a side has changed a row of the base, or has filled it in a new column. */
  private hasEdited(side: Side, places: Versions<number>, columns: MergedColumn[]): boolean {
    const isFilled = (column: MergedColumn): boolean =>
      column.places.base < 0 &&
      column.places[side] >= 0 &&
      Boolean(this.rowAt(side, places)?.cell(column.places[side]));
    return this.matched.changes[side].changed.has(places.base) || columns.some(isFilled);
  }

  private rowAt(version: Version, places: Versions<number>): Row | undefined {
    return places[version] < 0 ? undefined : this.tables[version].row(places[version]);
  }

  /** What the versions have in each column that is merged, and then in the cells past the last column. */
  private textsOf(
    places: Versions<number>,
    columns: MergedColumn[],
  ): (Versions<string | null> | undefined)[] {
    const cells = eachVersion((version) => this.rowAt(version, places)?.cells().map(textOf));
    const inColumn = (column: MergedColumn): Versions<string | null> =>
      eachVersion((version) => (cells[version] ? (cells[version][column.places[version]] ?? '') : null));
    const further = eachVersion(
      (version) => cells[version]?.slice(this.tables[version].columns.length).join(', ') ?? null,
    );
    return [...columns.map((column) => (column.only ? undefined : inColumn(column))), further];
  }

  private nameOf(places: Versions<number>): string {
    const version = VERSIONS.find((one) => places[one] >= 0) ?? 'base';
    const table = this.tables[version];
    const key = this.matched.key?.[version].map(
      (column) => `${table.columns[column]} ${textOf(table.row(places[version]).cell(column))}`,
    );
    return key
      ? `the row with ${key.join(', ')}`
      : `row ${(places.ours < 0 ? places[version] : places.ours) + 1}`;
  }
}

function isAddedByBoth({ places, only }: MergedColumn): boolean {
  return places.base < 0 && !only;
}

/** The version that has a column's cell for a row that is taken `from` one version. */
function sourceOf(column: MergedColumn, places: Versions<number>, from: Version): Version | undefined {
  const wanted = column.only ? [column.only, from] : [from];
  return wanted.find((version) => places[version] >= 0 && column.places[version] >= 0);
}
