import { bytesOf, readAll, sliceBytes } from '../../../storage/bytes';
import { MAX_TEXT } from '../../limits';
import { withLineFeeds } from '../../message/mime/lines';
import type { KnownFile } from '../listed/message-file';
import type { ReadMessage } from '../outlook/converter';

/** The message in an `.eml` file, whatever its byte order mark and line ends. */
export function readEml(file: KnownFile): ReadMessage {
  const start = file.read(0, 1024).toString('latin1');
  const isUtf16 = /^(\xff\xfe|\xfe\xff)/.test(start);
  if (isUtf16 && file.size <= MAX_TEXT) {
    const decoder = new TextDecoder(start.startsWith('\xff') ? 'utf-16le' : 'utf-16be');
    return { bytes: bytesOf(Buffer.from(decoder.decode(readAll(file)))) };
  }
  const skipped = /^(\xef\xbb\xbf)?[\r\n]*/.exec(start)?.[0].length;
  const bytes = skipped ? sliceBytes(file, skipped) : file;
  return { bytes: /\r[^]/.test(start) && !start.includes('\n') ? withLineFeeds(bytes) : bytes };
}
