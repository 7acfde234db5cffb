import { type Bytes, bytesOf, joinBytes, sliceBytes } from '../../storage/bytes';
import { encodeRaw } from '../message/head/charsets';
import { Head } from '../message/head/head';
import type { AttachedPart } from '../message/mime/content';
import { isAppleDouble } from '../message/mime/part-structure';
import type { Part } from '../message/mime/parts';
import type { ParsedMessage } from '../message/parsed-message';

const NOTE_FIELDS = { 'Content-Type': 'text/plain; charset=utf-8', 'Content-Transfer-Encoding': '8bit' };
const REMOVED_FIELD = 'X-Attachment-Removed';
/** In these, a line of text would be taken for a form of the whole message, or for a file. */
const WITHOUT_NOTES = ['multipart/alternative', 'multipart/related'];

function describe({ name, part }: AttachedPart): string {
  return `${name.replace(/\p{Cc}/gu, ' ')} (${part.type}, ${part.end - part.bodyStart} bytes stored)`;
}

/** Whether `stripped` notes the removal of a file that `whole` has, by its name, type and size. */
export function isStrippedOf(stripped: ParsedMessage, whole: ParsedMessage): boolean {
  const notes = whole.content.attached.map(describe);
  const isNote = (text: string): boolean => notes.some((note) => text.includes(note));
  const fields = stripped.part.head.peek(REMOVED_FIELD.toLowerCase());
  return fields.some(({ decoded }) => isNote(decoded)) || stripped.content.holds(isNote);
}

/** A resource fork goes with its data. If it stayed, the note would be taken for the file. */
function extentOf({ part }: AttachedPart): Part {
  return part.parent && isAppleDouble(part.parent) ? part.parent : part;
}

function isRemovedWhole(part: Part, removed: Set<Part>): boolean {
  if (removed.has(part)) return true;
  return (
    part.isMultipart &&
    part.children.length > 0 &&
    part.children.every((child) => isRemovedWhole(child, removed))
  );
}

/** The bytes to leave out, with one boundary line, where a note cannot take the part's place. */
function gapFor(part: Part, removed: Set<Part>): { start: number; end: number } | undefined {
  const { parent } = part;
  if (!parent) return undefined;
  if (isRemovedWhole(parent, removed)) return gapFor(parent, removed);
  if (!WITHOUT_NOTES.includes(parent.type)) return undefined;
  const { children } = parent;
  const at = children.indexOf(part);
  const leads = children.slice(0, at).every((child) => isRemovedWhole(child, removed));
  return leads
    ? { start: part.start, end: children[at + 1].start }
    : { start: children[at - 1].end, end: part.end };
}

/**
 * The body of `parsedMessage` with a line of text in the place of each attachment, or where that cannot be, with a
 * field for it in `head`. `encode` gives the bytes of new text in the folder's line ends.
 */
export function stripAttachments(
  parsedMessage: ParsedMessage,
  record: Bytes,
  head: Head,
  attachments: AttachedPart[],
  encode: (text: string) => Buffer,
): Bytes {
  const removed = new Set(attachments.map(extentOf));
  const pieces: Bytes[] = [];
  let from = parsedMessage.part.bodyStart;
  for (const attachment of attachments) {
    const part = extentOf(attachment);
    const note = encodeRaw(`[Attachment removed: ${describe(attachment)}]\n`);
    const gap = gapFor(part, removed);
    if (gap) {
      head.add(REMOVED_FIELD, describe(attachment));
      if (gap.start > from) pieces.push(sliceBytes(record, from, gap.start));
    } else if (part === parsedMessage.part) {
      head.delete(/^content-(disposition|id|description|md5)$/);
      for (const [name, value] of Object.entries(NOTE_FIELDS)) head.set(name, value);
      pieces.push(bytesOf(encode(note)));
    } else {
      pieces.push(sliceBytes(record, from, part.start));
      pieces.push(bytesOf(encode(Head.build(NOTE_FIELDS).toString() + note)));
    }
    from = (gap ?? part).end;
  }
  return joinBytes([...pieces, sliceBytes(record, from, parsedMessage.part.end)]);
}
