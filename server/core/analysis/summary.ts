import type { ColumnSummary, ValueCounts } from '../../../shared/grid-requests';
import { scaleProgress, type Work } from '../../base/work';
import { chunkWork, type ChunkWork } from '../chunks/block';
import type { PortableKinds } from '../chunks/portable-kinds';
import { kindsOf } from '../column-kind';
import { compileQuery } from '../query/compile';
import { parseForTable } from '../query/parse-for-table';
import type { Cell, Row } from '../row';
import type { Table } from '../table';
import { foldCase } from '../values/text';
import { ColumnFigures, eachValue, type figureChunk } from './column-figures';
import { addToBars, emptyHistogram, type recountChunk } from './histogram';
import { checkIndexes, knownRows, sweepRanges } from './ranges';
import { totalRowsToSkip, withTotalRow } from './stats';
import { Tally } from './tally';
import { NO_TOTAL_ROWS } from './total-row';

const TOP_VALUES = 10;
/** In a column with too many values to keep, so many of those that seem commonest are counted exactly. */
const RECOUNTED = 500;
/** Values, and hashes, that are taken in between two yields. */
const VALUE_BATCH = 2000;
const HASH_BATCH = 1 << 16;

function everyRow(table: Table, visit: (row: Row, index: number) => void): Work {
  return sweepRanges(table, knownRows(table), visit, true);
}

/** Counts a column's values, ignoring case, in the rows that `query` keeps. */
export function* countValues(
  table: Table,
  column: number,
  { query = '', contains = '', limit = 500 }: { query?: string; contains?: string; limit?: number },
): Work<ValueCounts> {
  checkIndexes(table, 'column', [column]);
  const kinds = kindsOf(table);
  const keeps = yield* compileQuery(yield* parseForTable(query, kinds), kinds);
  const wanted = foldCase(contains);
  const tally = new Tally(foldCase);
  const pass = (count: (text: string) => void): Work => {
    const visit = wanted ? (text: string) => foldCase(text).includes(wanted) && count(text) : count;
    return everyRow(table, (row) => keeps(row) && eachValue(row.cell(column), visit));
  };
  yield* pass((text) => tally.add(text));
  if (tally.overflowed) yield* pass(tally.recount());
  return tally.commonest(limit);
}

function* addCounts(counts: Iterable<[string, number]>, add: (value: string, count: number) => void): Work {
  let done = 0;
  for (const [value, count] of counts) {
    add(value, count);
    if (++done % VALUE_BATCH === 0) yield;
  }
}

export function* summarize(table: Table, column: number): Work<ColumnSummary> {
  checkIndexes(table, 'column', [column]);
  const kind = yield* scaleProgress(kindsOf(table).of(column), 0, 0);
  const kinds = { columns: table.columns, known: [[column, kind.evidence]] } satisfies PortableKinds;
  const totalRows =
    kind.kind === 'number' ? yield* scaleProgress(totalRowsToSkip(table), 0, 0.1) : NO_TOTAL_ROWS;
  // Workers read one file, which has one total row at most.
  const [skipped = -1] = totalRows.skipped;
  const everyCell = (visit: (cell: Cell) => void, work: ChunkWork): Work => {
    const visitRow = (row: Row, index: number): void => {
      if (!totalRows.skipped.has(index)) visit(row.cell(column));
    };
    return table.sweepInChunks(visitRow, { to: table.endless ? table.size : Infinity, anyOrder: true }, work);
  };

  const figures = new ColumnFigures(kind);
  const tally = new Tally((value) => value.normalize());
  const add = (text: string): unknown => text && tally.add(text);
  const first = everyCell(
    (cell) => {
      figures.add(cell);
      eachValue(cell, add);
    },
    chunkWork<typeof figureChunk>({
      reducer: 'chunk.figures',
      params: (from, rows) => ({
        column,
        kinds,
        rows,
        skipped: skipped - from,
        isOverflowing: tally.overflowed,
      }),
      *take({ extent, totals, values, hashes }) {
        figures.merge(extent, totals);
        yield* addCounts(values, (value, count) => tally.add(value, count));
        for (let at = 0; at < hashes.length; at += HASH_BATCH) {
          tally.addHashes(hashes.subarray(at, at + HASH_BATCH));
          yield;
        }
      },
    }),
  );
  yield* scaleProgress(first, 0.1, 0.6);

  const histogram = emptyHistogram(figures, kind);
  if (!tally.overflowed && figures.extent.plain) {
    const counts = Array.from(tally.counts, ({ value, count }): [string, number] => [value, count]);
    if (histogram) yield* addCounts(counts, (value, count) => addToBars(histogram, value, kind, count));
  } else {
    const values = tally.overflowed ? tally.keepCommonest(RECOUNTED) : [];
    const recount = tally.overflowed ? tally.recount() : () => {};
    const second = everyCell(
      (cell) => {
        eachValue(cell, recount);
        if (histogram) addToBars(histogram, cell, kind);
      },
      chunkWork<typeof recountChunk>({
        reducer: 'chunk.recount',
        params: (from) => ({
          column,
          kinds,
          skipped: skipped - from,
          values,
          histogram: emptyHistogram(figures, kind),
        }),
        *take({ bars = [], counts }) {
          for (const [bar, count] of bars.entries()) histogram!.counts[bar] += count;
          yield* addCounts(counts, recount);
        },
      }),
    );
    yield* scaleProgress(second, 0.6, 1);
  }

  const { measure, reading, note } = kind;
  const { rows, filled } = figures.extent;
  const stats = measure
    ? withTotalRow(table, figures.totals, { totalRows, kind, column })
    : { count: filled };
  return {
    kind: kind.kind,
    reading,
    note,
    rows,
    empty: rows - stats.count,
    ...stats,
    ...tally.commonest(TOP_VALUES),
    histogram,
  };
}
