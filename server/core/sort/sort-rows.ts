/** Sorts any number of rows: in runs, which workers make where they can, and which are then merged. */
import type { SortKey } from '../../../shared/table';
import { NumberList } from '../../base/number-list';
import { finish, scaleProgress, type Work } from '../../base/work';
import { withTransferList } from '../../base/workers/channel';
import { chunkWork, type RowBlock } from '../chunks/block';
import { blockFilter, type PortableFilter, portableFilter } from '../chunks/filter';
import { revivedKinds } from '../chunks/portable-kinds';
import type { ColumnKinds } from '../column-kind';
import type { Row } from '../row';
import { SortedRuns, sorting, type Spill } from './merge-runs';
import { RowSorter } from './row-sorter';

/** Inside a worker, each chunk's run is packed here before it is copied out at its size. */
let spare: Int32Array | undefined;

export function sortChunk(
  blocks: Iterable<RowBlock>,
  { filter, sort }: { filter: PortableFilter; sort: readonly SortKey[] },
): { words: Int32Array; rows: number } {
  const marksOf = blockFilter(filter);
  const sorter = finish(RowSorter.for(sort, revivedKinds(filter.kinds)));
  const rows = new NumberList();
  for (const block of blocks) sorter.addBlock(block, marksOf(block), rows);
  const run = finish(sorter.run(rows.all, spare));
  spare = new Int32Array(run.buffer);
  const words = run.slice();
  return withTransferList({ words, rows: rows.size }, [words.buffer]);
}

/** Gives the rows of `kinds.table` that `keeps` lets through, in order, and the number of rows that it looked at. */
export function* sortRows(
  kinds: ColumnKinds,
  keeps: (row: Row, index: number) => boolean,
  sort: readonly SortKey[],
  spill: Spill,
): Work<{ order: Uint32Array; swept: number }> {
  const { table } = kinds;
  const runs = new SortedRuns(spill);
  let sorter = yield* scaleProgress(RowSorter.for(sort, kinds), 0, 0);
  let rows = new NumberList();
  // More rows may be appended while these are put in order.
  let swept = 0;
  function* endRun(): Work {
    const [full, { all }] = [sorter, rows];
    if (all.length === 0) return;
    rows = new NumberList();
    sorter = yield* RowSorter.for(sort, kinds);
    const run = yield* full.run(all);
    yield* runs.add(run.slice(), all.length, 0);
  }
  const visit = (row: Row, index: number): void => {
    swept = index + 1;
    if (!keeps(row, index)) return;
    rows.push(index);
    sorter.add(row);
  };
  const filter = portableFilter(keeps, kinds);
  const work =
    filter &&
    chunkWork<typeof sortChunk>({
      reducer: 'chunk.sort',
      params: () => ({ filter, sort }),
      *take(run, from, count) {
        swept = from + count;
        yield* endRun();
        yield* runs.add(run.words, run.rows, from);
      },
    });
  try {
    let progress = 0;
    for (const step of scaleProgress(table.sweepInChunks(visit, {}, work), 0, 0.8)) {
      if (typeof step === 'number') progress = step;
      yield step;
      if (rows.size >= sorting.runRows) yield* scaleProgress(endRun(), progress, progress);
    }
    if (runs.isEmpty) {
      const order = yield* scaleProgress(sorter.order(), 0.8, 1);
      return { order: order.map((at) => rows.items[at]), swept };
    }
    yield* scaleProgress(endRun(), 0.8, 0.8);
    return { order: yield* scaleProgress(runs.merge(), 0.8, 1), swept };
  } finally {
    spill.close();
  }
}
