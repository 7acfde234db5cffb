import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileError, TieError } from '../base/errors';
import type { Work } from '../base/work';
import { type BackupHeader, headerLine, writeDeed } from './backup-format';
import { quietly } from './disk';
import type { Deed, EditLog } from './edit-log';
import type { FileBytes } from './file-bytes';
import { fingerprint, WHOLE_FINGERPRINT } from './fingerprint';
import type { RecordFormat } from './format';
import { Output } from './output';
import type { Reading } from './reading';
import { writeFile } from './write-file';

interface Follower {
  path: string;
  /** The list that is being written; a save or a revert starts another. */
  deeds?: Deed[];
  written: number;
  size: number;
}

/** Throws unless the backup was made of this very file, as it is now. Appended mail does not count as a change. */
export function checkIdentity(header: BackupHeader, file: FileBytes, appendable = false): void {
  const grown = appendable && file.size > header.size;
  const sameTime = header.size <= WHOLE_FINGERPRINT || header.modified === file.stats?.mtimeMs;
  const same =
    (grown || (file.size === header.size && sameTime)) &&
    fingerprint(file, header.size) === header.fingerprint;
  if (header.path === file.path && same) return;
  const cause =
    header.path === file.path ? 'the file has changed since they were made' : `they belong to ${header.path}`;
  throw new TieError(`Cannot restore the unsaved edits of ${file.path}: ${cause}.`, { code: 'backup' });
}

/** Writes a file's unsaved deeds to backups, and keeps current those that follow it. */
export class Backups {
  private readonly followers = new Set<Follower>();

  constructor(
    private readonly state: () => { reading: Reading<RecordFormat>; log: Pick<EditLog, 'deeds' | 'saved'> },
  ) {}

  *write(path: string, follow: boolean): Work<() => void> {
    const follower: Follower = { path, written: 0, size: 0 };
    yield* this.rewrite(follower);
    if (follow) this.followers.add(follower);
    return () => this.followers.delete(follower);
  }

  /**
   * Appends what is new. It is not synced: it guards against the death of the process, not of the machine.
   * A follower that cannot be written is removed, so that it never restores half the story, and tried again later.
   */
  *catchUp(): Work {
    for (const follower of this.followers) {
      try {
        yield* follower.deeds === this.state().log.deeds ? this.append(follower) : this.rewrite(follower);
      } catch {
        follower.deeds = undefined;
        quietly(() => fs.unlinkSync(follower.path));
      }
    }
  }

  private *rewrite(follower: Follower): Work {
    const { reading, log } = this.state();
    const { path, size, stats, fingerprint } = reading.bytes;
    const { deeds, saved } = log;
    const header = {
      path,
      size,
      modified: stats?.mtimeMs ?? 0,
      fingerprint,
      settings: reading.format.settings,
      saved,
    };
    try {
      fs.mkdirSync(dirname(follower.path), { recursive: true, mode: 0o700 });
    } catch (error) {
      throw fileError('write', follower.path, error);
    }
    Object.assign(follower, { deeds, written: 0 });
    function* content(output: Output): Work {
      yield* output.write(headerLine(header));
      yield* writeNew(follower, output);
    }
    yield* writeFile(follower.path, content, { mode: 0o600 });
  }

  private *append(follower: Follower): Work {
    if (follower.written === follower.deeds?.length) return;
    const fd = fs.openSync(follower.path, 'r+');
    try {
      const output = new Output(fd, follower.size);
      yield* writeNew(follower, output);
      yield* output.flush();
    } finally {
      fs.closeSync(fd);
    }
  }
}

function* writeNew(follower: Follower, output: Output): Work {
  for (const deeds = follower.deeds ?? []; follower.written < deeds.length; follower.written++) {
    yield* writeDeed(deeds[follower.written], output);
    yield;
  }
  follower.size = output.size;
}
