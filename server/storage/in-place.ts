/**
 * Rewrites the end of a file where it is, for files that a rename would cut off from their hard links, their
 * owner or a folder that we cannot write to.
 *
 * The new end goes to a journal first. Then a random marker is written past both the old and the new end, the
 * journal is copied in, and the file is cut to size, which removes the marker. So a file is half written exactly
 * when it holds the marker, and whatever follows the marker was appended by another program since.
 */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { fileError, TieError } from '../base/errors';
import { finish, stretch, type Work } from '../base/work';
import { type Bytes, joinBytes, sliceBytes } from './bytes';
import {
  bytesAt,
  copyTo,
  isRunning,
  isWritable,
  quietly,
  readAt,
  syncFile,
  syncFolder,
  withFile,
  writeAt,
} from './disk';
import type { FileBytes } from './file-bytes';
import { fingerprint } from './fingerprint';
import type { Output } from './output';
import { journalFolder } from './places';
import { Scratch } from './scratch';
import { clearLeftovers, shortHash } from './temporary';
import { writeFile } from './write-file';

const VERSION = 1;

/** A journal is the new end of the file, then this as JSON, then that JSON's length in ten digits. */
const Trailer = z.object({
  format: z.literal('ties-journal'),
  version: z.literal(VERSION),
  pid: z.int(),
  /** Where in the file the journal's bytes go. */
  start: z.int(),
  /** The file as it was, by which a write that never began is known. */
  before: z.object({ size: z.int(), fingerprint: z.string() }),
  /** The journal accounts for the file up to `covers`. A write that mends another lists both markers. */
  markers: z.array(z.object({ at: z.int(), text: z.string(), covers: z.int() })),
});
type Trailer = z.infer<typeof Trailer>;
const LENGTH_DIGITS = 10;
/** A marker that starts at a multiple of this lies in one sector, so it is written whole or not at all. */
const MARKER_SLOT = 64;

/** After this long, a process with the writer's id is taken to be another one. */
const LONGEST_WRITE_MS = 10 * 60_000;

/** Journals of writes that this process is making right now. */
const running = new Set<string>();

function journalPaths(path: string): [beside: string, elsewhere: string] {
  return [`${path}.ties-journal`, join(journalFolder(), shortHash(path, 32))];
}

function readJournal(fd: number, journal: string): { trailer: Trailer; tail: Bytes } {
  const bytes = bytesAt(fd);
  const end = Math.max(0, bytes.size - LENGTH_DIGITS);
  const start = end - Number(bytes.read(end, bytes.size).toString());
  const json = start >= 0 ? bytes.read(start, end).toString() : '';
  const trailer = Trailer.safeParse(quietly((): unknown => JSON.parse(json)));
  if (!trailer.success)
    throw new TieError(`${journal} is damaged, or was written by a newer version of Ties.`);
  return { trailer: trailer.data, tail: sliceBytes(bytes, 0, start) };
}

function* writeJournal(
  journal: string,
  write: (output: Output) => Work,
  plan: Pick<Trailer, 'start' | 'before' | 'markers'> & { size: number },
): Work {
  const { size, ...rest } = plan;
  function* content(output: Output): Work {
    yield* write(output);
    const at = Math.ceil(Math.max(size, plan.start + output.size) / MARKER_SLOT) * MARKER_SLOT;
    const text = `\nties ${randomBytes(16).toString('hex')}\n\n`;
    const markers = [...plan.markers, { at, text, covers: at + text.length }];
    const trailer = JSON.stringify({
      format: 'ties-journal',
      version: VERSION,
      pid: process.pid,
      ...rest,
      markers,
    });
    yield* output.write(trailer + String(trailer.length).padStart(LENGTH_DIGITS, '0'));
  }
  yield* writeFile(journal, content, { mode: 0o600 });
}

function* playJournal(journal: string, fd: number): Work {
  const source = fs.openSync(journal, 'r');
  try {
    const { trailer, tail } = readJournal(source, journal);
    const marker = trailer.markers[trailer.markers.length - 1];
    yield* writeAt(fd, marker.at, Buffer.from(marker.text));
    yield* syncFile(fd);
    yield* copyTo(fd, trailer.start, tail);
    yield* syncFile(fd);
    // A program that takes no lock may have appended meanwhile.
    if (fs.fstatSync(fd).size > marker.covers) yield* finishIfBegun(journal, fd);
    else fs.ftruncateSync(fd, trailer.start + tail.size);
  } finally {
    quietly(() => fs.closeSync(source));
  }
}

/** Completes a write whose marker is in the file. Gives false if it is not. */
function* finishIfBegun(journal: string, fd: number): Work<boolean> {
  const source = fs.openSync(journal, 'r');
  try {
    const { trailer, tail } = readJournal(source, journal);
    const found = trailer.markers.findLast(({ at, text }) => readAt(fd, at, text.length).toString() === text);
    if (!found) return false;
    const file = bytesAt(fd);
    const whole = joinBytes([tail, sliceBytes(file, found.covers)]);
    const { start, before } = trailer;
    const plan = { start, before, markers: [{ ...found, covers: file.size }], size: file.size };
    yield* writeJournal(journal, (output) => output.copy(whole), plan);
  } finally {
    quietly(() => fs.closeSync(source));
  }
  yield* playJournal(journal, fd);
  return true;
}

/** Replaces the file from `start` on with what `write` gives. `ready` may still call it off by throwing. */
export function* writeInPlace(
  file: FileBytes,
  start: number,
  write: (output: Output) => Work,
  ready: () => void,
): Work {
  const [beside, elsewhere] = journalPaths(file.path);
  const journal = isWritable(dirname(file.path)) ? beside : elsewhere;
  fs.mkdirSync(dirname(journal), { recursive: true, mode: 0o700 });
  const fd = fs.openSync(file.path, 'r+');
  const scratch = new Scratch(dirname(journal));
  let settled = true;
  running.add(journal);
  try {
    // The file on the disk is not the one that was read, when the user chose to overwrite it.
    const old = bytesAt(fd);
    const plan = {
      start,
      size: old.size,
      markers: [],
      before: { size: old.size, fingerprint: fingerprint(old) },
    };
    yield* stretch(writeJournal(journal, write, plan), 0, 0.5);
    // A copy of the old end serves readers during the write, and takes the write back if it fails.
    const oldEnd = yield* stretch(scratch.append(sliceBytes(old, start)), 0.5, 0.7);
    ready();
    const stopReading = file.readMeanwhile(joinBytes([sliceBytes(old, 0, start), oldEnd]));
    settled = false;
    try {
      yield* stretch(playJournal(journal, fd), 0.7, 1);
    } catch (error) {
      finish(copyTo(fd, start, oldEnd));
      fs.ftruncateSync(fd, old.size);
      fs.fsyncSync(fd);
      settled = true;
      throw error;
    } finally {
      stopReading(settled);
    }
    // Until the cut is on the disk the journal is needed; the next open clears one that stays.
    settled = quietly(() => (fs.fsyncSync(fd), true)) ?? false;
  } finally {
    running.delete(journal);
    quietly(() => fs.closeSync(fd));
    quietly(() => scratch.close());
    if (settled) quietly(() => fs.rmSync(journal, { force: true }));
  }
}

export function hasJournal(path: string): boolean {
  return journalPaths(path).some((journal) => fs.existsSync(journal) && !running.has(journal));
}

/** Finishes a write that was interrupted. */
export function* mend(path: string): Work {
  for (const journal of journalPaths(path).filter((one) => fs.existsSync(one) && !running.has(one))) {
    let fd: number | undefined;
    try {
      const { trailer } = withFile(journal, 'r', (source) => readJournal(source, journal));
      const age = Date.now() - fs.statSync(journal).mtimeMs;
      if (trailer.pid !== process.pid && isRunning(trailer.pid) && age < LONGEST_WRITE_MS) {
        throw new TieError(`Cannot open ${path}: another program is saving it. Try again in a moment.`);
      }
      fd = fs.openSync(path, 'r+');
      if (yield* finishIfBegun(journal, fd)) yield* syncFile(fd);
      else if (!isWhole(journal, bytesAt(fd))) {
        throw new TieError(
          `Cannot open ${path}: a save was interrupted, and another program has changed the file since. ` +
            `${journal} starts with what was being saved. Check the file against it, then move it away.`,
        );
      }
      fs.unlinkSync(journal);
      clearLeftovers(dirname(journal));
      syncFolder(dirname(journal));
    } catch (error) {
      throw fileError('finish the interrupted save of', path, error);
    } finally {
      if (fd !== undefined) fs.closeSync(fd);
    }
  }
}

/** Whether the file starts as it did before the write, or as the write would leave it. */
function isWhole(journal: string, file: Bytes): boolean {
  return withFile(journal, 'r', (source) => {
    const { trailer, tail } = readJournal(source, journal);
    if (fingerprint(sliceBytes(file, trailer.start), tail.size) === fingerprint(tail)) return true;
    return fingerprint(file, trailer.before.size) === trailer.before.fingerprint;
  });
}
