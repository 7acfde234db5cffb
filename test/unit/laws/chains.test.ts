/** What holds for every chain of views, on random tables in mixed spellings. TIES_SEED tries other tables. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { GroupBy, notesOf, tied } from '../../../server';
import { finish } from '../../../server/base/work';
import { chartOf } from '../../../server/core/analysis/chart';
import { writeColumn } from '../../../server/core/cleaning/write-column';
import { exportTable } from '../../../server/formats/export/export';
import { applyEdits } from '../../../server/core/editing';
import {
  CELLS,
  chain,
  figures,
  FIGURES_IN_SQL,
  type Files,
  RATES,
  sale,
  type Sale,
  sales,
  spelling,
  steps,
  textIn,
  Trial,
} from '../../support/chains';
import { scratchFolder } from '../../support/scratch';
import { lines } from '../../support/tables';
import { trials } from '../../support/trials';

const TRIALS = trials({ seed: 1, numRuns: 120 });
const inputs = (rows = sales) =>
  fc.record({ first: fc.tuple(spelling, rows), second: fc.tuple(spelling, rows), names: steps });
const tableOf = (value: object) => tied(value)!.table;

function filesFor({ first, second }, trial: Trial): Files {
  const [one, other] = [first, second].map(([name, rows]) => trial.file(name, textIn(name, rows)));
  return { first: one, second: other, rates: trial.file('rates.csv', RATES) };
}

/** Saves the file, and opens a copy of it that shares nothing with it. */
function copyOf(file: object, trial: Trial): object {
  tied(file)!.save();
  const { name } = tableOf(file);
  return trial.file(basename(name), readFileSync(name));
}

describe('a chain of views', () => {
  it("has DuckDB's figures, however its files are spelled", async () => {
    const database = await (await DuckDBInstance.create()).connect();
    const table = (rows: Sale[]): string => {
      const values = rows.map(
        ({ city, day, amount }) => `('${city}', DATE '${day}', ${amount || null}::DECIMAL(18, 3))`,
      );
      return `(FROM (VALUES ${values.join()}) AS t(city, day, amount))`;
    };
    const rates = "(FROM (VALUES ('Oslo', 1.125), ('Lima', 2.5), ('Rome', 3), ('Rome', 4)) AS t(city, rate))";
    const check = async (given): Promise<void> => {
      using trial = new Trial();
      const link = chain(given.names, trial, filesFor(given, trial));
      const tables = `first AS ${table(given.first[1])}, second AS ${table(given.second[1])}, rates AS ${rates}`;
      const theirs = await database.runAndReadAll(
        `WITH ${tables} SELECT ${FIGURES_IN_SQL} FROM (${link.sql}) GROUP BY ALL`,
      );
      assert.deepEqual(
        figures(link, trial),
        theirs
          .getRowsJson()
          .map((row) => row.join('|'))
          .sort(),
      );
    };
    await fc.assert(fc.asyncProperty(inputs(), check), TRIALS);
  });

  it('has the same figures once it is exported and opened again', () => {
    const ENDINGS = {
      csv: 'csv',
      tsv: 'tsv',
      jsonl: 'jsonl',
      fieldvals: 'fv',
      xlsx: 'xlsx',
      parquet: 'parquet',
    } as const;
    const check = (given, format: keyof typeof ENDINGS): void => {
      using trial = new Trial();
      const link = chain(given.names, trial, filesFor(given, trial));
      const wanted = figures(link, trial);
      fc.pre(wanted.length > 0);
      const path = join(scratchFolder({}), `out.${ENDINGS[format]}`);
      finish(exportTable(tableOf(link.view), path, { format }));
      assert.deepEqual(figures({ ...link, view: trial.open(path) }, trial), wanted);
    };
    fc.assert(fc.property(inputs(), fc.constantFrom(...Object.keys(ENDINGS)), check), TRIALS);
  });

  it('equals a fresh one after its files have been edited', () => {
    const edit = fc.record({
      file: fc.constantFrom('first', 'first', 'second'),
      op: fc.constantFrom('store', 'insert', 'remove'),
      place: fc.nat(),
      column: fc.nat(2),
      row: sale,
    });
    const shown = (view: object) => [
      lines(view),
      notesOf(view).map(({ message }) => message.replace(/\S*[\\/](?=\w+\.)/g, '')),
    ];
    const check = (given, edits, added: number | null): void => {
      using trial = new Trial();
      const files = filesFor(given, trial);
      const { view } = chain(given.names, trial, files);
      for (const { file, op, place, column, row } of edits) {
        shown(view);
        const table = tableOf(files[file]);
        const cells = CELLS[given[file][0]](row);
        finish(table.load());
        if (op === 'insert')
          applyEdits(table, [{ op: 'splice', row: place % (table.size + 1), remove: 0, rows: [cells] }]);
        else if (op === 'store')
          applyEdits(table, [{ op, row: place % table.size, column, value: cells[column] }]);
        else if (table.size > 1) applyEdits(table, [{ op: 'delete', row: place % table.size }]);
      }
      // Only CSV has places for its columns.
      if (added !== null && given.first[0].endsWith('.csv')) {
        shown(view);
        applyEdits(tableOf(files.first), [
          { op: 'insertColumn', column: added, name: 'remark' },
          { op: 'store', row: 0, column: added, value: 'new' },
        ]);
      }
      const live = shown(view);
      const copies = { ...files, first: copyOf(files.first, trial), second: copyOf(files.second, trial) };
      assert.deepEqual(live, shown(chain(given.names, trial, copies).view));
    };
    // These files need not show their spelling, so an edit may settle it or put it in doubt.
    const unsettled = fc.array(sale, { minLength: 1, maxLength: 5 });
    const edits = fc.array(edit, { minLength: 1, maxLength: 4 });
    // Few random chains have a Join right above a Compute when a column is added.
    const file = ['plain.csv', [{ city: 'Oslo', day: '2024-02-02', amount: '1.250' }]];
    const examples = [[{ first: file, second: file, names: ['doubled', 'lookedUp'] }, [], 0]];
    fc.assert(fc.property(inputs(unsettled), edits, fc.option(fc.nat(3)), check), { ...TRIALS, examples });
  });

  it('writes a column back with the values that it showed', () => {
    const check = (given, column: 'day' | 'amount'): void => {
      using trial = new Trial();
      const files = filesFor(given, trial);
      const start = given.names.includes('appended') ? ['appended'] : [];
      const own = given.names.filter((name) => /doubled|filled|copied|later|sorted/.test(name));
      const link = chain([...start, ...own, column === 'day' ? 'later' : 'filled'], trial, files);
      const wanted = figures(
        { day: 'day', amount: 'amount', view: link.view, [column]: link[column] },
        trial,
      );
      const view = tableOf(link.view);
      const { table, edits } = finish(writeColumn(view, view.columns.indexOf(link[column]), column));
      applyEdits(table, edits);
      const copies = { ...files, first: copyOf(files.first, trial), second: copyOf(files.second, trial) };
      assert.deepEqual(figures(chain(start, trial, copies), trial), wanted);
    };
    fc.assert(fc.property(inputs(), fc.constantFrom('day', 'amount'), check), TRIALS);
  });

  it('says that a file is cut off, wherever in the chain that file is', () => {
    const READ_BY = { first: undefined, second: 'appended', rates: 'lookedUp' };
    const check = (given, damaged: keyof Files): void => {
      fc.pre(damaged === 'first' || given.names.includes(READ_BY[damaged]));
      using trial = new Trial();
      const packed = gzipSync(damaged === 'rates' ? RATES : textIn('plain.csv', given[damaged][1]));
      const files = {
        ...filesFor(given, trial),
        [damaged]: trial.file('cut.csv.gz', packed.subarray(0, -6)),
      };
      const { view } = chain(given.names, trial, files);
      const [note] = notesOf(view).filter(({ partial }) => partial);
      assert.match(note.message, /cut\.csv\.gz .*cut off/);
      const exported = finish(
        exportTable(tableOf(view), join(scratchFolder({}), 'out.csv'), { format: 'csv' }),
      );
      assert.ok(exported.notes.some(({ message }) => message === note.message));
      const counts = tableOf(trial.tie(GroupBy, view, { by: 'city' }));
      finish(counts.load());
      assert.ok(finish(chartOf(counts)).notes?.includes(note.message));
    };
    fc.assert(fc.property(inputs(), fc.constantFrom(...Object.keys(READ_BY)), check), TRIALS);
  });
});
