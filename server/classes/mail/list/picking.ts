import { stretch, type Work } from '../../../base/work';
import type { Table } from '../../../core/table';
import { MboxTable } from '../table/table';
import { type Listing, MessageList } from './message-list';

export interface Pick {
  rows?: number[];
  query?: string;
  threads?: boolean;
  numbering?: number;
}

/** A finished list, which no longer follows its folder. */
function* listOnce(scope: Table, listing: Listing): Work<MessageList> {
  const list = new MessageList(scope, listing);
  try {
    yield* list.load();
    return list;
  } finally {
    list.close();
  }
}

/** With the rest of every thread that `takes` says yes to. */
function withThreads(
  { arrangement }: MessageList,
  rows: Set<number>,
  takes: (place: number) => boolean,
): Set<number> {
  for (let place = 0, thread; place < arrangement.rows.length; place += thread.length) {
    thread = arrangement.thread(place);
    if (thread.length > 1 && takes(place)) for (const row of thread) rows.add(row);
  }
  return rows;
}

/** The rows of the folder behind `table` that are meant, in the file's order. */
export function* pickRows(table: Table, { rows, query, threads, numbering }: Pick): Work<Uint32Array> {
  const folder = MboxTable.behind(table);
  const seen = numbering ?? folder.numbering;
  const list = table instanceof MessageList ? table : undefined;
  let picked: Iterable<number>;
  if (rows) {
    yield* folder.load(rows.reduce((most, row) => Math.max(most, row + 1), 0));
    folder.checkNumbering(seen);
    for (const row of rows) folder.checkedRow(row);
    const given = new Set(rows);
    const folded = (place: number): boolean =>
      list !== undefined && list.arrangement.isFolded(place) && given.has(list.arrangement.rows[place]);
    picked = list ? withThreads(list, given, folded) : given;
  } else if (list) {
    yield* list.load();
    picked = list.arrangement.rows;
  } else picked = (yield* listOnce(table, { query })).arrangement.rows;
  if (threads) {
    const given = new Set(picked);
    const all = yield* stretch(listOnce(folder, { threads: true }), 0, 1);
    picked = withThreads(all, given, (place) => all.arrangement.thread(place).some((row) => given.has(row)));
  }
  folder.checkNumbering(seen);
  return Uint32Array.from(picked).sort();
}
