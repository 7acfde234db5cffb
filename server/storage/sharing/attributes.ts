import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { quietly } from '../disk';

/** Node has no calls for access control lists or extended attributes, but GNU cp copies both. */
const COPY_PROGRAMS = ['/bin/cp', '/usr/bin/cp'];

/** Gives the open file `copy` the owner, mode and attributes of `original`. False says that something is missing. */
export function copyAttributes(original: string, copy: string, copyFd: number): boolean {
  const wanted = fs.statSync(original);
  const made = fs.fstatSync(copyFd);
  // The owner comes first, because changing it clears the set-id bits.
  if (made.uid !== wanted.uid || made.gid !== wanted.gid) {
    quietly(() => fs.fchownSync(copyFd, wanted.uid, wanted.gid));
  }
  const program = COPY_PROGRAMS.find((path) => fs.existsSync(path));
  if (!program) return false;
  const options = ['--attributes-only', '--preserve=mode,xattr', '--'];
  const { status } = spawnSync(program, [...options, original, copy], { stdio: 'ignore' });
  const { uid, gid, mode } = fs.fstatSync(copyFd);
  return status === 0 && uid === wanted.uid && gid === wanted.gid && mode === wanted.mode;
}
