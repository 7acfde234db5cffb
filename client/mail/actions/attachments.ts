import { mkdir, mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { MailPageRequests } from '../../../shared/mail-messages';
import { inQuotes } from '../../../shared/query-text';
import { plain } from '../../plain-text';
import { withProgress } from '../../progress';
import { promptOverWebview } from '../../prompts';
import { askDirectory, offerToOpen } from './export';
import { review } from './review';
import { change, checkWritable, messages, nameOf, type ActionTarget, showInformation } from './target';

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

function write({ server }: ActionTarget, { at, index, name }: Asked, to: vscode.Uri, into: boolean) {
  return withProgress(plain(`Saving ${name}`), (options) =>
    server.request('ties/mail/saveAttachment', { ...at, index, uri: to.toString(), into }, options),
  );
}

export async function openAttachment(target: ActionTarget, asked: Asked, storage: vscode.Uri): Promise<void> {
  const { uri } = await write(target, asked, await newDirectory(storage), true);
  await vscode.commands.executeCommand('vscode.open', vscode.Uri.parse(uri));
}

export async function saveAttachment(target: ActionTarget, asked: Asked): Promise<void> {
  const defaultUri = vscode.Uri.joinPath(target.file, '..', asked.name);
  const to = await promptOverWebview(() =>
    vscode.window.showSaveDialog({ defaultUri, title: 'Save Attachment' }),
  );
  if (!to) return;
  await write(target, asked, to, false);
  offerToOpen(`Saved ${nameOf(to)}.`, to);
}

async function writeAttachments({ server, picked, file }: ActionTarget, matching?: string): Promise<void> {
  const to = await askDirectory(file, 'Save Attachments Here');
  if (!to) return;
  const { count } = await withProgress('Saving attachments', (options) =>
    server.request('ties/mail/saveAttachments', { ...picked, matching, uri: to.toString() }, options),
  );
  showInformation(
    count
      ? `Saved ${messages(count, 'attachment')} in ${nameOf(to)}.`
      : `There are no ${matching ? 'such ' : ''}attachments.`,
  );
}

const NAMES_ATTACHMENTS = /\bfile(name|type)[:=]/i;

/** If the search names some attachments, it asks whether only those are meant. It gives nothing if that is dismissed. */
async function askIfSearched(
  verb: string,
  { query = '' }: ActionTarget,
): Promise<AttachmentChoice | undefined> {
  const all = { label: 'All Attachments' };
  return NAMES_ATTACHMENTS.test(query) ? askWhich(verb, [searchedChoice(query), all]) : all;
}

export async function saveAttachments(target: ActionTarget): Promise<void> {
  const choice = await askIfSearched('Save', target);
  if (choice) await writeAttachments(target, choice.matching);
}

interface AttachmentChoice extends vscode.QuickPickItem {
  matching?: string;
}

function searchedChoice(query: string): AttachmentChoice {
  return { label: 'Those That the Search Names', description: plain(query), matching: query };
}

function askWhich(verb: string, choices: AttachmentChoice[]): Promise<AttachmentChoice | undefined> {
  return promptOverWebview(() =>
    vscode.window.showQuickPick(choices, { title: `${verb} Which Attachments?` }),
  );
}

async function askNamePattern(): Promise<string | undefined> {
  const pattern = await promptOverWebview(() =>
    vscode.window.showInputBox({
      title: 'Save Attachments Named',
      placeHolder: 'A part of the name, or a pattern such as invoice*.pdf',
    }),
  );
  if (!pattern) return undefined;
  // In quotes, a star would be only a star.
  return `filename:${pattern.includes('*') ? pattern.replace(/[\s"(){}]+/g, '*') : inQuotes(pattern)}`;
}

/** Offers the attachments that the search names, each common type, and a pattern for their names. */
export async function saveMatchingAttachments(target: ActionTarget): Promise<void> {
  const { server, picked, query = '' } = target;
  const { charts } = await withProgress('Finding attachments', (options) =>
    server.request('ties/mail/overview', { ...picked, kinds: ['attachment'] }, options),
  );
  if (charts[0].groups === 0) return showInformation('There are no attachments.');
  const types = charts[0].byCount.map(({ name, count, query: matching }) => ({
    label: plain(name),
    description: `in ${messages(count)}`,
    matching,
  }));
  const choices = [
    ...(NAMES_ATTACHMENTS.test(query) ? [searchedChoice(query)] : []),
    ...types,
    { label: 'By Name…', matching: undefined },
  ];
  const choice = await askWhich('Save', choices);
  const matching = choice && (choice.matching ?? (await askNamePattern()));
  if (matching) await writeAttachments(target, matching);
}

export async function stripAttachments(target: ActionTarget): Promise<void> {
  await checkWritable(target);
  const choice = await askIfSearched('Strip', target);
  if (!choice) return;
  // Those that a search names are the same files that Save Matching Attachments writes.
  const files = { matching: choice.matching, inline: choice.matching !== undefined };
  const preview = await withProgress('Finding attachments', (options) =>
    target.server.request('ties/mail/previewStrip', { ...target.picked, ...files }, options),
  );
  if (!preview.rows.length) return showInformation('There are no attachments to strip.');
  const title = `Strip these attachments from ${messages(preview.rows.length)}? The text stays.`;
  const chosen = await review(target, preview, title);
  if (chosen) await change(chosen, 'Strip Attachments', { kind: 'strip', ...files });
}
