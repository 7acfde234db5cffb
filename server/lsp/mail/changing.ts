import { isDeepStrictEqual } from 'node:util';
import type { MailChange } from '../../../shared/mail-requests';
import { rowsFrom } from '../../base/change';
import { NumberList } from '../../base/number-list';
import { transact } from '../../base/transaction';
import { scaleProgress, type Work } from '../../base/work';
import type { Table } from '../../core/table';
import { affects, checkChange, DELETE, rewritesFor } from '../../mail/edit/changes';
import { checkNotSource, exportMessages, saveAttachments } from '../../mail/export/export';
import { fileOf } from '../../mail/folders/folder-kinds';
import { openFolder } from '../../mail/folders/open';
import { membersOf } from '../../mail/list/found-messages';
import { MessageList } from '../../mail/list/message-list';
import { inListOrder, pickRows } from '../../mail/list/picking';
import { unmetConditions } from '../../mail/search/attachment-filter';
import { FLAGS } from '../../mail/summary/flags';
import { copiesToDelete } from '../../mail/table/best-copies';
import { type Clearing, clearingOf, markDuplicates } from '../../mail/table/clearing';
import { findDuplicates } from '../../mail/table/duplicates';
import { MailFolder, type PreparedEdit } from '../../mail/table/folder';
import { takesMark } from '../../mail/table/removal';
import type { Routes } from '../routes';
import { pathOf } from '../uris';
import { pickedRows } from './picked';
import { attachmentsToStrip, previewOf } from './preview';
import { makeStep } from './step';

/** Finding out may mean reading every message, which must not happen inside the edit. */
function* affected(folder: MailFolder, rows: Uint32Array, change: MailChange): Work<Uint32Array> {
  const rewriteOf = yield* rewritesFor(change, folder);
  const removes = change.kind === 'mark' ? change.flags.deleted : undefined;
  const found = new NumberList();
  for (const [at, index] of rows.entries()) {
    const row = folder.row(index);
    if ((removes !== undefined && takesMark(row.removal, removes)) || affects(rewriteOf(row), row))
      found.push(index);
    if (change.kind !== 'mark' || at % 1024 === 1023) yield at / rows.length;
  }
  return found.all;
}

/** How many of the rows one may not expect in an export. A count of none is left out. */
function* countDoubtful(folder: MailFolder, rows: Uint32Array): Work<{ deleted?: number; damaged?: number }> {
  const { numbering } = folder;
  let [deleted, damaged] = [0, 0];
  for (const index of rows) {
    const row = folder.row(index);
    if (row.flags & FLAGS.deleted) deleted++;
    if (row.damage.length > 0) damaged++;
    yield;
    folder.checkNumbering(numbering);
  }
  return { deleted: deleted || undefined, damaged: damaged || undefined };
}

/** Only messages of the selection go, although the copy that stays may lie outside it. */
function* clearingIn(table: Table, copies: Work<Uint32Array>): Work<Clearing> {
  const folder = MailFolder.behind(table);
  const members = yield* membersOf(table instanceof MessageList ? table.scope : table, folder);
  const { numbering } = folder;
  const found = yield* copies;
  folder.checkNumbering(numbering);
  return yield* clearingOf(folder, members ? found.filter((row) => members[row] === 1) : found);
}

function* prepareImport(path: string, target: MailFolder): Work<PreparedEdit> {
  checkNotSource(target, fileOf(path));
  const table = openFolder(path);
  try {
    const rows = yield* scaleProgress(pickRows(table, {}), 0, 0.2);
    return yield* scaleProgress(target.prepare(table.parsedMessages(rows)), 0.2, 1);
  } finally {
    table.close();
  }
}

/** The requests that change a folder, or write its messages elsewhere. */
export function routeChanging(routes: Routes): void {
  const { ties } = routes;
  const folderAt = (id: number): MailFolder => MailFolder.behind(ties.table(id));

  /** The last preview of duplicates in each mailbox. Deleting some of its rows is clearing them. */
  const previews = new WeakMap<MailFolder, { numbering: number; clearing: Clearing }>();

  routes.work('ties/mail/readOnly', function* (params) {
    const folder = folderAt(params.id);
    const readOnly = ties.get(params.id).info().readOnly ?? folder.readOnly;
    if (readOnly !== undefined) return { readOnly };
    const rows = yield* pickedRows(ties, params);
    const isEach = rows.length > 0 && rows.every((row) => folder.row(row).readOnly !== undefined);
    return { readOnly: isEach ? folder.row(rows[0]).readOnly : undefined };
  });
  routes.work('ties/mail/change', (params) => {
    const change = checkChange(params.change, folderAt(params.id).name);
    return makeStep(ties, { id: params.id, label: params.label ?? 'Change Messages' }, function* (folder) {
      folder.checkWritable();
      const rows = yield* affected(folder, yield* pickedRows(ties, params), change);
      const preview = params.exact && isDeepStrictEqual(change, DELETE) ? previews.get(folder) : undefined;
      if (preview?.numbering === folder.numbering && rows.every((row) => preview.clearing.has(row))) {
        previews.delete(folder);
        return { count: rows.length, make: () => markDuplicates(folder, rows, preview.clearing) };
      }
      return { count: rows.length, make: () => folder.apply({ op: 'change', ...rowsFrom(rows), change }) };
    });
  });
  routes.work('ties/mail/duplicates', ({ id }) =>
    makeStep(ties, { id, label: 'Delete Duplicates' }, function* (folder) {
      folder.checkWritable();
      const clearing = yield* clearingIn(ties.table(id), findDuplicates(folder));
      const rows = Uint32Array.from(clearing.keys());
      return { count: rows.length, make: () => markDuplicates(folder, rows, clearing) };
    }),
  );
  routes.work('ties/mail/previewDuplicates', ({ id }) => {
    const folder = folderAt(id);
    function* find(): Work<Uint32Array> {
      const clearing = yield* clearingIn(ties.table(id), findDuplicates(folder, copiesToDelete));
      previews.set(folder, { numbering: folder.numbering, clearing });
      return Uint32Array.from(clearing.keys());
    }
    return previewOf(folder, find());
  });
  routes.work('ties/mail/previewStrip', function* (params) {
    const folder = folderAt(params.id);
    const rows = yield* pickedRows(ties, params);
    const strip = { kind: 'strip', matching: params.matching, inline: params.inline } as const;
    const unmetBy = yield* unmetConditions(params.matching ?? '', folder);
    return yield* previewOf(folder, affected(folder, rows, strip), (row) =>
      attachmentsToStrip(row, { ...strip, unmet: unmetBy(row) }),
    );
  });
  routes.work('ties/mail/import', function* ({ id, uri }) {
    const paths = [uri].flat().map(pathOf);
    const lists: PreparedEdit[] = [];
    yield* ties.change(id, function* (table) {
      const folder = MailFolder.behind(table);
      for (const [at, path] of paths.entries())
        lists.push(
          yield* scaleProgress(prepareImport(path, folder), at / paths.length, (at + 1) / paths.length),
        );
      yield* folder.history?.idle() ?? [];
      transact('Import Messages', () => lists.forEach((list) => list.make()));
    });
    return { count: lists.reduce((sum, { count }) => sum + count, 0) };
  });
  routes.work('ties/mail/export', function* (params) {
    const folder = folderAt(params.id);
    const picked = yield* pickedRows(ties, params);
    const table = ties.table(params.id);
    const listed = table instanceof MessageList && !params.threads ? inListOrder(table, picked) : undefined;
    const doubtful = yield* countDoubtful(folder, picked);
    const count = yield* exportMessages(folder, listed ?? picked, params.format, {
      path: pathOf(params.uri),
      isOrdered: listed !== undefined,
      mergesCopies: table instanceof MessageList && table.listing.once,
    });
    return { count, ...doubtful };
  });
  routes.work('ties/mail/saveAttachments', function* (params) {
    const rows = yield* pickedRows(ties, params);
    return { count: yield* saveAttachments(folderAt(params.id), rows, pathOf(params.uri), params.matching) };
  });
}
