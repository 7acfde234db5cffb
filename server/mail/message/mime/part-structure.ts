import { libmime } from '../../../base/packages';
import { unpack } from './packed/unpack';
import type { Part } from './parts';
import { gather } from './transfer';

/** What is read, in order: a part, or the forms of a `multipart/alternative`, of which one is chosen. */
export type TextSection = Part | TextSection[][];

export interface FilePart {
  part: Part;
  name: string;
  /** It stands beside the text that may refer to it, as a picture of the HTML does. */
  related: boolean;
}

/** Parts that are read as text, unless they are marked as attachments. */
const READABLE =
  /^(text\/(plain|html|enriched|richtext|markdown|x-patch|x-diff|rfc822-headers)|message\/(delivery-status|disposition-notification)|multipart\/.*)$/;

/** How the resource fork of an old Mac file starts (RFC 1740). */
const APPLE_DOUBLE = Buffer.of(0, 5, 0x16, 7);

function isResourceFork(part: Part): boolean {
  return part.type === 'application/applefile' && gather(part.content(), 4).equals(APPLE_DOUBLE);
}

/** Whether the part is one Mac file: its resource fork, and then its data. */
export function isAppleDouble({ type, children }: Part): boolean {
  return (
    type === 'multipart/appledouble' && children.length === 2 && children[0].type === 'application/applefile'
  );
}

/** A message's parts, sorted into text and files by their structure. No text is decoded for it. */
export class PartStructure {
  readonly passages: TextSection[];
  readonly files: FilePart[] = [];
  /** Text that was packed beside the message's own, and mostly repeats it. */
  readonly packedTexts: Part[] = [];

  constructor(message: Part) {
    this.passages = this.sort(message, false);
  }

  private sort(part: Part, related: boolean): TextSection[] {
    if (!part.isMultipart || part.children.length === 0) return this.sortLeaf(part, related);
    const { type, children } = part;
    if (type === 'multipart/alternative') return [children.map((child) => this.sort(child, related))];
    if (isAppleDouble(part)) {
      const [fork, data] = children;
      this.list(data, related, data.fileName ?? fork.fileName);
      return [];
    }
    const start = part.attributes.get('start');
    const root =
      (start && children.find((child) => child.head.get('content-id')?.body === start)) || children[0];
    return children.flatMap((child) =>
      this.sort(child, related || (type === 'multipart/related' && child !== root)),
    );
  }

  /** A text that has a name is both read and listed. */
  private sortLeaf(part: Part, related: boolean): TextSection[] {
    const unpacked = unpack(part);
    if (unpacked && !unpacked.beside) return unpacked.parts.flatMap((inner) => this.sort(inner, false));
    const isRead = !part.isMarkedAsAttachment && !related && READABLE.test(part.type);
    if (!isRead || part.fileName !== undefined) this.list(part, related);
    for (const inner of unpacked?.parts ?? []) {
      if (inner.head.count('content-disposition')) this.sortLeaf(inner, true);
      else this.packedTexts.push(inner);
    }
    return isRead ? [part] : [];
  }

  private list(part: Part, related: boolean, given = part.fileName): void {
    const name = given ?? this.nameFor(part);
    // A fork comes under the name of its data, for which it would pass.
    this.files.push({ part, name: isResourceFork(part) ? `${name}.rsrc` : name, related });
  }

  private nameFor(part: Part): string {
    if (part.isMessage) return `${part.children[0]?.head.peek('subject').at(0)?.decoded || 'message'}.eml`;
    return `part-${this.files.length + 1}.${libmime().detectExtension(part.type)}`;
  }
}

/** Every part of these passages, in all forms. */
export function partsOf(passages: TextSection[]): Part[] {
  return passages.flatMap((passage) => (Array.isArray(passage) ? passage.flatMap(partsOf) : passage));
}
