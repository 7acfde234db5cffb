/** Inside a worker: the values that stand for the tie that a user's class comes from, which is in the server. */
import { askServer } from '../../base/workers/inside';
import { type Path, type SourcePage, type SourceRequest, type SourceValue, toData } from './messages';

/** The methods of an array that change it run in the server. The others run here, as they may take a function. */
const CHANGING = new Set<string | symbol>('copyWithin fill pop push reverse shift splice unshift'.split(' '));

/** Grows whenever what was read ahead may be out of date. */
let epoch = 0;
let isEpochEnding = false;

export function forgetPages(): void {
  epoch++;
}

function ask<T>(request: SourceRequest): T {
  if (!isEpochEnding) {
    isEpochEnding = true;
    queueMicrotask(() => {
      isEpochEnding = false;
      forgetPages();
    });
  }
  return askServer('source', request) as T;
}

function change(request: SourceRequest): unknown {
  const result = ask(request);
  forgetPages();
  return result;
}

class StandIn implements ProxyHandler<object> {
  private page?: SourcePage & { start: number; epoch: number };

  constructor(
    private readonly path: Path,
    /** The cells of a row. */
    private readonly known?: Record<string, unknown>,
  ) {}

  get(target: object, key: string | symbol, face: object): unknown {
    const { path, known } = this;
    const isArray = Array.isArray(target);
    if (known && Object.hasOwn(known, key)) return known[key as string];
    if (key === Symbol.iterator && !known) return this.iteratorOf(isArray, face);
    if (typeof key === 'symbol' || (key in target && key !== 'length' && !CHANGING.has(key)))
      return Reflect.get(target, key);
    if (isArray && !known && /^\d+$/.test(key)) return revive(this.elementAt(Number(key)), [...path, key]);
    const length = key === 'length' && this.page?.epoch === epoch ? this.page.length : undefined;
    if (length !== undefined) return length;
    const value = ask<SourceValue>({ action: 'get', path: [...path, key] });
    if (value.kind !== 'function') return revive(value, [...path, key]);
    return (...given: unknown[]): unknown =>
      change({ action: 'call', path, key, given: toData(given) as unknown[] });
  }

  set(_target: object, key: string | symbol, value: unknown): boolean {
    change({ action: 'set', path: this.path, key: String(key), value: toData(value) });
    this.reread();
    return true;
  }

  deleteProperty(_target: object, key: string | symbol): boolean {
    change({ action: 'delete', path: this.path, key: String(key) });
    this.reread();
    return true;
  }

  has(target: object, key: string | symbol): boolean {
    if (typeof key === 'symbol' || key in target) return key in target;
    if (this.known) return Object.hasOwn(this.known, key);
    const element = Array.isArray(target) && /^\d+$/.test(key) ? this.elementAt(Number(key)) : undefined;
    return (element !== undefined && !isMissing(element)) || ask({ action: 'has', path: this.path, key });
  }

  ownKeys(target: object): string[] {
    const keys =
      this.known && !Array.isArray(target)
        ? Object.keys(this.known)
        : ask<string[]>({ action: 'keys', path: this.path });
    return Array.isArray(target) ? [...keys, 'length'] : keys;
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    if (key === 'length' && Array.isArray(target))
      return { value: this.get(target, key, target), writable: true };
    if (key in target || !this.has(target, key)) return undefined;
    return { value: this.get(target, key, target), writable: true, enumerable: true, configurable: true };
  }

  /** An array is read until it has no more elements, so that an endless one works too. A handle is read to its end. */
  private iteratorOf(isArray: boolean, face: object): () => Generator<unknown, void> {
    const handle = face as { read(): unknown; eof(): boolean };
    return function* () {
      if (!isArray) while (!handle.eof()) yield handle.read();
      else
        for (let index = 0; index in face || index < (face as unknown[]).length; index++)
          yield (face as unknown[])[index];
    };
  }

  private elementAt(index: number): SourceValue {
    const { page } = this;
    if (page?.epoch === epoch && page.values[index - page.start]) return page.values[index - page.start];
    this.page = {
      ...ask<SourcePage>({ action: 'page', path: this.path, start: index }),
      start: index,
      epoch,
    };
    return this.page.values[0];
  }

  private reread(): void {
    const { known, path } = this;
    const value = known && ask<SourceValue>({ action: 'get', path });
    if (!known || value?.kind !== 'row') return;
    for (const key of Object.keys(known)) delete known[key];
    Object.assign(known, value.values);
  }
}

function isMissing(value: SourceValue): boolean {
  return value.kind === 'data' && value.value === undefined;
}

function revive(value: SourceValue, path: Path): unknown {
  if (value.kind === 'data') return value.value;
  if (value.kind === 'row') return new Proxy(value.isList ? [] : {}, new StandIn(path, value.values));
  return new Proxy(value.kind === 'array' ? [] : {}, new StandIn(path));
}

export function standInFor(path: Path): unknown {
  return revive(ask({ action: 'get', path }), path);
}
