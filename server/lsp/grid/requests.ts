import { URI } from 'vscode-uri';
import { TieError } from '../../base/errors';
import { scaleProgress, type Work } from '../../base/work';
import { describeColumns } from '../../core/analysis/describe';
import { countCells, findCell, findEdge, planReplacement } from '../../core/analysis/find';
import { statsOf } from '../../core/analysis/stats';
import { countValues, summarize } from '../../core/analysis/summary';
import { readingsIn } from '../../core/cleaning/copied-cells';
import { furtherColumnsOf } from '../../core/further-columns';
import { summarized } from '../../core/notes';
import { explainQuery } from '../../core/query/explain';
import { narrowQuery, splitPicked } from '../../core/query/narrow';
import { sourceFilesOf } from '../../core/source-files';
import type { Table } from '../../core/table';
import { ColumnTypes } from '../../core/types/column-types';
import { copyTable, exportTable } from '../../formats/export/export';
import { TextTable } from '../../formats/text-table';
import { columnNamesOf } from '../../sql/table-feed';
import { DiffTable } from '../../views/diff/diff-table';
import { changedColumns, WithOldValues } from '../../views/diff/with-old-values';
import type { Routes } from '../routes';
import { currentRows } from '../ties/current-rows';

/** The grid shows a comparison's old values beside the new ones, so an export has them too. */
function* asShown(
  table: Table,
  columns?: number[],
  oldColumns = false,
): Work<{ table: Table; columns?: number[] }> {
  if (!(table.base instanceof DiffTable)) return { table, columns };
  yield* scaleProgress(table.load(), 0, 0);
  const changed = oldColumns ? yield* scaleProgress(changedColumns(table), 0, 0) : undefined;
  const apart = changed?.filter((column) => columns?.includes(column) ?? true);
  const withOld = new WithOldValues(table, apart);
  const added = [...withOld.columns.keys()].slice(table.columns.length);
  return { table: withOld, columns: columns && [...columns, ...added] };
}

export function routeGrid(routes: Routes): void {
  const table = (id: number): Table => routes.ties.table(id);

  routes.work('ties/export', function* ({ id, uri, format, columns, oldColumns, ...part }) {
    const { scheme, fsPath } = URI.parse(uri);
    if (scheme !== 'file') throw new TieError(`Cannot export to ${uri}: it is not on a disk.`);
    const rows = yield* currentRows(routes.ties.get(id), part);
    const sourceFiles = sourceFilesOf(routes.ties.get(id).tie);
    const shown = yield* asShown(table(id), columns, oldColumns);
    const exported = yield* exportTable(
      shown.table,
      fsPath,
      { format, rows, columns: shown.columns },
      sourceFiles,
    );
    const problems = [...routes.ties.get(id).notes, ...exported.notes];
    const notes = summarized(table(id).name, problems).map(({ message }) => message);
    return { rows: exported.rows, ...(notes.length > 0 && { notes }) };
  });
  routes.work('ties/copy', function* ({ id, ...extract }) {
    const rows = yield* currentRows(routes.ties.get(id), extract);
    const copied = yield* copyTable(table(id), { ...extract, rows });
    const isForPasting = extract.format === 'tsv';
    return {
      ...copied,
      readings: isForPasting ? yield* readingsIn(table(id), rows, extract.columns) : undefined,
    };
  });

  routes.work('ties/find', function* ({ id, from, backward, ...searching }) {
    return (yield* findCell(table(id), searching, from, backward)) ?? null;
  });
  routes.work('ties/count', function* ({ id, ...searching }) {
    return { cells: yield* countCells(table(id), searching) };
  });
  routes.work('ties/replace', function* ({ id, search, columns, replacement, rows: given, revision }) {
    const tie = routes.ties.get(id);
    const range = (yield* currentRows(tie, { rows: given && [given], revision }))?.[0];
    const planned = tie.revision;
    const { rows, cells } = yield* planReplacement(table(id), { search, columns }, replacement, range);
    const edits = cells ? [{ op: 'replace' as const, ...rows, columns, search, replacement }] : [];
    const followed = revision !== undefined && revision < tie.moves.latest;
    const made = yield* routes.ties.edit(id, edits, 'Replace', planned);
    return { cells, tie: followed ? { ...made, followed } : made };
  });
  routes.work('ties/edge', function* ({ id, from, backward }) {
    return { row: yield* findEdge(table(id), from, backward) };
  });

  routes.work('ties/stats', ({ id, areas }) => statsOf(table(id), areas));
  routes.work('ties/values', ({ id, column, ...options }) => countValues(table(id), column, options));
  routes.work('ties/describe', function* ({ id, columns }) {
    return {
      columns: yield* describeColumns(table(id), columns),
      furtherColumns: furtherColumnsOf(table(id)),
    };
  });
  routes.work('ties/sqlColumns', function* ({ id }) {
    yield* table(id).loadColumns();
    return { columns: [...columnNamesOf(table(id)), ...furtherColumnsOf(table(id))] };
  });
  routes.work('ties/summary', ({ id, column }) => summarize(table(id), column));
  routes.work('ties/explain', ({ id, query, why }) => explainQuery(query, new ColumnTypes(table(id)), why));
  routes.work('ties/picked', ({ id, query, column }) =>
    splitPicked(query, column, new ColumnTypes(table(id))),
  );
  routes.work('ties/narrow', function* ({ id, query, ...condition }) {
    return { query: yield* narrowQuery(query, condition, new ColumnTypes(table(id))) };
  });

  routes.work('ties/encodings', ({ id }) => {
    const { base } = table(id);
    if (!(base instanceof TextTable)) throw new TieError(`${base.name} has no encoding to choose.`);
    return base.encodingPreviews();
  });
}
