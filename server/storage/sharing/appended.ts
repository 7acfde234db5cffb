/**
 * Keeps what programs that take no lock append to a file while it is written in place. Their bytes always land
 * at the end of the file, which during the write is past the marker. Before the file is cut to size, they are
 * moved down to follow the new content.
 */
import fs from 'node:fs';
import { TieError } from '../../base/errors';
import { finish, pause, type Work } from '../../base/work';
import { sliceBytes } from '../bytes';
import { bytesAt, copyTo, readAt, syncFile, writeAt } from '../disk';
import type { Marker } from '../write/journal';

/** A file that has not grown for this long is taken to be between two writes. */
const QUIET_MS = 20;
const QUIET_WAIT_MS = 1000;
/** While a write is awaited, the file is looked at this often, and for so long at most. */
const POLL_MS = 4;
const WRITE_WAIT_MS = 600;
/** A write that may be older than this says little about when the next one comes. */
const FRESH_MS = 45;
/** The most that a program can be expected to append in the instant between two calls of ours. */
const LATE_BYTES = 128 << 10;

export function keepsGrowing(path: string): TieError {
  const cause = 'another program keeps adding to it without taking its lock';
  return new TieError(`Cannot save ${path}: ${cause}. Stop that program, or use Save As.`, { code: 'grown' });
}

/** Waits for a pause between another program's writes, and gives false if none comes. */
export function* awaitQuiet(fd: number): Work<boolean> {
  const deadline = Date.now() + QUIET_WAIT_MS;
  do {
    const { size } = fs.fstatSync(fd);
    yield* pause(QUIET_MS);
    if (fs.fstatSync(fd).size === size) return true;
  } while (Date.now() < deadline);
  return false;
}

/** Waits until just after another program's write. One that writes at intervals is then furthest from its next. */
function* awaitWrite(fd: number): Work {
  const deadline = performance.now() + WRITE_WAIT_MS;
  let { size } = fs.fstatSync(fd);
  let lookedAt = performance.now();
  let wroteAfter = -Infinity;
  while (lookedAt < deadline) {
    yield* pause(POLL_MS);
    const before = size;
    size = fs.fstatSync(fd).size;
    if (size !== before) wroteAfter = lookedAt;
    lookedAt = performance.now();
    if (size === before && lookedAt - wroteAfter < FRESH_MS) return;
  }
}

/** Writes the marker, followed by all that was appended past `known`. If it throws, there is no marker. */
export function placeMarker(path: string, fd: number, marker: Marker, known: number): void {
  const { size } = fs.fstatSync(fd);
  if (size + LATE_BYTES > marker.at) throw keepsGrowing(path);
  const appended = readAt(fd, known, Math.max(0, size - known));
  try {
    finish(writeAt(fd, marker.at, Buffer.concat([Buffer.from(marker.text), appended])));
    const late = withoutPadding(readAt(fd, size, LATE_BYTES));
    if (late.length) fs.appendFileSync(path, late);
  } catch (error) {
    if (fs.fstatSync(fd).size > marker.at) fs.ftruncateSync(fd, size);
    throw error;
  }
}

/** The gap before the marker reads as zeros, except where something was appended just before the marker came. */
function withoutPadding(gap: Buffer): Buffer {
  const length = gap.findLastIndex((byte) => byte !== 0) + 1;
  // In UTF-16, the last byte of a line break is a zero too.
  const endsInHalfCharacter = length % 2 === 1 && gap[length - 2] === 0;
  return gap.subarray(0, endsInHalfCharacter ? length + 1 : length);
}

/**
 * Moves what follows the marker to `end`, and cuts the file after it. It gives false, with the marker still in
 * place, if there is too much to fit before the marker. `isGrowing` says that more is to be expected.
 */
export function* cutOffMarker(fd: number, marker: Marker, end: number, isGrowing = false): Work<boolean> {
  let moved = 0;
  for (let round = 0; ; round++) {
    const { size } = fs.fstatSync(fd);
    const waiting = Math.max(0, size - marker.covers - moved);
    if (waiting === 0 && (round > 0 || !isGrowing)) break;
    if (end + moved + waiting > marker.at) return false;
    finish(copyTo(fd, end + moved, sliceBytes(bytesAt(fd, size), marker.covers + moved)));
    moved += waiting;
    if (round > 0) continue;
    yield* syncFile(fd);
    yield* awaitWrite(fd);
  }
  // No system can cut a file only if it has not grown, so nothing may come between the last look and the cut.
  fs.ftruncateSync(fd, end + moved);
  return true;
}
