import { URI } from 'vscode-uri';
import { TieError } from '../../base/errors';
import { copyTable, exportTable } from '../../classes/export/export';
import { countCells, findCell, findEdge, planReplacement } from '../../core/analysis/find';
import { statsOf } from '../../core/analysis/stats';
import { countValues, summarize } from '../../core/analysis/summary';
import type { Table } from '../../core/table';
import type { Routes } from '../routes';

export function routeGrid(routes: Routes): void {
  const table = (id: number): Table => routes.ties.table(id);

  routes.work('ties/export', function* ({ id, uri, format, rows, columns }) {
    const { scheme, fsPath } = URI.parse(uri);
    if (scheme !== 'file') throw new TieError(`Cannot export to ${uri}: it is not on a disk.`);
    return { rows: yield* exportTable(table(id), fsPath, { format, rows, columns }) };
  });
  routes.work('ties/copy', ({ id, ...extract }) => copyTable(table(id), extract));

  routes.work('ties/find', function* ({ id, from, backward, ...searching }) {
    return (yield* findCell(table(id), searching, from, backward)) ?? null;
  });
  routes.work('ties/count', function* ({ id, ...searching }) {
    return { cells: yield* countCells(table(id), searching) };
  });
  routes.work('ties/replace', function* ({ id, search, columns, replacement, rows: range }) {
    const { rows, cells } = yield* planReplacement(table(id), { search, columns }, replacement, range);
    const edits = cells ? [{ op: 'replace' as const, ...rows, columns, search, replacement }] : [];
    return { cells, tie: yield* routes.ties.edit(id, edits, 'Replace') };
  });
  routes.work('ties/edge', function* ({ id, from, backward }) {
    return { row: yield* findEdge(table(id), from, backward) };
  });

  routes.work('ties/stats', ({ id, areas }) => statsOf(table(id), areas));
  routes.work('ties/values', ({ id, column, ...options }) => countValues(table(id), column, options));
  routes.work('ties/summary', ({ id, column }) => summarize(table(id), column));
}
