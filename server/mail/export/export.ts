import { basename } from 'node:path';
import type { MailExportFormat } from '../../../shared/mail-requests';
import type { RowRange } from '../../../shared/table';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { exportTable } from '../../formats/export/export';
import type { Output } from '../../storage/write/output';
import { writeFile } from '../../storage/write/write-file';
import { topicOf } from '../list/sorted-messages';
import { nameWithEnding } from '../message/mime/content';
import { attachmentFilter, unmetConditions } from '../search/attachment-filter';
import type { MailFolder } from '../table/folder';
import { OutputDirectory } from './files';
import { markedHead } from './marked-head';
import { writeRecords } from './mbox-records';
import { withMergedMarks } from './merged-marks';
import { patchSeries, writePatch } from './patches';
import { type Medium, writeWebPage } from './web-page';

/** A page of more messages is named for its mailbox, whatever their subjects. */
const MAX_COMPARED_TOPICS = 500;

interface ExportOptions {
  path: string;
  /** Unless the rows are ordered, a page sorts them by date. */
  isOrdered?: boolean;
  /** Each row stands for all the copies of its message. */
  mergesCopies?: boolean;
}

/** Each gives the number of messages that it wrote. */
type Exporter = (folder: MailFolder, rows: Uint32Array, options: ExportOptions) => Work<number>;

/** Throws if `path` is the folder's own file. */
export function checkNotSource(folder: MailFolder, path: string): void {
  if (folder.isStoredAt(path))
    throw new TieError(`Cannot write to ${path}: the messages come from that file. Choose another.`);
}

function* toFile(path: string, count: number, write: (output: Output) => Work<unknown>): Work<number> {
  yield* writeFile(path, function* (output) {
    yield* write(output);
  });
  return count;
}

/** Neighbours are joined, and the order stays. */
function rangesOf(rows: Uint32Array): RowRange[] {
  const ranges: RowRange[] = [];
  for (const row of rows) {
    const last = ranges.at(-1);
    if (last && last.row + last.count === row) last.count++;
    else ranges.push({ row, count: 1 });
  }
  return ranges;
}

const asList = (format: 'csv' | 'json'): Exporter =>
  function* (folder, rows, { path }) {
    return (yield* exportTable(folder, path, { format, rows: rangesOf(rows) })).rows;
  };

const asWebPage =
  (medium: Medium): Exporter =>
  (folder, rows, { path, isOrdered }) => {
    const isByDate = medium === 'paper' || !isOrdered;
    const dates = Float64Array.from(rows, (row) => (isByDate && folder.row(row).summary.date) || 0);
    const order = rows.map((_, at) => at).sort((a, b) => dates[a] - dates[b] || a - b);
    const parsedMessages = folder.parsedMessages(order.map((at) => rows[at]));
    const first = rows.length > 0 ? folder.row(rows[order[0]]) : undefined;
    const isThread = (): boolean =>
      rows.length <= MAX_COMPARED_TOPICS &&
      new Set(Array.from(rows, (row) => topicOf(folder.row(row)))).size === 1;
    const subject = first && (medium === 'paper' || isThread()) ? first.parsedMessage.field('subject') : '';
    const title = subject || basename(folder.name);
    return toFile(path, rows.length, (output) => writeWebPage(parsedMessages, title, medium, output));
  };

const EXPORTERS: Record<MailExportFormat, Exporter> = {
  *mbox(folder, rows, { path, mergesCopies }) {
    const messages = mergesCopies ? yield* withMergedMarks(folder, rows) : folder.parsedMessages(rows);
    return yield* toFile(path, rows.length, (output) => writeRecords(messages, {}, output));
  },
  *eml(folder, rows, { path, mergesCopies }) {
    const messages = mergesCopies ? yield* withMergedMarks(folder, rows) : folder.parsedMessages(rows);
    const directory = new OutputDirectory(path);
    let done = 0;
    for (const parsedMessage of messages) {
      const { date } = folder.row(rows[done]).summary;
      const day = Number.isNaN(date) ? '' : new Date(date).toISOString().slice(0, 10);
      const subject = parsedMessage.field('subject').replace(/[/\\]/g, '-').slice(0, 80) || 'message';
      const content = parsedMessage.standalone(markedHead(parsedMessage));
      yield* directory.write(`${day} ${subject}.eml`, content, date);
      yield ++done / rows.length;
    }
    return done;
  },
  *patches(folder, rows, { path }) {
    const series = yield* patchSeries(folder, rows.toSorted());
    return yield* toFile(path, series.length, function* (output) {
      for (const parsedMessage of folder.parsedMessages(series)) yield* writePatch(parsedMessage, output);
    });
  },
  html: asWebPage('screen'),
  print: asWebPage('paper'),
  csv: asList('csv'),
  json: asList('json'),
};

export function exportMessages(
  folder: MailFolder,
  rows: Uint32Array,
  format: MailExportFormat,
  options: ExportOptions,
): Work<number> {
  if (!Object.hasOwn(EXPORTERS, format))
    throw new TieError(
      `"${format}" is not a format for mail. There are ${Object.keys(EXPORTERS).join(', ')}.`,
    );
  checkNotSource(folder, options.path);
  return EXPORTERS[format](folder, rows, options);
}

/** Writes the attachments of these messages into a directory, and gives their number. `matching` is a query. */
export function* saveAttachments(
  folder: MailFolder,
  rows: Uint32Array,
  path: string,
  matching = '',
): Work<number> {
  const unmetBy = yield* unmetConditions(matching, folder);
  const directory = new OutputDirectory(path, { areAttachments: true });
  let [files, done] = [0, 0];
  for (const { content } of folder.parsedMessages(rows)) {
    const row = folder.row(rows[done]);
    const matches = attachmentFilter(matching, unmetBy(row));
    const chosen = matches
      ? content.allAttached.filter(matches)
      : content.attached.filter(({ inline }) => !inline);
    for (const attached of chosen) {
      yield* directory.write(nameWithEnding(attached), attached.part.content(), row.summary.date);
      files++;
    }
    yield ++done / rows.length;
  }
  return files;
}
