import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { quietly } from '../storage/disk';

export interface User {
  name: string;
  uid: number | null;
  gid: number | null;
  comment: string;
  home: string;
  shell: string;
}

export interface Group {
  name: string;
  gid: number;
  members: string[];
}

/** A network directory that does not answer must not hang the server. */
const TIMEOUT_MS = 3000;

function run(program: string, given: string[]): string | undefined {
  const { status, stdout } = spawnSync(program, given, {
    encoding: 'utf8',
    timeout: TIMEOUT_MS,
    maxBuffer: 64 << 20,
  });
  return status === 0 ? stdout : undefined;
}

/** macOS keeps its accounts out of /etc, and lists them as paragraphs of `field: value`. */
function fromDarwin(category: string, fields: string[]): string[][] | undefined {
  return run('/usr/bin/dscacheutil', ['-q', category])
    ?.split(/\n\n+/)
    .map((entry) => fields.map((field) => new RegExp(`^${field}: (.*)`, 'm').exec(entry)?.[1].trim() ?? ''));
}

/** `getent` also knows the accounts of a network directory, some of which it finds only by `key`. */
function entries(database: 'passwd' | 'group', darwinFields: string[], key?: string): string[][] {
  const darwin =
    process.platform === 'darwin' && fromDarwin(database === 'passwd' ? 'user' : 'group', darwinFields);
  const text = (): string =>
    run('/usr/bin/getent', key === undefined ? [database] : [database, '--', key]) ??
    quietly(() => fs.readFileSync(`/etc/${database}`, 'utf8')) ??
    '';
  const all =
    darwin ||
    text()
      .split('\n')
      .map((line) => line.split(':'));
  return all.filter(([name, , id]) => /^[^#+-]/.test(name) && /^-?\d+$/.test(id ?? ''));
}

export function listUsers(key?: string): User[] {
  if (process.platform === 'win32') {
    const { username, homedir } = os.userInfo();
    return [{ name: username, uid: null, gid: null, comment: '', home: homedir, shell: '' }];
  }
  return entries('passwd', ['name', 'password', 'uid', 'gid', 'gecos', 'dir', 'shell'], key).map(
    ([name, , uid, gid, comment = '', home = '', shell = '']) => ({
      name,
      uid: Number(uid),
      gid: Number(gid),
      comment,
      home,
      shell,
    }),
  );
}

export function listGroups(key?: string): Group[] {
  if (process.platform === 'win32') return [];
  return entries('group', ['name', 'password', 'gid', 'users'], key).map(([name, , gid, members = '']) => ({
    name,
    gid: Number(gid),
    members: members.split(/[, ]/).filter(Boolean),
  }));
}
