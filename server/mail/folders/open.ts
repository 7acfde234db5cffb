/** Tells a folder's format from its path. All else knows only `MailFolder`. */
import { readdirSync } from 'node:fs';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { ParsedMessages } from '../message/parsed-message';
import type { Access, MailFolder } from '../table/folder';
import { FilesFolder } from './files/folder';
import { type FolderKind, isDirectory } from './folder-kinds';
import { kindToOpen } from './folder-paths';
import { FolderPool } from './folder-pool';
import { createMaildir, deliverToMaildir } from './maildir/deliver';
import { openMaildir } from './maildir/folder';
import { DirectoryFolder } from './many/directory';
import { deliverToMbox } from './mbox/deliver';
import { MboxOptions, openMbox } from './mbox/options';
import { PstFolder } from './outlook/pst-folder';

export { concatenateFolders } from './many/concat';

const messageFiles = new FolderPool();
const pstFiles = new FolderPool();
const directories = { r: new FolderPool(), rw: new FolderPool(), a: new FolderPool() };

export function openFolder(
  path: string,
  access: Access = 'r',
  kind: FolderKind = kindToOpen(path) ?? 'mbox',
): MailFolder {
  switch (kind) {
    case 'maildir':
      return openMaildir(path, access);
    case 'files':
      return messageFiles.join(path, (real) => new FilesFolder(real));
    case 'pst':
      return pstFiles.join(path, (real) => new PstFolder(real));
    case 'directory':
      return directories[access].join(
        path,
        (real) => new DirectoryFolder(real, access, (found) => openFolder(found.path, access, found.kind)),
      );
    default:
      return openMbox(MboxOptions.parse({ file: path, access }));
  }
}

/** Adds messages to a folder that need not be open, durably. A missing one is made as an mbox file, and an empty directory becomes a Maildir. */
export function deliver(parsedMessages: ParsedMessages, path: string): Work {
  if (isDirectory(path) && readdirSync(path).length === 0) createMaildir(path);
  const kind = kindToOpen(path);
  if (kind === 'maildir') return deliverToMaildir(parsedMessages, path);
  if (kind === 'files' || kind === 'pst' || kind === 'directory')
    throw new TieError(`Cannot add messages to ${path}: it is neither an mbox file nor a Maildir.`);
  return deliverToMbox(parsedMessages, MboxOptions.parse({ file: path, create: true }));
}
