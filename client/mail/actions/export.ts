import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { MailExportFormat } from '../../../shared/mail-requests';
import { plain } from '../../plain-text';
import { withProgress } from '../../progress';
import { promptOverWebview } from '../../prompts';
import { messages, nameOf, type ActionTarget, showInformation } from './target';

/** One with no `ending` writes into a directory. */
const FORMATS: (vscode.QuickPickItem & { format: MailExportFormat; ending?: string })[] = [
  { format: 'mbox', ending: 'mbox', label: 'Mailbox', description: 'one .mbox file' },
  { format: 'eml', label: 'Message Files', description: 'an .eml file for each' },
  { format: 'html', ending: 'html', label: 'Web Page', description: 'one file, with images and attachments' },
  { format: 'patches', ending: 'patch', label: 'Patch Series', description: 'in order, for git am' },
  { format: 'csv', ending: 'csv', label: 'CSV', description: 'a list of dates, people and subjects' },
  { format: 'json', ending: 'json', label: 'JSON', description: 'the same list' },
];

export async function askDirectory(near: vscode.Uri, openLabel: string): Promise<vscode.Uri | undefined> {
  const defaultUri = vscode.Uri.joinPath(near, '..');
  const options = { defaultUri, openLabel, title: openLabel, canSelectFiles: false, canSelectFolders: true };
  return (await promptOverWebview(() => vscode.window.showOpenDialog(options)))?.[0];
}

/** Says what was written, with a button that opens it. */
export function offerToOpen(text: string, file: vscode.Uri): void {
  void vscode.window
    .showInformationMessage(plain(text), 'Open')
    .then((open) => open && vscode.commands.executeCommand('vscode.open', file));
}

export async function exportMessages({ server, picked, file }: ActionTarget): Promise<void> {
  const { size, complete } = await server.request('ties/info', { id: picked.id });
  if (complete && size === 0) return showInformation('There are no messages to export.');
  const choice = await promptOverWebview(() =>
    vscode.window.showQuickPick(FORMATS, { title: 'Export Messages as' }),
  );
  if (!choice) return;
  const { format, ending, label } = choice;
  const target = await (ending
    ? promptOverWebview(() =>
        vscode.window.showSaveDialog({
          defaultUri: vscode.Uri.joinPath(file, '..', `${posix.parse(file.path).name}-export.${ending}`),
          filters: { [label]: [ending] },
          saveLabel: 'Export',
        }),
      )
    : askDirectory(file, 'Export Here'));
  if (!target) return;
  const { count, deleted, damaged } = await withProgress(plain(`Exporting to ${nameOf(target)}`), (options) =>
    server.request('ties/mail/export', { ...picked, format, uri: target.toString() }, options),
  );
  const marked = deleted
    ? ` That includes ${messages(deleted)} marked as deleted; search for -is:deleted to leave those out.`
    : '';
  const flawed = damaged
    ? ` The export has ${messages(damaged)} with damage or missing parts; search for has:problem to see which.`
    : '';
  const text = `Exported ${messages(count)} to ${nameOf(target)}.${marked}${flawed}`;
  if (ending) offerToOpen(text, target);
  else showInformation(text);
}
