import * as vscode from 'vscode';
import type { TieDocument } from '../editors/tie-document';
import type { Server } from '../server';
import { messages } from './actions/target';

const THUNDERBIRD =
  'Thunderbird keeps an index of this folder. Close Thunderbird first; if it shows the wrong messages afterwards, use Repair Folder in the folder’s properties.';

async function confirm(question: string, detail: string, button: string): Promise<boolean> {
  return (await vscode.window.showWarningMessage(question, { modal: true, detail }, button)) !== undefined;
}

export function confirmThunderbird(name: string): Promise<boolean> {
  return confirm(`Write to the Thunderbird folder ${name}?`, THUNDERBIRD, 'Write');
}

/** Asks before a save that removes mail, or that outdates Thunderbird's index. */
export async function confirmSave(server: Server, document: TieDocument): Promise<boolean> {
  const { id } = await document.tie();
  const { removes, index } = await server.request('ties/mail/pending', { id });
  if (!removes) return !index || confirmThunderbird(document.title);
  const detail = `Undo can bring deleted mail back until you close the editor. ${index ? THUNDERBIRD : ''}`;
  return confirm(
    `Saving removes ${messages(removes)} from ${document.title}.`,
    detail.trim(),
    'Remove and Save',
  );
}
