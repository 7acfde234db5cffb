import type { Work } from '../../base/work';
import type { ColumnReading } from '../column-reading';
import type { Table } from '../table';
import { parseDate } from '../values/dates';
import { parseNumber } from '../values/numbers';
import type { ColumnKind } from './kind';
import { type FindDoubts, SourceSpellings } from './source-spellings';

/** Whether one source shows how to read another, whose own values leave that open. */
function settles(one: ColumnKind, open: ColumnKind): boolean {
  const key = open.guessed;
  return (
    key !== undefined &&
    !one.guessed &&
    one.continental === open.continental &&
    one.reading[key] !== undefined
  );
}

/**
 * The way in which each source spells a column, if its values show that it matters. What one has settled holds for
 * those of the same dialect that leave it open, as for a month's statement that ends before the 13th.
 */
function waysOf<Key extends 'decimal' | 'order'>(kinds: ColumnKind[], key: Key): ColumnReading[Key][] {
  return kinds.map((kind) => {
    if (kind.guessed !== key) return kind.reading[key];
    const alike = kinds.filter((other) => settles(other, kind));
    const settled = new Set(alike.flatMap(({ reading }) => reading[key] ?? []));
    return settled.size === 1 ? ([...settled][0] as ColumnReading[Key]) : kind.reading[key];
  });
}

/** The kind of a column that unites several, each of whose values is read as its own source spells it. `kinds` are theirs. */
export function* unitedKind(
  table: Table,
  column: number,
  kinds: ColumnKind[],
  survey: (reading: ColumnReading) => Work<ColumnKind>,
): Work<ColumnKind> {
  const sources = table.columnSources(column);
  const [decimals, orders] = [waysOf(kinds, 'decimal'), waysOf(kinds, 'order')];
  const agreed = <Way>(ways: (Way | undefined)[]): Way | undefined => {
    const isSettled = kinds.some(({ guessed }, at) => !guessed && ways[at]);
    return isSettled && new Set(ways.filter(Boolean)).size === 1 ? ways.find(Boolean) : undefined;
  };
  const [decimal, order] = [agreed(decimals), agreed(orders)];
  const kind = yield* survey({
    ...(kinds.every(({ onlyText }) => onlyText) && { as: 'text' }),
    ...(decimal && { decimal }),
    ...(order && { order }),
  });

  function* readBySource<Way>(
    ways: (Way | undefined)[],
    styleOf: (kind: ColumnKind) => { strict?: boolean; bySource?: (doubtful: string) => Way | undefined },
    findDoubts: FindDoubts,
  ): Work {
    const isUniform = new Set(ways.filter(Boolean)).size < 2 && !kinds.some((one) => styleOf(one).bySource);
    if (isUniform || table.endless) return;
    const spelled = sources.map((source, at) => ({
      ...source,
      wayOf: styleOf(kinds[at]).bySource ?? ((): Way | undefined => ways[at] ?? ways.find(Boolean)),
    }));
    const spellings = new SourceSpellings(table, spelled, findDoubts);
    yield* spellings.load();
    Object.assign(styleOf(kind), { bySource: spellings.wayOf, strict: false });
    const { shared } = spellings;
    const guess = kinds.find((one) => one.note && !kinds.some((other) => settles(other, one)));
    kind.sourcesNote = shared
      ? `Column "${table.columns[column]}": its sources spell it in different ways, and values such as ${shared} stand in several, so those are left out. Rewrite the column in one of the files.`
      : guess?.note;
  }
  if (kind.kind === 'number')
    yield* readBySource(
      decimals,
      (one) => one.numberStyle,
      (text, bySource) => parseNumber(text, { decimal: '.', bySource }),
    );
  if (kind.kind === 'date')
    yield* readBySource(
      orders,
      (one) => one.dateStyle,
      (text, bySource) => parseDate(text, { order: 'day', bySource }),
    );
  return kind;
}
