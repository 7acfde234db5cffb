import fs from 'node:fs';
import { fileError } from '../../base/errors';
import { finish, type Work } from '../../base/work';
import { bytesOf } from '../../storage/bytes';
import { BLOCK, readAt, withFile } from '../../storage/disk';
import { whileLocked } from '../../storage/sharing/locks';
import { breakBefore } from '../../storage/text/text-scan';
import { recoverWrite } from '../../storage/write/in-place';
import { checkWritable } from '../../storage/write/replace-file';
import { writeFile } from '../../storage/write/write-file';
import type { CsvFormat } from './format';

/** Adds records to the end of a file without reading or rewriting what it holds. */
export class CsvPrinter {
  private waiting: Buffer[] = [];
  private size = 0;

  /** With `replace`, the first flush puts a new file in the place of the old one. */
  constructor(
    private readonly path: string,
    private readonly format: CsvFormat,
    private replace: boolean,
  ) {}

  /** `record` is in units, with its line break. */
  print(record: string): void {
    const bytes = this.format.detected.encoding.bytes(record);
    this.waiting.push(bytes);
    this.size += bytes.length;
    if (this.size >= BLOCK) this.flush();
  }

  flush(): void {
    if (!this.replace && this.size === 0) return;
    const data = Buffer.concat(this.waiting);
    const isNew = this.replace || !fs.existsSync(this.path);
    const work = isNew ? writeFile(this.path, (output) => output.copy(bytesOf(data))) : this.append(data);
    finish(whileLocked(this.path, undefined, work));
    [this.waiting, this.size, this.replace] = [[], 0, false];
  }

  private *append(data: Buffer): Work {
    yield* recoverWrite(this.path);
    const { detected, lineBreak, start } = this.format;
    const { encoding } = detected;
    try {
      checkWritable(this.path, fs.statSync(this.path));
      withFile(this.path, 'a+', (fd) => {
        const { size } = fs.fstatSync(fd);
        const open =
          size > start && !breakBefore(encoding.units(readAt(fd, size - encoding.width, encoding.width)));
        try {
          fs.writeFileSync(fd, open ? Buffer.concat([encoding.bytes(lineBreak), data]) : data);
          fs.fsyncSync(fd);
        } catch (error) {
          // Windows does not let a file be cut through a handle that appends.
          fs.truncateSync(this.path, size);
          throw error;
        }
      });
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}
