import { TieError } from '../base/errors';
import { suggestion } from '../base/suggest';
import type { TieClass } from './tied';

function withoutPrefix(name: string): string {
  return name.replace(/^Tie::/, '');
}

/** The classes that can be named by a string. */
export class Registry {
  constructor(readonly classes: readonly TieClass[]) {}

  /** By its own name or its Perl module's, with or without `Tie::`. */
  find(name: string): TieClass | undefined {
    const wanted = withoutPrefix(name);
    return this.classes.find(({ about }) =>
      [about.name, ...(about.perl ?? [])].some((known) => withoutPrefix(known) === wanted),
    );
  }

  named(name: string): TieClass {
    const found = this.find(name);
    if (found) return found;
    const names = this.classes.map(({ about }) => about.name);
    throw new TieError(`There is no class "${name}".${suggestion(withoutPrefix(name), names)}`, {
      code: 'class',
    });
  }
}
