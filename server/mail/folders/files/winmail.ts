import { basename } from 'node:path';
import { bytesOf, joinBytes } from '../../../storage/bytes';
import { Head } from '../../message/head/head';
import { asBase64 } from '../../message/mime/base64-bytes';
import type { KnownFile } from '../listed/message-file';
import type { ReadMessage } from '../outlook/converter';

/** A `winmail.dat` that was saved from its mail, as a message that holds nothing else. */
export function readWinmail(file: KnownFile): ReadMessage {
  const head = Head.build({
    Subject: basename(file.path),
    'MIME-Version': '1.0',
    'Content-Type': 'application/ms-tnef; name="winmail.dat"',
    'Content-Transfer-Encoding': 'base64',
  });
  return { bytes: joinBytes([bytesOf(head.print()), asBase64(file)]) };
}
