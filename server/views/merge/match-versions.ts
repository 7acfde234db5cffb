/** Tells which columns and rows of three versions are the same ones. */
import { TieError } from '../../base/errors';
import { groupBy } from '../../base/group-by';
import type { Work } from '../../base/work';
import { NONE } from '../../core/analysis/key-index';
import { findColumn, isKeyName } from '../../core/columns';
import type { Table } from '../../core/table';
import { type ColumnPair, firstValues, pairColumns } from '../diff/columns';
import { countsRows, isBlank, type Key, keyCandidates, surveyKey, textsOf } from './keys';
import { eachVersion, Lineup, otherSide, type Side, SIDES, type Versions, VERSIONS } from './lineup';
import { renumberedRows } from './renumbered-rows';
import { SideChanges } from './side-changes';

export interface MatchedVersions {
  columns: Lineup;
  rows: Lineup;
  changes: Record<Side, SideChanges>;
  /** The base's columns that a side has removed, or else has renamed and changed past recognition. */
  replaced: ReadonlySet<number>;
  key?: Key;
  notes: string[];
}

/** A new row with this share of a removed one's cells may be that row under another key. */
const REKEYED_LIKENESS = 0.5;

/** A name that the two have a different number of times does not say which of its columns is which, so it pairs none. */
function pairByName(base: Table, side: Table): ColumnPair[] {
  const [before, after] = [base, side].map(({ columns }) => groupBy(columns, (name) => name));
  const isTelling = (name: string): boolean => before.get(name)?.length === after.get(name)?.length;
  const namesIn = ({ columns }: Table, version: string): string[] =>
    columns.map((name) => `${isTelling(name) ? 'both' : version} ${name}`);
  return pairColumns(namesIn(base, 'base'), namesIn(side, 'side'), () => false);
}

/** Pairs columns by their names, and then those that are left by their values. `refuted` are not tried as renamed ones. */
function* pairWithRenamed(base: Table, side: Table, refuted: ReadonlySet<number>): Work<ColumnPair[]> {
  const pairs = pairByName(base, side);
  const added = pairs.filter(({ old, now }) => old < 0 && !refuted.has(now));
  const removed = pairs.filter(({ now }) => now < 0);
  if (added.length === 0 || removed.length === 0) return pairs;
  const before = yield* firstValues(
    base,
    removed.map(({ old }) => old),
  );
  const after = yield* firstValues(
    side,
    added.map(({ now }) => now),
  );
  const candidates = added.flatMap((pair, at) =>
    removed.map((gone, other) => {
      const shared = [...after[at]].filter((value) => before[other].has(value)).length;
      const share = shared / Math.max(1, after[at].size, before[other].size);
      return { pair, gone, share, distance: Math.abs(pair.now - gone.old) };
    }),
  );
  const taken = new Set<ColumnPair>();
  for (const { pair, gone, share, distance } of candidates.sort(
    (a, b) => b.share - a.share || a.distance - b.distance,
  )) {
    if (pair.old >= 0 || taken.has(gone) || (share === 0 && distance > 0)) continue;
    pair.old = gone.old;
    pair.change = 'renamed';
    taken.add(gone);
  }
  return pairs.filter((pair) => !taken.has(pair));
}

/** Leads from each of their new items to one of ours that has the same `identity`. */
function twinsOf(
  baseSize: number,
  baseOf: Record<Side, Uint32Array>,
  identity: (side: Side, place: number, after: number) => string,
): Map<number, number> {
  const keepers = new Uint8Array(baseSize);
  for (const side of SIDES) for (const base of baseOf[side]) if (base !== NONE) keepers[base]++;
  const added = (side: Side): [place: number, identity: string][] => {
    const found: [number, string][] = [];
    let after = -1;
    baseOf[side].forEach((base, place) => {
      if (base === NONE) found.push([place, identity(side, place, after)]);
      else if (keepers[base] === SIDES.length) after = base;
    });
    return found;
  };
  const ours = groupBy(added('ours').reverse(), ([, text]) => text);
  const twins = new Map<number, number>();
  for (const [place, text] of added('theirs')) {
    const twin = ours.get(text)?.pop()?.[0];
    if (twin !== undefined) twins.set(place, twin);
  }
  return twins;
}

class Matching {
  readonly columns: Lineup;
  readonly notes: string[] = [];
  /** The columns that both sides have. */
  private readonly shared: { name: string; places: Versions<number> }[];
  private isKeyGiven = false;

  constructor(
    private readonly tables: Versions<Table>,
    private readonly pairs: Record<Side, ColumnPair[]>,
  ) {
    const baseColumns = (side: Side): Uint32Array =>
      Uint32Array.from(
        pairs[side].filter(({ now }) => now >= 0),
        ({ old }) => (old < 0 ? NONE : old),
      );
    const baseOf = { ours: baseColumns('ours'), theirs: baseColumns('theirs') };
    const twins = twinsOf(tables.base.columns.length, baseOf, (side, place) => tables[side].columns[place]);
    this.columns = new Lineup(tables.base.columns.length, baseOf, twins);
    this.shared = Array.from({ length: this.columns.size }, (_, id) => this.columns.placesOf(id))
      .filter(({ ours, theirs }) => ours >= 0 && theirs >= 0)
      .map((places) => ({ name: tables.ours.columns[places.ours], places }));
  }

  private keyNamed(names: readonly string[]): Key {
    const columns = names.map((name) => {
      for (const version of VERSIONS) {
        const place = findColumn(this.tables[version].columns, name);
        const column = this.shared.find(({ places }) => place >= 0 && places[version] === place);
        if (column) return column.places;
      }
      throw new TieError(`Cannot merge by the column "${name}": not both sides have it.`, { code: 'column' });
    });
    return eachVersion((version) => columns.map((places) => places[version]));
  }

  /** Whether a side has numbered its rows anew, so that a number no longer stands for the row that it stood for. */
  private *isRenumbered({ base: [column], ...key }: Key): Work<boolean> {
    const { base } = this.tables;
    if (base.size === 0 || !(yield* countsRows(base, column))) return false;
    for (const side of SIDES) {
      const others = this.pairs[side].filter(({ old }) => old !== column);
      if (!(yield* countsRows(this.tables[side], key[side][0]))) continue;
      const byKey = yield* new SideChanges(base, this.tables[side], this.pairs[side]).match([column]);
      // Two rows with an "id" may as well have exchanged their values.
      const mayBeEdited = this.tables[side].size === base.size && isKeyName(base.columns[column]);
      if (byKey.changed.size === 0 || mayBeEdited) continue;
      const aligned = yield* new SideChanges(base, this.tables[side], others).match([]);
      if (aligned.unchanged > byKey.unchanged) return true;
    }
    return false;
  }

  *findKey(on: readonly string[]): Work<Key | undefined> {
    if (on.length > 0) {
      const key = this.keyNamed(on);
      this.isKeyGiven = (yield* surveyKey(this.tables, key)) !== undefined;
      if (this.isKeyGiven) return key;
      this.notes.push(`The key ${on.join(', ')} does not tell all rows apart, so it was not used.`);
    }
    for (const { key, isLikely } of keyCandidates(this.shared)) {
      const survey = yield* surveyKey(this.tables, key);
      if (survey && (isLikely || !survey.isReplaced) && !(yield* this.isRenumbered(key))) return key;
    }
    return undefined;
  }

  /** A column that counts the rows does not prove a match, whether it is the key that was found or the first of aligned rows. */
  *doubtNumbers(changes: Record<Side, SideChanges>, key: Key | undefined): Work {
    const counter = key ? eachVersion((version) => key[version][0]) : this.shared.at(0)?.places;
    if (this.isKeyGiven || !counter || counter.base < 0) return;
    const { base } = this.tables;
    for (const side of SIDES) {
      if (changes[side].changed.size === 0) continue;
      const table = this.tables[side];
      if (!(yield* countsRows(base, counter.base)) && !(yield* countsRows(table, counter[side]))) continue;
      for (const old of yield* renumberedRows(base, table, changes[side], counter.base))
        changes[side].doubt(old);
    }
  }

  /** Rows that both sides have added are one row if they have one key, or else the same cells in the same place. */
  rowsOf(changes: Record<Side, SideChanges>, key: Key | undefined): Lineup {
    const baseOf = { ours: changes.ours.baseOf, theirs: changes.theirs.baseOf };
    const twins = twinsOf(this.tables.base.size, baseOf, (side, place, after) => {
      const row = this.tables[side].row(place);
      if (key && !isBlank(row)) return textsOf(row, key[side]);
      return `${after} ${textsOf(
        row,
        this.shared.map(({ places }) => places[side]),
      )}`;
    });
    const ourTwins = new Set(twins.values());
    const isTwin = { ours: (row: number) => ourTwins.has(row), theirs: (row: number) => twins.has(row) };
    for (let old = 0; old < this.tables.base.size; old++) {
      if (!changes.ours.hasTouched(old) || !changes.theirs.hasTouched(old)) continue;
      // What looks removed may have been changed past recognition, and then it collides with the other side's change.
      const replacement = (side: Side): ReturnType<SideChanges['replacementOf']> =>
        changes[side].rowOf[old] < 0 ? changes[side].replacementOf(old, isTwin[side]) : undefined;
      const found = { ours: replacement('ours'), theirs: replacement('theirs') };
      for (const side of SIDES) {
        const own = found[side];
        const isPlausible = own && (own.likeness >= REKEYED_LIKENESS || (!key && found[otherSide(side)]));
        if (isPlausible) changes[side].guess(old, own.row);
      }
    }
    return new Lineup(this.tables.base.size, baseOf, twins);
  }
}

export function* matchVersions(tables: Versions<Table>, on: readonly string[]): Work<MatchedVersions> {
  const { base } = tables;
  for (const version of VERSIONS) yield* tables[version].load();
  const refuted = { ours: new Set<number>(), theirs: new Set<number>() };
  const replaced = new Set<number>();
  for (;;) {
    const pairs = {
      ours: yield* pairWithRenamed(base, tables.ours, refuted.ours),
      theirs: yield* pairWithRenamed(base, tables.theirs, refuted.theirs),
    };
    for (const side of SIDES) {
      const isUnrelated = !pairs[side].some(({ old, now }) => old >= 0 && now >= 0);
      if (isUnrelated && base.size > 0)
        throw new TieError(`Cannot merge: ${side} and the base have no column in common.`);
    }
    const matching = new Matching(tables, pairs);
    const key = yield* matching.findKey(on);
    const changes = {
      ours: yield* new SideChanges(base, tables.ours, pairs.ours).match(key?.base ?? []),
      theirs: yield* new SideChanges(base, tables.theirs, pairs.theirs).match(key?.base ?? []),
    };
    let isSettled = true;
    for (const side of SIDES) {
      for (const pair of pairs[side]) {
        if (pair.change !== 'renamed' || (yield* changes[side].bearsOut(pair))) continue;
        refuted[side].add(pair.now);
        replaced.add(pair.old);
        isSettled = false;
      }
    }
    if (!isSettled) continue;
    yield* matching.doubtNumbers(changes, key);
    const { columns, notes } = matching;
    return { columns, rows: matching.rowsOf(changes, key), changes, replaced, key, notes };
  }
}
