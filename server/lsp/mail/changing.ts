import { rowsFrom } from '../../base/change';
import { stretch, type Work } from '../../base/work';
import { checkElsewhere, exportMessages, saveAttachments } from '../../classes/mail/export/export';
import { deliver } from '../../classes/mail/folders/deliver';
import { MboxOptions, openFolder } from '../../classes/mail/folders/options';
import { fileOf, thunderbirdIndex } from '../../classes/mail/folders/places';
import { pickRows } from '../../classes/mail/list/picking';
import { affects, checkChange, type MailChange, rewriteFor } from '../../classes/mail/table/changes';
import { findDuplicates } from '../../classes/mail/table/duplicates';
import { MboxTable } from '../../classes/mail/table/table';
import { NumberList } from '../../core/number-list';
import type { Bytes } from '../../storage/bytes';
import type { Routes } from '../routes';
import { pathOf } from '../ties/lease';

const DELETE: MailChange = { kind: 'mark', flags: { deleted: true } };

/** Finding out may mean reading every message, which must not happen inside the edit. */
function* affected(folder: MboxTable, rows: Uint32Array, change: MailChange): Work<Uint32Array> {
  const rewrite = rewriteFor(change);
  const dooms = change.kind === 'mark' ? change.flags.deleted : undefined;
  const found = new NumberList();
  for (const [at, index] of rows.entries()) {
    const row = folder.row(index);
    if (Boolean(row.entry.doomed) !== (dooms ?? Boolean(row.entry.doomed)) || affects(rewrite, row))
      found.push(index);
    if (change.kind !== 'mark' || at % 1024 === 1023) yield at / rows.length;
  }
  return found.all;
}

function* recordsOf(path: string, target: MboxTable): Work<Bytes[]> {
  checkElsewhere(target, fileOf(path));
  const { table, close } = openFolder(MboxOptions.parse({ file: path }));
  try {
    const rows = yield* stretch(pickRows(table, {}), 0, 0.2);
    return yield* stretch(target.prepare(table.letters(rows)), 0.2, 1);
  } finally {
    close();
  }
}

/** The requests that change a folder, or write its messages elsewhere. */
export function routeChanging(routes: Routes): void {
  const { ties } = routes;
  const folderAt = (id: number): MboxTable => MboxTable.behind(ties.table(id));

  /** Makes one step of a change to the rows that `find` gives. No save or other edit comes in between. */
  function* change(
    id: number,
    given: MailChange,
    label: string,
    find: (folder: MboxTable) => Work<Uint32Array>,
  ): Work<{ count: number }> {
    let count = 0;
    yield* ties.change(id, function* (table) {
      const folder = MboxTable.behind(table);
      folder.checkWritable();
      folder.poll();
      const { numbering } = folder;
      const rows = yield* find(folder);
      yield* folder.history.idle();
      folder.checkNumbering(numbering);
      folder.edit([{ op: 'change', ...rowsFrom(rows), change: given }], label);
      count = rows.length;
    });
    return { count };
  }

  routes.work('ties/mail/change', (params) => {
    const given = checkChange(params.change, folderAt(params.id).name);
    return change(params.id, given, params.label ?? 'Change Messages', function* (folder) {
      return yield* affected(folder, yield* pickRows(ties.table(params.id), params), given);
    });
  });
  routes.work('ties/mail/duplicates', ({ id }) => change(id, DELETE, 'Delete Duplicates', findDuplicates));
  routes.work('ties/mail/pending', function* ({ id }) {
    const folder = ties.table(id).base;
    if (!(folder instanceof MboxTable)) return { removes: 0 };
    return { removes: (yield* folder.doomed()).length, index: thunderbirdIndex(folder.name) };
  });
  routes.work('ties/mail/copy', function* (params) {
    const file = pathOf(params.uri);
    function* copy(folder: MboxTable): Work<Uint32Array> {
      checkElsewhere(folder, fileOf(file));
      const rows = yield* pickRows(ties.table(params.id), params);
      yield* deliver(folder.letters(rows), MboxOptions.parse({ file, create: true }));
      return rows;
    }
    if (params.move) return yield* change(params.id, DELETE, 'Move Messages', copy);
    return { count: (yield* copy(folderAt(params.id))).length };
  });
  routes.work('ties/mail/import', function* ({ id, uri }) {
    const paths = [uri].flat().map(pathOf);
    const lists: Bytes[][] = [];
    yield* ties.change(id, function* (table) {
      const folder = MboxTable.behind(table);
      for (const [at, path] of paths.entries())
        lists.push(yield* stretch(recordsOf(path, folder), at / paths.length, (at + 1) / paths.length));
      yield* folder.history.idle();
      folder.history.transact('Import Messages', () => folder.add(lists.flat()));
    });
    return { count: lists.flat().length };
  });
  routes.work('ties/mail/export', function* (params) {
    const rows = yield* pickRows(ties.table(params.id), params);
    return { count: yield* exportMessages(folderAt(params.id), rows, params.format, pathOf(params.uri)) };
  });
  routes.work('ties/mail/saveAttachments', function* (params) {
    const rows = yield* pickRows(ties.table(params.id), params);
    return { count: yield* saveAttachments(folderAt(params.id), rows, pathOf(params.uri)) };
  });
}
