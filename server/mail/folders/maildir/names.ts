/**
 * A message's file is `new/UNIQUE` or `cur/UNIQUE:2,FLAGS`. Windows has no colon in names, so its mail programs use `;` or `!`.
 * A copy to Windows has `_` from an archiver, U+F03A from Cygwin or WSL, or U+F022 from a Mac or Samba.
 */
import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { FLAGS } from '../../summary/flags';

const INFO = /([:;!_\uf03a\uf022])2,([A-Za-z]*)$/;
const OWN_SEPARATOR = process.platform === 'win32' ? ';' : ':';
const LETTERS = new Map([
  ['D', FLAGS.draft],
  ['F', FLAGS.flagged],
  ['R', FLAGS.answered],
  ['S', FLAGS.read],
  ['T', FLAGS.deleted],
]);
const HOST = hostname().replace(/[^\w.-]/g, '_');
let made = 0;

/** Whether a mail program has named a file: with the time of its delivery, or with flags. */
export function isMessageName(name: string): boolean {
  return /^\d{9,}[._]/.test(name) || INFO.test(name);
}

/** What stays of a file's name when its flags change. */
export function uniquePartOf(file: string): string {
  return file.slice('cur/'.length).replace(INFO, '');
}

export function lettersOf(file: string): string {
  return INFO.exec(file)?.[2] ?? '';
}

export function flagsOfFile(file: string): number {
  let flags = 0;
  for (const letter of lettersOf(file)) flags |= LETTERS.get(letter) ?? 0;
  return flags;
}

/** The letters of the flags that Ties does not know. Undefined for a file that no mail program has seen yet. */
export function otherFlagsOf(file: string): string | undefined {
  if (!file.startsWith('cur/')) return undefined;
  return [...lettersOf(file)].filter((letter) => letter < 'a' && !LETTERS.has(letter)).join('');
}

/** The file in `cur` for these flags. It keeps the letters of `old` that Ties does not know, such as keywords. */
export function fileFor(unique: string, flags: number, old = ''): string {
  const others = [...lettersOf(old)].filter((letter) => !LETTERS.has(letter));
  const own = [...LETTERS].flatMap(([letter, flag]) => (flags & flag ? letter : []));
  return `cur/${unique}${INFO.exec(old)?.[1] ?? OWN_SEPARATOR}2,${[...own, ...others].sort().join('')}`;
}

/** The same name with other letters. */
export function withLetters(file: string, letters: string): string {
  return `${file.replace(INFO, '')}${INFO.exec(file)?.[1] ?? OWN_SEPARATOR}2,${letters}`;
}

/** Names that are made one after another also sort so. */
export function newUniquePart(): string {
  const now = Date.now();
  const microseconds = String((now % 1000) * 1000).padStart(6, '0');
  const count = String(++made).padStart(7, '0');
  return `${Math.floor(now / 1000)}.M${microseconds}P${process.pid}Q${count}R${randomBytes(4).toString('hex')}.${HOST}`;
}
