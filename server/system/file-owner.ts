import fs from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { fileError, TieError } from '../base/errors';
import { refuseWriteWhileLoading } from '../core/loading';
import { fileOption } from '../core/option-types';
import { TiedScalar } from '../core/shapes/scalar';
import type { About } from '../core/tied';
import { Users } from './accounts';

const Options = z.strictObject({ file: fileOption('The file or folder.') });

export class FileOwner extends TiedScalar<string | number> {
  static readonly about = {
    name: 'FileOwner',
    summary: "The name of a file's owner, or the number if there is none. A store changes the owner at once.",
    options: Options,
    positional: ['file'],
    needsTrust: true,
    traits: ['polled'],
  } as const satisfies About;

  private readonly path: string;
  private readonly users = new Users();

  constructor({ file }: z.output<typeof Options>) {
    super();
    if (process.platform === 'win32')
      throw new TieError('FileOwner needs a system with numbered users, and Windows is not one.');
    this.path = resolve(file);
    this.fetch();
  }

  fetch(): string | number {
    try {
      const { uid } = fs.statSync(this.path);
      return this.users.fetch(String(uid))?.name ?? uid;
    } catch (error) {
      throw fileError('find the owner of', this.path, error);
    }
  }

  override store(owner: string | number): void {
    const uid = /^\d+$/.test(String(owner)) ? Number(owner) : this.users.fetch(String(owner))?.uid;
    if (typeof uid !== 'number')
      throw new TieError(`Cannot give ${this.path} to "${owner}": there is no such user.`);
    refuseWriteWhileLoading(this.path);
    try {
      fs.chownSync(this.path, uid, -1);
    } catch (error) {
      throw fileError('change the owner of', this.path, error);
    }
  }
}
