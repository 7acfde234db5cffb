import * as vscode from 'vscode';
import { plain } from '../../plain-text';
import { withProgress } from '../../progress';
import { promptOverWebview } from '../../prompts';
import { confirmThunderbird } from '../save-check';
import type { MailLocations } from '../tree/locations';
import { review } from './review';
import {
  change,
  checkWritable,
  mailboxOf,
  messages,
  nameOf,
  type ActionTarget,
  showInformation,
} from './target';

const NOTICE_MS = 8000;

async function askFolder(
  locations: MailLocations,
  from: vscode.Uri,
  verb: string,
  isDirectory: boolean,
): Promise<vscode.Uri | undefined> {
  const directory = isDirectory ? from : vscode.Uri.joinPath(from, '..');
  const isNear = ({ path }: vscode.Uri): boolean => path.startsWith(`${directory.path}/`);
  const known = locations.mailboxes(isDirectory ? from : undefined).then((folders) =>
    folders
      .map(({ name, uri }) => ({ name, uri: vscode.Uri.parse(uri) }))
      .filter(({ uri }) => isDirectory || uri.fsPath !== from.fsPath)
      .sort((a, b) => Number(isNear(b.uri)) - Number(isNear(a.uri)))
      .map(({ name, uri }) => ({
        label: plain(name),
        description: plain(vscode.workspace.asRelativePath(uri)),
        find: () => Promise.resolve(uri),
      })),
  );
  const browse = async (canSelectFolders: boolean): Promise<vscode.Uri | undefined> => {
    const options = {
      defaultUri: directory,
      openLabel: verb,
      canSelectFolders,
      canSelectFiles: !canSelectFolders,
    };
    return (await promptOverWebview(() => vscode.window.showOpenDialog(options)))?.[0];
  };
  const others = [
    { label: 'New Folder…', find: () => locations.create(directory) },
    { label: 'Browse…', find: () => browse(false) },
    {
      label: 'Browse for a Maildir…',
      description: 'An empty directory becomes one',
      find: () => browse(true),
    },
  ];
  const choices = known.then((folders) => [...folders, ...others]);
  const choice = await promptOverWebview(() =>
    vscode.window.showQuickPick(choices, {
      title: `${verb} to Folder`,
      matchOnDescription: true,
    }),
  );
  return choice?.find();
}

/** A folder's name as its mail program shows it. Maildir++ encodes it, after a dot. */
async function folderName({ server }: ActionTarget, folder: vscode.Uri): Promise<string> {
  const name = nameOf(folder);
  if (!name.startsWith('.')) return name;
  return (await server.request('ties/mail/folders', { uri: folder.toString() })).self.name;
}

/** Makes an edit. The other folder gets the mail when this one is saved. */
export async function fileMessages(
  target: ActionTarget,
  locations: MailLocations,
  move: boolean,
): Promise<void> {
  const { server, picked, file } = target;
  if (move) await checkWritable(target);
  const { options } = await server.request('ties/info', { id: picked.id });
  const isDirectory =
    options.kind === 'many' && (await vscode.workspace.fs.stat(file)).type !== vscode.FileType.File;
  const to = await askFolder(locations, file, move ? 'Move' : 'Copy', isDirectory);
  if (!to) return;
  const uri = to.toString();
  const name = await folderName(target, to);
  if ((await server.request('ties/mail/thunderbird', { uri })).index && !(await confirmThunderbird(name)))
    return;
  const { count } = await withProgress(plain(`${move ? 'Moving' : 'Copying'} to ${name}`), (options) =>
    server.request('ties/mail/file', { ...picked, uri, move }, options),
  );
  if (count === 0) return showInformation(`This mail is on its way to ${name} already.`);
  showInformation(`Save to ${move ? 'move' : 'copy'} ${messages(count)} to ${name}.`);
}

export async function importMessages(target: ActionTarget): Promise<void> {
  const { server, picked, file } = target;
  await checkWritable(mailboxOf(target));
  const chosen = await promptOverWebview(() =>
    vscode.window.showOpenDialog({
      title: 'Import Message Files or Mailboxes',
      defaultUri: vscode.Uri.joinPath(file, '..'),
      openLabel: 'Import',
      canSelectMany: true,
    }),
  );
  if (!chosen) return;
  const { count } = await withProgress('Importing messages', (options) =>
    server.request('ties/mail/import', { id: picked.id, uri: chosen.map((uri) => uri.toString()) }, options),
  );
  showInformation(
    count
      ? `Imported ${messages(count)}. Save ${nameOf(file)} to keep the change.`
      : 'There are no messages to import.',
  );
}

export async function deleteMessages(target: ActionTarget): Promise<void> {
  const count = await change(target, 'Delete', { kind: 'mark', flags: { deleted: true } });
  const text = `${messages(count)} will be removed when you save ${nameOf(target.file)}.`;
  if (count) vscode.window.setStatusBarMessage(plain(text), NOTICE_MS);
}

export async function deleteDuplicates(target: ActionTarget): Promise<void> {
  const { server, picked, file } = target;
  await checkWritable(mailboxOf(target));
  const preview = await withProgress('Finding duplicates', (options) =>
    server.request('ties/mail/previewDuplicates', { id: picked.id }, options),
  );
  if (!preview.rows.length)
    return showInformation(
      `${nameOf(file)} has no duplicates that can go. A copy stays if it alone is flagged, answered or labelled.`,
    );
  const title = `Delete ${messages(preview.rows.length, 'duplicate')}? One copy of each stays, and no flag, answer mark or label is lost.`;
  const chosen = await review(target, preview, title);
  if (!chosen) return;
  const count = await change(chosen, 'Delete Duplicates', { kind: 'mark', flags: { deleted: true } });
  showInformation(
    `Marked ${messages(count, 'duplicate')} as deleted. Save ${nameOf(file)} to remove ${count === 1 ? 'it' : 'them'}.`,
  );
}
