import type { Preview, PreviewedMessage } from '../../../shared/mail-requests';
import type { Work } from '../../base/work';
import { type StripChoice, strippable } from '../../mail/edit/strippable';
import { senderOf } from '../../mail/list/sorted-messages';
import { FLAG_NAMES, FLAGS } from '../../mail/summary/flags';
import type { MailFolder } from '../../mail/table/folder';
import type { MailRow } from '../../mail/table/row';

/** Nobody looks over more, and a quick pick stays quick with so many. */
const MAX_PREVIEWED = 2000;

export function attachmentsToStrip(
  { parsedMessage }: MailRow,
  choice: StripChoice,
): PreviewedMessage['files'] {
  return strippable(parsedMessage, choice).map(({ name, part }) => {
    // The files in a winmail.dat go with it.
    const inside = parsedMessage.content.attached.filter(
      (other) => other.part !== part && part.contains(other.part),
    );
    const names = inside.map((other) => other.name).join(' and ');
    return { name: names ? `${name} with ${names}` : name, size: part.end - part.bodyStart };
  });
}

/** Describes the messages that `find` gives. It throws if rows move meanwhile. */
export function* previewOf(
  folder: MailFolder,
  find: Work<Uint32Array>,
  filesOf?: (row: MailRow) => PreviewedMessage['files'],
): Work<Preview> {
  const { numbering } = folder;
  const rows = Array.from(yield* find);
  const messages: PreviewedMessage[] = [];
  for (const index of rows.slice(0, MAX_PREVIEWED)) {
    folder.checkNumbering(numbering);
    const row = folder.row(index);
    const { date } = row.summary;
    const flags = FLAG_NAMES.filter((name) => row.flags & FLAGS[name]);
    messages.push({
      subject: row.parsedMessage.field('subject'),
      from: senderOf(row),
      date: Number.isNaN(date) ? undefined : new Date(date).toISOString(),
      folder: row.folder,
      flags: flags.length ? flags : undefined,
      files: filesOf?.(row),
    });
    yield;
  }
  return { rows, numbering, messages };
}
