import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError, TieError } from '../../../base/errors';
import { bytesOf } from '../../../storage/bytes';
import { quietly, readAt, withFile } from '../../../storage/disk';
import { looksLikeMail } from '../mbox/layout';
import { Unpacked } from '../mbox/unpacked';

export interface Folder {
  name: string;
  path: string;
  /** False for a directory that only holds folders. */
  mailbox: boolean;
}

const SNIFF = 4096;
const MAIL_NAME = /\.(mbox|mbx)(\.gz)?$/i;

function isDirectory(path: string): boolean {
  return quietly(() => fs.statSync(path).isDirectory()) ?? false;
}

/** The file that holds a folder's messages: Apple Mail's `Name.mbox` is a directory with `mbox` in it. */
export function fileOf(path: string): string {
  return isDirectory(path) && fs.existsSync(join(path, 'mbox')) ? join(path, 'mbox') : path;
}

/** The reverse. */
function outerPath(path: string): string {
  return basename(path) === 'mbox' && /\.mbox$/i.test(dirname(path)) ? dirname(path) : path;
}

/** Thunderbird's index beside a folder, which holds offsets into it. */
export function thunderbirdIndex(path: string): string | undefined {
  return fs.existsSync(`${path}.msf`) ? `${path}.msf` : undefined;
}

/** Whether a file is a folder or a single message, by its name or else its first bytes. */
export function mailKind(path: string, head: Buffer): 'mbox' | 'eml' | undefined {
  if (MAIL_NAME.test(path) || fileOf(path) !== path || thunderbirdIndex(path)) return 'mbox';
  if (/\.eml(\.gz)?$/i.test(path)) return 'eml';
  const unpacked = Unpacked.of(bytesOf(head));
  try {
    return looksLikeMail(unpacked?.read(0, SNIFF) ?? head);
  } finally {
    unpacked?.close();
  }
}

function isMailbox(path: string): boolean {
  const stats = quietly(() => fs.statSync(path));
  if (!stats?.isFile()) return fileOf(path) !== path;
  const head = quietly(() => withFile(path, 'r', (fd) => readAt(fd, 0, SNIFF))) ?? Buffer.alloc(0);
  // A folder that has no mail yet is an empty file, which only its place tells from any other.
  const blank =
    stats.size === 0 &&
    (!basename(path).includes('.') || (/\.(sbd|d)$/.test(dirname(path)) && !/\.(msf|lock)$/.test(path)));
  return blank || mailKind(path, head) === 'mbox';
}

export function folderAt(given: string): Folder {
  const path = outerPath(given);
  const mailbox = !isDirectory(path) || fileOf(path) !== path;
  return {
    name: basename(path).replace(mailbox ? MAIL_NAME : /\.sbd$/, '') || basename(path),
    path: fileOf(path),
    mailbox,
  };
}

/** Where a folder's sub-folders may lie: Thunderbird's place first, then Perl's, then Apple Mail's. */
function subDirectories(given: string): string[] {
  const path = outerPath(given);
  if (isDirectory(path) && fileOf(path) === path) return [path];
  return [`${path}.sbd`, `${path}.d`, ...(fileOf(path) === path ? [] : [path.replace(/\.mbox$/i, ''), path])];
}

/** The folders in a directory, or the sub-folders of a folder, by name. */
export function foldersIn(path: string): Folder[] {
  const paths = subDirectories(path)
    .filter(isDirectory)
    .flatMap((directory) => {
      try {
        return fs
          .readdirSync(directory)
          .flatMap((name) => (name.startsWith('.') ? [] : join(directory, name)));
      } catch (error) {
        throw fileError('list', directory, error);
      }
    })
    .filter((one) => one !== fileOf(outerPath(path)));
  const mailboxes = new Set(paths.filter(isMailbox));
  const taken = new Set([...mailboxes].flatMap(subDirectories));
  return paths
    .filter((one) => mailboxes.has(one) || (isDirectory(one) && !taken.has(one)))
    .map(folderAt)
    .sort((a, b) => a.name.localeCompare(b.name));
}

/** Where the sub-folder of that name is, or would be made. */
export function subFolderPath(path: string, name: string): string {
  if (!/^[^.\s/\\<>:"|?*\p{Cc}][^/\\<>:"|?*\p{Cc}]*$/u.test(name))
    throw new TieError(
      `"${name}" cannot be the name of a folder: it starts with a dot or holds one of / \\ < > : " | ? *.`,
    );
  const known = foldersIn(path).find(
    (folder) => folder.mailbox && [folder.name, basename(folder.path)].includes(name),
  );
  if (known) return known.path;
  const directories = subDirectories(path);
  const directory = directories.find(isDirectory) ?? directories[0];
  // It is named as its neighbours are: Thunderbird's have no extension, and any other needs one to open by a click.
  const bare =
    MAIL_NAME.test(name) ||
    (directory === path
      ? foldersIn(path).some((one) => one.mailbox && !MAIL_NAME.test(outerPath(one.path)))
      : !MAIL_NAME.test(outerPath(path)));
  return join(directory, bare ? name : `${name}.mbox`);
}

/** Makes an empty folder, private as mail should be. It never touches one that is there. */
export function createFolder(path: string): Folder {
  try {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    throw fileError('create', path, error);
  }
  return folderAt(path);
}
