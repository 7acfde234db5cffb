import type { z } from 'zod';
import { TieError } from '../base/errors';
import { finish } from '../base/work';
import type { Table } from './table';

export type Shape = 'scalar' | 'array' | 'hash' | 'handle';

/** All that the registry, definitions, completion and the reference page know of a class. */
export interface About {
  name: string;
  /** One sentence. */
  summary: string;
  /** The Perl modules that it stands for; their names work too. */
  perl?: readonly string[];
  /** Further names, each of which stands for the class with some options. */
  presets?: Record<string, Record<string, unknown>>;
  options: z.ZodObject;
  /** The options that `tie(Class, a, b, { … })` takes by position. */
  positional?: readonly string[];
  /** The options that a guide asks for beside the required ones, where they are not the positional ones. */
  usual?: readonly string[];
  /** Defaults in the editor and in definitions, where they differ from the library's. */
  editorDefaults?: Record<string, unknown>;
  /** Whether a data file opens with this class; `head` is its first bytes, and empty for a folder. */
  opens?(path: string, head: Buffer): boolean;
  /** The file that these unchecked options stand for, where that is not just `resolve(file)`. */
  locate?(options: Record<string, unknown>, resolve: (path: string) => string): string;
  /** It reads the environment or the accounts, or acts on the system: trusted workspaces only. */
  needsTrust?: boolean;
  /** It acts on other ties, so a definition is made as soon as its file is loaded, asked for or not. */
  eager?: boolean;
}

/** The constructor takes what `about.options` gives after parsing. */
export interface TieClass<T extends Tied = Tied> {
  readonly about: About;
  new (options: never): T;
}

const behind = new WeakMap<object, Tied>();

/** The object behind a tied value; undefined for anything else. */
export function tiedBehind(value: unknown): Tied | undefined {
  if (value instanceof Tied) return value;
  return typeof value === 'object' && value !== null ? behind.get(value) : undefined;
}

/** The object behind a tie. `Face` is the plain value that it acts as. */
export abstract class Tied<Face extends object = object> {
  abstract readonly shape: Shape;
  private madeFace?: Face;
  private readonly cleanUps: (() => void)[] = [];

  /** The tie as rows and columns; always the same object. */
  abstract get table(): Table;
  protected abstract makeFace(): Face;

  get face(): Face {
    if (!this.madeFace) behind.set((this.madeFace = this.makeFace()), this);
    return this.madeFace;
  }

  get className(): string {
    return (this.constructor as Partial<TieClass>).about?.name ?? this.constructor.name;
  }

  /** Whether the library saves by itself, at the end of a tick and on `untie`. */
  get autoSave(): boolean {
    return true;
  }

  save(): void {
    const history = this.table.history;
    if (history?.dirty) finish(history.save());
  }

  /** Lets go of files and sources, without saving. */
  close(): void {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) cleanUp();
  }

  onClose(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** What `using` calls. */
  [Symbol.dispose](): void {
    if (this.autoSave && this.cleanUps.length) this.save();
    this.close();
  }

  protected lacks(operation: string): TieError {
    return new TieError(`${this.className} does not support ${operation}.`, { code: 'unsupported' });
  }
}
