/** Finds the rows that a matching may have taken for each other, because it went by a column that only counts them. */
import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import { KeyIndex, NONE } from '../../core/analysis/key-index';
import { textOf } from '../../core/row';
import type { Table } from '../../core/table';
import type { SideChanges } from './side-changes';

/** What a row can be found by: all its cells together, and each that its `match` in the other version lacks. */
function cluesOf(texts: string[], match: string[]): string[] {
  const own = texts.flatMap((text, at) => (text === '' || text === match[at] ? [] : `${at} ${text}`));
  return [JSON.stringify(texts), ...own];
}

function sharedCells(texts: string[], others: string[]): number {
  return texts.filter((text, at) => text !== '' && text === others[at]).length;
}

/**
 * Where a row of the base and a row of the side have more in common than either has with its match, it gives the base's
 * numbers of both. The base's column `counter` is not compared.
 */
export function* renumberedRows(
  base: Table,
  side: Table,
  changes: SideChanges,
  counter: number,
): Work<number[]> {
  const { baseOf, rowOf, changed, comparer } = changes;
  const pairs = comparer.common.filter(({ old }) => old !== counter);
  const textsIn = (table: Table, row: number, place: 'old' | 'now'): string[] => {
    if (row < 0 || row === NONE) return [];
    const cells = table.row(row).cells();
    return pairs.map((pair) => textOf(cells[pair[place]] ?? null));
  };
  const clues = new KeyIndex();
  const rowOfClue = new NumberList();
  for (const [row, old] of baseOf.entries()) {
    if (old !== NONE && !changed.has(old)) continue;
    for (const clue of cluesOf(textsIn(side, row, 'now'), textsIn(base, old, 'old')))
      if (clues.idOf(clue, true) === rowOfClue.size) rowOfClue.push(row);
    yield;
  }
  const found: number[] = [];
  for (let old = 0; old < base.size; old++) {
    if (!changes.hasTouched(old)) continue;
    const texts = textsIn(base, old, 'old');
    const match = textsIn(side, rowOf[old], 'now');
    const ids = cluesOf(texts, match).map((clue) => clues.idOf(clue, false));
    for (const row of new Set(ids.filter((id) => id !== NONE).map((id) => rowOfClue.items[id]))) {
      const rival = textsIn(side, row, 'now');
      const shared = sharedCells(texts, rival);
      if (shared <= sharedCells(texts, match)) continue;
      if (shared > sharedCells(rival, textsIn(base, baseOf[row], 'old'))) found.push(old, baseOf[row]);
    }
    yield;
  }
  return found.filter((old) => old !== NONE);
}
