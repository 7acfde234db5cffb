import { type Head, rawOf } from '../message/head/head';
import { CR, LF } from '../message/mime/lines';

/** What a head says of the length of its body. */
export function lengthFields(head: Head): string {
  return rawOf(head.all(/^(content-length|lines)$/));
}

/** Makes Content-Length and Lines true for `body`, where `head` has them. Only then is the body read. */
export function updateLengthFields(head: Head, body: Iterable<Buffer>, lineBreak = '\n'): void {
  if (!lengthFields(head)) return;
  const found = { 'content-length': 0, lines: 0 };
  const end = lineBreak === '\r' ? CR : LF;
  for (const chunk of body) {
    found['content-length'] += chunk.length;
    for (let at = chunk.indexOf(end); at >= 0; at = chunk.indexOf(end, at + 1)) found.lines++;
  }
  for (const [name, measure] of Object.entries(found)) {
    const field = head.get(name, 0);
    if (field && field.integer !== measure) head.set(name, measure);
  }
}
