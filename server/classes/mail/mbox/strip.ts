import { type Bytes, bytesOf, joinBytes, sliceBytes } from '../../../storage/bytes';
import { encodeRaw } from '../head/charsets';
import { Head } from '../head/head';
import type { Attached } from '../mime/content';
import type { Letter } from './letter';

/** The attachments that stripping takes: the one at `index`, or all but the images of the HTML. */
export function strippable({ content }: Letter, index?: number): Attached[] {
  return content.attached.filter(({ inline }, at) => (index === undefined ? !inline : at === index));
}

const NOTE_FIELDS = { 'Content-Type': 'text/plain; charset=utf-8', 'Content-Transfer-Encoding': '8bit' };

function noteFor({ name, part }: Attached): string {
  const size = part.end - part.bodyStart;
  return encodeRaw(
    `[Attachment removed: ${name.replace(/\p{Cc}/gu, ' ')} (${part.type}, ${size} bytes stored)]\n`,
  );
}

/**
 * The body of `letter` with a line of text in the place of each attachment; `head` is changed to fit.
 * `encode` gives the bytes of new text in the folder's line ends.
 */
export function stripAttachments(
  letter: Letter,
  record: Bytes,
  head: Head,
  attachments: Attached[],
  encode: (text: string) => Buffer,
): Bytes {
  const pieces: Bytes[] = [];
  let from = letter.part.bodyStart;
  for (const attachment of attachments) {
    const whole = attachment.part === letter.part;
    if (whole) {
      head.delete(/^content-(disposition|id|description|md5)$/);
      for (const [name, value] of Object.entries(NOTE_FIELDS)) head.set(name, value);
    } else pieces.push(sliceBytes(record, from, attachment.part.start));
    pieces.push(bytesOf(encode((whole ? '' : Head.build(NOTE_FIELDS).toString()) + noteFor(attachment))));
    from = attachment.part.end;
  }
  return joinBytes([...pieces, sliceBytes(record, from, letter.part.end)]);
}
