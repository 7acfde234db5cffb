import { z } from 'zod';
import { messageOf, TieError } from '../../base/errors';
import { refuseWriteWhileLoading } from '../../core/loading';
import { fileOption } from '../../core/option-types';
import { isObject } from '../../core/rows/held-rows';
import { blankRows } from '../../core/rows/row-cells';
import { TiedArray } from '../../core/shapes/array';
import { Held, HeldElements } from '../../core/shapes/held-elements';
import { liveValue, plainOf } from '../../core/shapes/live-value';
import type { About } from '../../core/tied';
import { quietly } from '../../storage/disk';
import { watchFile } from '../../storage/read/watch';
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

/** An object or array that a program holds. A change to it, at any depth, is a store of the element. */
class HeldValue extends Held {
  readonly face: object;

  constructor(value: object, write: () => void) {
    super();
    this.face = liveValue(value, write);
  }
}

export class Virtual<T = unknown> extends TiedArray<T> {
  static readonly about = {
    name: 'Virtual',
    summary: 'An array of JSON values that lives on the disk. Each change is written at once.',
    perl: ['Array::Virtual'],
    options: Options,
    positional: ['file', 'mode'],
    traits: ['dataFile'],
    opens: (_path: string, head: Buffer) => head.toString('latin1', 0, 13) === 'ties-virtual ',
  } as const satisfies About;

  private readonly disk: SpliceFile;
  private readonly held = new HeldElements<HeldValue>();
  /** The element that each object was last handed out as, or stored as. */
  private readonly elements = new WeakMap<object, HeldValue>();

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
    if (this.disk.follow()) {
      this.held.follow({ kind: 'reset' });
      this.changed();
    }
    return this.disk.size;
  }

  override exists(index: number): boolean {
    return index < this.size() && this.disk.has(index);
  }

  fetch(index: number): T | undefined {
    if (index >= this.size()) return undefined;
    const value = this.take(index);
    if (!isObject(value)) return value;
    const held = this.held.at(index) ?? this.hold(index, value);
    held.isSeen = true;
    return held.face as T;
  }

  /** @internal */
  placeOf(value: unknown): number | undefined {
    this.size();
    return this.elements.get(value as object)?.index;
  }

  /** @internal One write makes the new order, so a kill leaves no element out. */
  override reorder(order: Uint32Array): void {
    const values = Array.from(order, (from) => this.take(from));
    this.write(0, order.length, values);
  }

  /** @internal */
  override overwrite(start: number, count: number, valueAt: (offset: number) => T): void {
    this.write(
      start,
      count,
      Array.from({ length: count }, (_, offset) => valueAt(offset)),
    );
  }

  private take(index: number): T {
    return (this.held.at(index)?.face ?? this.read(index)) as T;
  }

  private hold(index: number, value: object): HeldValue {
    const held: HeldValue = new HeldValue(value, () => {
      this.size();
      held.copy = undefined;
      if (held.index !== undefined) this.write(held.index, 1, [held.face as T]);
    });
    this.elements.set(held.face, held);
    this.held.put(index, held);
    return held;
  }

  /** An element that is put back is live again. Any other object is copied, but `indexOf` finds it. */
  private adopt(index: number, value: object, text: string): void {
    const held = this.elements.get(value);
    if (held?.face === value && held.index === undefined) return this.held.put(index, held);
    const copy = this.hold(index, JSON.parse(text) as object);
    if (held?.face === value) held.copy = copy;
    else this.elements.set(value, copy);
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
    const removed = Array.from({ length }, (_, offset) => this.take(start + offset));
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
    refuseWriteWhileLoading(this.disk.path);
    let texts: string[];
    try {
      texts = values.map((value) => JSON.stringify(plainOf(value), refuseLoss) ?? '');
    } catch (error) {
      throw new TieError(`Cannot store this value in ${this.disk.path}: ${messageOf(error)}.`, {
        cause: error,
      });
    }
    this.disk.splice(start, remove, texts);
    const gone = this.held.within(start, remove);
    this.held.follow({ kind: 'splice', row: start, removed: remove, inserted: values.length });
    values.forEach((value, offset) => {
      if (isObject(value) && /^[[{]/.test(texts[offset])) this.adopt(start + offset, value, texts[offset]);
    });
    for (const held of gone) this.held.moveToCopy(held);
    this.changed();
  }
}

function gaps(count: number): undefined[] {
  return blankRows(count).map(() => undefined);
}
