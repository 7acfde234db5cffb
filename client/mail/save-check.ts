import type { SaveQuestion } from '../editors/document-saver';
import type { TieDocument } from '../editors/tie-document';
import { dialogOverWebview } from '../prompts';
import type { Server } from '../server';
import { messages } from './actions/target';

const THUNDERBIRD =
  'Thunderbird keeps an index of this folder. Close Thunderbird first; if it shows the wrong messages afterwards, use Repair Folder in the folder’s properties.';

async function confirm(question: string, detail: string, button: string): Promise<boolean> {
  return (await dialogOverWebview(question, detail, button)) !== undefined;
}

export function confirmThunderbird(name: string): Promise<boolean> {
  return confirm(`Write to the Thunderbird folder ${name}?`, THUNDERBIRD, 'Write');
}

/** A save that removes mail, or that outdates Thunderbird's index, needs the user's consent. */
export async function saveQuestion(server: Server, document: TieDocument): Promise<SaveQuestion | undefined> {
  const { id } = await document.tie();
  const { removes, index } = await server.request('ties/mail/pending', { id });
  if (!removes && !index) return undefined;
  if (!removes) return { reason: 'it belongs to Thunderbird', ask: () => confirmThunderbird(document.title) };
  const question = `Saving removes ${messages(removes)} from ${document.title}.`;
  const detail = `Undo can bring deleted mail back until you close the editor. ${index ? THUNDERBIRD : ''}`;
  return {
    reason: 'that would remove mail for good',
    ask: () => confirm(question, detail.trim(), 'Remove and Save'),
  };
}
