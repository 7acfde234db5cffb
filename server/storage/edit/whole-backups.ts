import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileError } from '../../base/errors';
import { quietly } from '../disk';
import type { Warnings } from '../warnings';
import { temporaryIn } from '../write/temporary';

/** Backups that are written anew after each edit, for edits that are no log of one file. */
export class WholeBackups {
  private readonly followers = new Set<{ path: string }>();

  constructor(
    private readonly content: () => string,
    private readonly warnings: Warnings,
  ) {}

  /** With `follow`, it keeps the backup current until the result is called. */
  write(path: string, follow: boolean): () => void {
    const follower = { path };
    this.replace(path, !follow);
    if (follow) this.followers.add(follower);
    return () => this.followers.delete(follower);
  }

  /** A follower that cannot be written is removed, so that it never restores an earlier state. */
  catchUp(): void {
    this.warnings.clear('backup');
    for (const { path } of this.followers) {
      try {
        this.replace(path, false);
      } catch (error) {
        quietly(() => fs.unlinkSync(path));
        this.warnings.raise('backup', error);
      }
    }
  }

  private replace(path: string, flush: boolean): void {
    const temporary = temporaryIn(dirname(path));
    try {
      fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      fs.writeFileSync(temporary, this.content(), { mode: 0o600, flush });
      fs.renameSync(temporary, path);
    } catch (error) {
      quietly(() => fs.unlinkSync(temporary));
      throw fileError('write', path, error);
    }
  }
}
