import { rowsFrom, runsOf } from '../../../base/change';
import { TieError } from '../../../base/errors';
import type { Work } from '../../../base/work';
import { quietly, realPath } from '../../../storage/disk';
import type { Output } from '../../../storage/output';
import { writeFile } from '../../../storage/write-file';
import { exportTable } from '../../export/export';
import { writeRecords } from '../mbox/records';
import type { MboxTable } from '../table/table';
import { Directory } from './files';
import { patchSeries, writePatch } from './patches';
import { writeWebPage } from './web-page';

/** Each gives the number of messages that it wrote. */
type Exporter = (folder: MboxTable, rows: Uint32Array, path: string) => Work<number>;

/** Throws if `path` is the folder's own file. */
export function checkElsewhere(folder: MboxTable, path: string): void {
  if (quietly(() => realPath(path)) === folder.name)
    throw new TieError(`Cannot write to ${path}: the messages come from that file. Choose another.`);
}

function* toFile(path: string, count: number, write: (output: Output) => Work<unknown>): Work<number> {
  yield* writeFile(path, function* (output) {
    yield* write(output);
  });
  return count;
}

const asList =
  (format: 'csv' | 'json'): Exporter =>
  (folder, rows, path) =>
    exportTable(folder, path, { format, rows: [...runsOf(rowsFrom(rows))] });

const EXPORTERS: Record<string, Exporter> = {
  mbox: (folder, rows, path) =>
    toFile(path, rows.length, (output) => writeRecords(folder.letters(rows), {}, output)),
  *eml(folder, rows, path) {
    const directory = new Directory(path);
    let done = 0;
    for (const letter of folder.letters(rows)) {
      const { date } = folder.row(rows[done]).facts;
      const day = Number.isNaN(date) ? '' : new Date(date).toISOString().slice(0, 10);
      const subject = letter.field('subject').replace(/[/\\]/g, '-').slice(0, 80) || 'message';
      yield* directory.write(`${day} ${subject}.eml`, letter.source());
      yield ++done / rows.length;
    }
    return done;
  },
  *patches(folder, rows, path) {
    const series = yield* patchSeries(folder, rows);
    return yield* toFile(path, series.length, function* (output) {
      for (const letter of folder.letters(series)) yield* writePatch(letter, output);
    });
  },
  html(folder, rows, path) {
    const dates = Float64Array.from(rows, (row) => folder.row(row).facts.date || 0);
    const order = rows.map((_, at) => at).sort((a, b) => dates[a] - dates[b] || a - b);
    const letters = folder.letters(order.map((at) => rows[at]));
    return toFile(path, rows.length, (output) => writeWebPage(letters, folder.name, output));
  },
  csv: asList('csv'),
  json: asList('json'),
};

export function exportMessages(
  folder: MboxTable,
  rows: Uint32Array,
  format: string,
  path: string,
): Work<number> {
  if (!Object.hasOwn(EXPORTERS, format))
    throw new TieError(
      `"${format}" is not a format for mail. There are ${Object.keys(EXPORTERS).join(', ')}.`,
    );
  checkElsewhere(folder, path);
  return EXPORTERS[format](folder, rows, path);
}

/** Writes the attachments of these messages into a directory, and gives their number. */
export function* saveAttachments(folder: MboxTable, rows: Uint32Array, path: string): Work<number> {
  const directory = new Directory(path);
  let [files, done] = [0, 0];
  for (const { content } of folder.letters(rows)) {
    for (const { name, part } of content.attached.filter(({ inline }) => !inline)) {
      yield* directory.write(name, part.content());
      files++;
    }
    yield ++done / rows.length;
  }
  return files;
}
