import * as vscode from 'vscode';
import { plain } from '../../plain-text';
import { withProgress } from '../../progress';
import { overPage } from '../../prompts';
import { confirmThunderbird } from '../save-check';
import type { Places } from '../tree/places';
import { messages, nameOf, type Target, tell } from './target';

async function askFolder(places: Places, from: vscode.Uri, verb: string): Promise<vscode.Uri | undefined> {
  const directory = vscode.Uri.joinPath(from, '..');
  const known = places.mailboxes().then((folders) =>
    folders
      .map(({ name, uri }) => ({ name, uri: vscode.Uri.parse(uri) }))
      .filter(({ uri }) => uri.fsPath !== from.fsPath)
      .map(({ name, uri }) => ({
        label: plain(name),
        description: plain(vscode.workspace.asRelativePath(uri)),
        find: () => Promise.resolve(uri),
      })),
  );
  const others = [
    { label: 'New Folder…', find: () => places.create(directory) },
    {
      label: 'Browse…',
      find: async () =>
        (await overPage(() => vscode.window.showOpenDialog({ defaultUri: directory, openLabel: verb })))?.[0],
    },
  ];
  const choices = known.then((folders) => [...folders, ...others]);
  const choice = await overPage(() =>
    vscode.window.showQuickPick(choices, {
      title: `${verb} to Folder`,
      matchOnDescription: true,
    }),
  );
  return choice?.find();
}

/** The copies are on the disk at once. Moved originals are flagged, and go with the next save. */
export async function fileMessages(target: Target, places: Places, move: boolean): Promise<void> {
  const { server, picked, file } = target;
  const to = await askFolder(places, file, move ? 'Move' : 'Copy');
  if (!to) return;
  const uri = to.toString();
  if (
    (await server.request('ties/mail/thunderbird', { uri })).index &&
    !(await confirmThunderbird(nameOf(to)))
  )
    return;
  const { count } = await withProgress(plain(`Copying to ${nameOf(to)}`), (options) =>
    server.request('ties/mail/copy', { ...picked, uri, move }, options),
  );
  const rest = move ? ` Save ${nameOf(file)} to remove the ${count === 1 ? 'original' : 'originals'}.` : '';
  tell(`Copied ${messages(count)} to ${nameOf(to)}.${rest}`);
}

export async function importMessages({ server, picked: { id }, file }: Target): Promise<void> {
  const chosen = await overPage(() =>
    vscode.window.showOpenDialog({
      title: 'Import .eml Files or Mailboxes',
      defaultUri: vscode.Uri.joinPath(file, '..'),
      openLabel: 'Import',
      canSelectMany: true,
    }),
  );
  if (!chosen) return;
  const { count } = await withProgress('Importing messages', (options) =>
    server.request('ties/mail/import', { id, uri: chosen.map((uri) => uri.toString()) }, options),
  );
  tell(
    count
      ? `Imported ${messages(count)}. Save ${nameOf(file)} to keep the change.`
      : 'There are no messages to import.',
  );
}

export async function deleteDuplicates({ server, picked: { id }, file }: Target): Promise<void> {
  const { count } = await withProgress('Finding duplicates', (options) =>
    server.request('ties/mail/duplicates', { id }, options),
  );
  tell(
    count
      ? `Marked ${messages(count, 'duplicate')} as deleted. Search for is:deleted to look them over before you save.`
      : `${nameOf(file)} has no duplicates.`,
  );
}
