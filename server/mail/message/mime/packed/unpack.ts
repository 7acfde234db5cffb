import { MAX_ENCODED_MESSAGE } from '../../../limits';
import type { Part } from '../parts';
import { gather } from '../transfer';
import { signedContent } from './signed-data';
import { isTnef, unpackTnef } from './tnef';
import { mayHoldUuencoded, unpackUuencoded } from './uuencoded';

/** What a part holds in a form other than MIME's. */
export interface UnpackedParts {
  parts: Part[];
  /** They are shown beside the part, which may hold more than they do. Otherwise they take its place. */
  beside?: boolean;
}

const TNEF_TYPE = /^application\/(vnd\.)?ms-tnef$/;
const SMIME_TYPE = /^application\/(x-)?pkcs7-mime$/;

function contentOf(part: Part): Buffer {
  if (part.end - part.bodyStart <= MAX_ENCODED_MESSAGE) return gather(part.content());
  part.note(
    `A part of more than ${MAX_ENCODED_MESSAGE >> 20} MB is not unpacked, and can only be saved whole.`,
  );
  return Buffer.alloc(0);
}

function fromSmime(part: Part): UnpackedParts | undefined {
  const content = signedContent(contentOf(part));
  const entity = content && part.unpacked(content);
  if (entity?.head.count('content-type')) {
    part.note('It is signed. Ties does not check signatures.');
    return { parts: [entity] };
  }
  if (/enveloped/i.test(part.attributes.get('smime-type') ?? ''))
    part.note('It is encrypted, and can be read only in a mail program that has the key.');
  return undefined;
}

/** The line that stands for a file which is no longer in the message, if the part is what was left of one. */
function absenceOf(part: Part): string | undefined {
  const field = (name: string): string | undefined => part.head.peek(name).at(0)?.decoded;
  const name = part.fileName?.replace(/^Deleted: /, '') ?? 'a file';
  const altered = field('x-mozilla-altered') ?? '';
  if (part.type === 'text/x-moz-deleted' || /^AttachmentDeleted/i.test(altered))
    return `[Attachment deleted: ${name}]`;
  if (/^AttachmentDetached/i.test(altered))
    return `[Attachment detached: ${name}, saved as ${field('x-mozilla-external-attachment-url') ?? 'a file'}]`;
  const isLeftOut = field('x-apple-content-length') && !/\S/.test(gather(part.content(), 100).toString());
  return isLeftOut ? `[Attachment not stored in this mailbox: ${name}]` : undefined;
}

/** Undefined for a part that is just what it says, as most are. */
export function unpack(part: Part): UnpackedParts | undefined {
  if (!part.mayHoldParts) return undefined;
  const { type, fileName } = part;
  const absence = fileName === undefined ? undefined : absenceOf(part);
  if (absence) return { parts: [part.unpackedText(`${absence}\n`)] };
  // Gateways replace the types that they do not know, and leave the names.
  if (TNEF_TYPE.test(type) || /^win(mail)?\.dat$/i.test(fileName ?? '')) {
    const content = contentOf(part);
    return isTnef(content) ? { parts: unpackTnef(part, content), beside: true } : undefined;
  }
  if (fileName === undefined ? SMIME_TYPE.test(type) : /^smime\.p7m$/i.test(fileName)) return fromSmime(part);
  if (type !== 'text/plain' || fileName !== undefined || !mayHoldUuencoded(part)) return undefined;
  const parts = unpackUuencoded(part, contentOf(part));
  return parts && { parts };
}
