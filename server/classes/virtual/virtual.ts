import { z } from 'zod';
import { messageOf, TieError } from '../../base/errors';
import { checkAsked } from '../../core/loading';
import { fileOption } from '../../core/option-types';
import { TiedArray } from '../../core/shapes/array';
import { blankRows } from '../../core/shapes/row-array';
import type { About } from '../../core/tied';
import { quietly } from '../../storage/disk';
import { watchFile } from '../../storage/watch';
import { SpliceFile } from './splice-file';

const Options = z.strictObject({
  file: fileOption("The array's file. A missing one is created by the first change."),
  mode: z
    .union([z.int().min(0).max(0o777), z.string().regex(/^0?[0-7]{3}$/, 'expected three octal digits')])
    .optional()
    .describe('The permission bits of a new file, before the umask: a number, or octal text such as "600".'),
});

/** JSON would turn these into null or leave them out, without a word. */
function refuseLoss(_key: string, value: unknown): unknown {
  const lost =
    typeof value === 'function' || typeof value === 'symbol' || value instanceof Map || value instanceof Set;
  if (lost || (typeof value === 'number' && !Number.isFinite(value))) throw new Error('JSON cannot hold it');
  return value;
}

export class Virtual<T = unknown> extends TiedArray<T> {
  static readonly about = {
    name: 'Virtual',
    summary: 'An array of JSON values that lives on the disk. Each change is written at once.',
    perl: ['Array::Virtual'],
    options: Options,
    positional: ['file', 'mode'],
    opens: (_path: string, head: Buffer) => head.toString('latin1', 0, 13) === 'ties-virtual ',
  } as const satisfies About;

  private readonly disk: SpliceFile;

  constructor({ file, mode }: z.output<typeof Options>) {
    super();
    this.disk = new SpliceFile(file, typeof mode === 'string' ? parseInt(mode, 8) : mode);
    this.onClose(() => this.disk.close());
    this.onClose(watchFile(this.disk.path, () => quietly(() => this.size())));
  }

  /** Each change is written at once; waiting for the disk as well is left to `save` and `untie`. */
  override get autoSave(): boolean {
    return false;
  }

  override save(): void {
    this.disk.sync();
  }

  size(): number {
    if (this.disk.follow()) this.changed();
    return this.disk.size;
  }

  override exists(index: number): boolean {
    return index < this.size() && this.disk.has(index);
  }

  fetch(index: number): T | undefined {
    return index < this.size() ? this.read(index) : undefined;
  }

  override store(index: number, value: T): void {
    const size = this.size();
    if (index < size) this.write(index, 1, [value]);
    else this.write(size, 0, [...gaps(index - size), value]);
  }

  override resize(size: number): void {
    const old = this.size();
    this.write(Math.min(old, size), Math.max(0, old - size), gaps(size - old));
  }

  override push(...values: T[]): number {
    this.write(this.size(), 0, values);
    return this.disk.size;
  }

  override splice(start: number, remove: number, ...values: T[]): T[] {
    const length = Math.max(0, Math.min(remove, this.size() - start));
    const removed = Array.from({ length }, (_, offset) => this.read(start + offset) as T);
    this.write(start, length, values);
    return removed;
  }

  private read(index: number): T | undefined {
    try {
      return this.disk.has(index) ? (JSON.parse(this.disk.text(index)) as T) : undefined;
    } catch (error) {
      throw new TieError(`Cannot read element ${index} of ${this.disk.path}: ${messageOf(error)}.`, {
        cause: error,
      });
    }
  }

  private write(start: number, remove: number, values: (T | undefined)[]): void {
    if (remove + values.length === 0) return;
    checkAsked(this.disk.path);
    let texts: string[];
    try {
      texts = values.map((value) => JSON.stringify(value, refuseLoss) ?? '');
    } catch (error) {
      throw new TieError(`Cannot store this value in ${this.disk.path}: ${messageOf(error)}.`, {
        cause: error,
      });
    }
    this.disk.splice(start, remove, texts);
    this.changed();
  }
}

function gaps(count: number): undefined[] {
  return blankRows(count).map(() => undefined);
}
