import { mkdir, mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { MailPageRequests } from '../../../shared/mail-messages';
import { plain } from '../../plain-text';
import { withProgress } from '../../progress';
import { overPage } from '../../prompts';
import { askDirectory, offerToOpen } from './export';
import { change, messages, nameOf, type Target, tell } from './target';

type Asked = MailPageRequests['mail/attachment'][0];

/** An opened attachment is a copy, kept long enough for its editor to be restored after a weekend. */
const KEPT_MS = 7 * 24 * 3600 * 1000;

/** A new, private directory below `storage`. Those of earlier weeks are removed. */
async function newDirectory(storage: vscode.Uri): Promise<vscode.Uri> {
  const parent = join(storage.fsPath, 'attachments');
  await mkdir(parent, { recursive: true, mode: 0o700 });
  await Promise.allSettled(
    (await readdir(parent)).map(async (name) => {
      const path = join(parent, name);
      if ((await stat(path)).mtimeMs < Date.now() - KEPT_MS) await rm(path, { recursive: true });
    }),
  );
  return vscode.Uri.file(await mkdtemp(join(parent, 'copy-')));
}

function write({ server }: Target, { at, index, name }: Asked, to: vscode.Uri, into: boolean) {
  return withProgress(plain(`Saving ${name}`), (options) =>
    server.request('ties/mail/saveAttachment', { ...at, index, uri: to.toString(), into }, options),
  );
}

export async function openAttachment(target: Target, asked: Asked, storage: vscode.Uri): Promise<void> {
  const { uri } = await write(target, asked, await newDirectory(storage), true);
  await vscode.commands.executeCommand('vscode.open', vscode.Uri.parse(uri));
}

export async function saveAttachment(target: Target, asked: Asked): Promise<void> {
  const defaultUri = vscode.Uri.joinPath(target.file, '..', asked.name);
  const to = await overPage(() => vscode.window.showSaveDialog({ defaultUri, title: 'Save Attachment' }));
  if (!to) return;
  await write(target, asked, to, false);
  offerToOpen(`Saved ${nameOf(to)}.`, to);
}

export async function saveAttachments({ server, picked, file }: Target): Promise<void> {
  const to = await askDirectory(file, 'Save Attachments Here');
  if (!to) return;
  const { count } = await withProgress('Saving attachments', (options) =>
    server.request('ties/mail/saveAttachments', { ...picked, uri: to.toString() }, options),
  );
  tell(count ? `Saved ${messages(count, 'attachment')} in ${nameOf(to)}.` : 'There are no attachments.');
}

export async function stripAttachments(target: Target): Promise<void> {
  if (!(await change(target, 'Strip Attachments', { kind: 'strip' }))) tell('There are no attachments.');
}
