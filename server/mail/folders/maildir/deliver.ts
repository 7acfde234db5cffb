import fs from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../../base/errors';
import type { Work } from '../../../base/work';
import { quietly, syncFile, syncFolder } from '../../../storage/disk';
import { Output } from '../../../storage/write/output';
import { retryWhileBusy } from '../../../storage/write/replace-file';
import { temporaryIn } from '../../../storage/write/temporary';
import type { ParsedMessage, ParsedMessages } from '../../message/parsed-message';
import { ALL_FLAGS } from '../../summary/flags';
import { addKeywords, keywordsOf } from '../../summary/keywords';
import { flagsOfMessage } from '../../summary/summary';
import { lettersFor } from './keywords';
import { fileFor, newUniquePart, withLetters } from './names';

/** These speak of the mbox file that a message came from. */
const MBOX_FIELDS = /^(x-imap|x-imapbase|x-uid|content-length)$/;

/** Makes those of its directories that a Maildir lacks. */
export function createMaildir(path: string): void {
  for (const name of ['tmp', 'new', 'cur']) fs.mkdirSync(join(path, name), { recursive: true, mode: 0o700 });
}

/** What a message's file in a Maildir holds, with the `keywords` that its name cannot. */
export function contentFor(parsedMessage: ParsedMessage, keywords: readonly string[] = []): Iterable<Buffer> {
  const { origin } = parsedMessage.part;
  if (!origin.escaped && keywords.length === 0) return parsedMessage.source();
  const head = parsedMessage.part.head.clone();
  if (origin.escaped) head.delete(MBOX_FIELDS);
  addKeywords(head, keywords);
  return parsedMessage.standalone(head);
}

/** Writes a file into `tmp` and syncs it, and gives its path. Mail programs take its time for that of its arrival. */
export function* writeTemporary(maildir: string, chunks: Iterable<Buffer>, time: number): Work<string> {
  createMaildir(maildir);
  const path = temporaryIn(join(maildir, 'tmp'));
  const fd = fs.openSync(path, 'wx', 0o600);
  try {
    const output = new Output(fd);
    for (const chunk of chunks) yield* output.write(chunk);
    yield* output.flush();
    if (time > 0) quietly(() => fs.futimesSync(fd, new Date(), new Date(time)));
    yield* syncFile(fd);
    return path;
  } catch (error) {
    quietly(() => fs.unlinkSync(path));
    throw error;
  } finally {
    fs.closeSync(fd);
  }
}

/** `letters` are those of its keywords. */
function newFileFor(parsedMessage: ParsedMessage, letters: string): string {
  const unique = newUniquePart();
  const flags = flagsOfMessage(parsedMessage) & ALL_FLAGS;
  const otherFlags = parsedMessage.storedAs?.().otherFlags;
  if (!flags && !letters && otherFlags === undefined) return `new/${unique}`;
  return fileFor(unique, flags, withLetters(unique, (otherFlags ?? '') + letters));
}

/** Adds messages as a delivery agent does. None is renamed out of `tmp` before all are on the disk. */
export function* deliverToMaildir(parsedMessages: ParsedMessages, maildir: string): Work {
  const written: { temporary: string; file: string }[] = [];
  try {
    for (const parsedMessage of parsedMessages) {
      const { letters, others } = yield* lettersFor(keywordsOf(parsedMessage), maildir);
      const temporary = yield* writeTemporary(
        maildir,
        contentFor(parsedMessage, others),
        parsedMessage.arrival,
      );
      written.push({ temporary, file: newFileFor(parsedMessage, letters) });
      yield parsedMessages.length && written.length / parsedMessages.length;
    }
    for (const { temporary, file } of written)
      yield* retryWhileBusy(() => fs.renameSync(temporary, join(maildir, file)));
    for (const name of ['new', 'cur']) syncFolder(join(maildir, name));
  } catch (error) {
    for (const { temporary } of written) quietly(() => fs.unlinkSync(temporary));
    throw fileError('add messages to', maildir, error);
  }
}
