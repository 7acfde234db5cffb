import { pathToFileURL } from 'node:url';
import type {
  MailAttachment,
  MailGroup,
  MailMessage,
  MailReading,
  MessageAt,
} from '../../../shared/mail-requests';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { checkElsewhere } from '../../classes/mail/export/export';
import { Directory } from '../../classes/mail/export/files';
import { flagNames } from '../../classes/mail/facts/flags';
import { withoutFlags } from '../../classes/mail/facts/labels';
import { fieldGroups } from '../../classes/mail/groups/groups';
import { decodeCharset } from '../../classes/mail/head/charsets';
import { MAX_TEXT } from '../../classes/mail/limits';
import { Letter } from '../../classes/mail/mbox/letter';
import type { Attached } from '../../classes/mail/mime/content';
import { inlineImages, previewsOf } from '../../classes/mail/mime/images';
import type { MailRow } from '../../classes/mail/table/row';
import { MboxTable } from '../../classes/mail/table/table';
import { writeFile } from '../../storage/write-file';
import type { Routes } from '../routes';
import { pathOf } from '../ties/lease';

interface Found {
  folder: MboxTable;
  letter: Letter;
  /** Unless it is an attached message. */
  row?: MailRow;
}

function attachmentAt({ folder, letter }: Found, index: number): Attached {
  const attached = letter.content.attached[index] as Attached | undefined;
  if (!attached) throw new TieError(`This message of ${folder.name} has no attachment ${index}.`);
  return attached;
}

function* find({ ties }: Routes, { id, row: index, origin, inside = [], numbering }: MessageAt): Work<Found> {
  const tie = ties.get(id);
  const folder = MboxTable.behind(tie.table);
  const table = origin ? folder : tie.table;
  table.poll();
  yield* origin ? folder.load(index + 1) : tie.load(index + 1);
  folder.checkNumbering(numbering);
  if (!Number.isInteger(index) || index < 0 || index >= table.size)
    throw new TieError(`${folder.name} has no row ${index}: it has ${table.size} rows, counted from 0.`);
  const row = folder.row(table.origin(index));
  let found: Found = { folder, row, letter: row.letter };
  for (const step of inside) {
    const { part, name } = attachmentAt(found, step);
    if (!part.isMessage || !part.children.length)
      throw new TieError(`${name} in ${folder.name} cannot be read as a message.`);
    found = { folder, letter: new Letter(part.children[0]) };
  }
  return found;
}

function* messageOf({ part: { head }, content }: Letter): Work<MailMessage> {
  const attachments: MailAttachment[] = [];
  for (const { name, part, inline } of content.attached) {
    let size = 0;
    for (const length of part.sizes()) yield void (size += length);
    const message = part.isMessage && part.children.length > 0;
    attachments.push({ name, type: part.type, size, ...(inline && { inline }), ...(message && { message }) });
  }
  const fields = head.fields.map(({ name, decoded }) => ({ name, value: decoded }));
  return { fields, text: content.text, html: content.html, attachments };
}

function groupsOf({ part: { head } }: Letter): MailGroup[] {
  const places = new Map(head.fields.map((field, index) => [field, index]));
  return fieldGroups(head).map((group) => ({
    kind: group.kind,
    description: group.description,
    fields: group.fields.map((field) => places.get(field) ?? -1),
    ...(group.kind === 'resent' && { date: group.date?.toISOString(), delay: group.delay }),
    ...(group.kind === 'spam' && { spam: group.spam }),
  }));
}

function* readingOf({ letter, row }: Found): Work<MailReading> {
  const message = yield* messageOf(letter);
  const date = row ? row.facts.date : (letter.part.head.timestamp?.getTime() ?? NaN);
  const people = ['From', 'To', 'Cc', 'Bcc', 'Reply-To'].map((name) => ({
    name,
    addresses: letter.addresses(name),
  }));
  return {
    ...message,
    messageId: letter.id,
    subject: letter.field('subject'),
    date: Number.isNaN(date) ? undefined : new Date(date).toISOString(),
    people: people.filter(({ addresses }) => addresses.length > 0),
    flags: flagNames(row?.flags ?? 0),
    labels: withoutFlags(row?.facts.labels ?? []),
    groups: groupsOf(letter),
    images: Object.fromEntries(inlineImages(letter.content, message.html ?? '')),
    previews: previewsOf(letter.content),
    notes: (row ?? letter).notes,
  };
}

/** The requests about one message. */
export function routeReading(routes: Routes): void {
  routes.work('ties/message', function* (params) {
    return yield* messageOf((yield* find(routes, params)).letter);
  });
  routes.work('ties/mail/read', function* (params) {
    return yield* readingOf(yield* find(routes, params));
  });
  routes.work('ties/mail/source', function* (params) {
    const { separator, part } = (yield* find(routes, params)).letter;
    const start = part.start - separator.length;
    const text = decodeCharset(part.origin.bytes.read(start, Math.min(part.end, start + MAX_TEXT)));
    const more = `\n\n[Only the first ${MAX_TEXT >> 20} MB are shown. Export the message to see all of it.]\n`;
    return { text: part.end - start > MAX_TEXT ? text + more : text };
  });
  routes.work('ties/mail/saveAttachment', function* (params) {
    const found = yield* find(routes, params);
    const { name, part } = attachmentAt(found, params.index);
    let path = pathOf(params.uri);
    checkElsewhere(found.folder, path);
    if (params.into) path = yield* new Directory(path).write(name, part.content());
    else {
      yield* writeFile(path, function* (output) {
        for (const chunk of part.content()) {
          yield* output.write(chunk);
          yield output.size / (part.end - part.bodyStart || 1);
        }
      });
    }
    return { uri: pathToFileURL(path).href };
  });
}
