import type { Bytes } from '../../storage/bytes';
import { withLineFeeds } from './mime/lines';

/** How the bytes of a message are stored. */
export interface Framing {
  /** It is one of many in a file: its `From ` lines are escaped, and a blank line follows it. */
  escaped: boolean;
  lineBreak: '\n' | '\r\n' | '\r';
}

/** The bytes with line ends that the parser knows, at the same offsets. */
export function withParsableLineEnds(bytes: Bytes, { lineBreak }: Pick<Framing, 'lineBreak'>): Bytes {
  return lineBreak === '\r' ? withLineFeeds(bytes) : bytes;
}
