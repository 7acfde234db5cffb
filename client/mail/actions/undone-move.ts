import * as vscode from 'vscode';
import { plain, showFailure } from '../../plain-text';
import { withProgress } from '../../progress';
import type { Server } from '../../server';
import { type ActionTarget, messages, showInformation } from './target';

/** A revert looks like an undo from here, so the server is asked whether there are any copies to spare. */
async function offerRemoval(server: Server, move: { id: number; step: number }, name: string): Promise<void> {
  const { count } = await server.request('ties/mail/takeBack', { ...move, count: true });
  if (count === 0) return;
  const [copies, button] = count === 1 ? ['copy', 'Remove the Copy'] : ['copies', 'Remove the Copies'];
  const warning = plain(`The move is undone here, but ${name} keeps its ${copies}.`);
  if (!(await vscode.window.showWarningMessage(warning, button))) return;
  const removed = await withProgress(plain(`Removing the ${copies} from ${name}`), (options) =>
    server.request('ties/mail/takeBack', move, options),
  );
  const rest = removed.count < count ? ' A copy stays if it or its original has changed.' : '';
  showInformation(`Removed ${messages(removed.count)} from ${name}.${rest}`);
}

/** Offers to remove the copies in the folder `name` each time that the move, which is the last step, is undone. */
export async function watchForUndo({ server, folderId: id }: ActionTarget, name: string): Promise<void> {
  if (id === undefined) return;
  const { step, dirty } = await server.request('ties/info', { id });
  if (!step || !dirty) return;
  let isSaved = false;
  let isUndone = false;
  let isOffered = false;
  const listeners: vscode.Disposable = vscode.Disposable.from(
    server.onDidStop(() => listeners.dispose()),
    server.onDidChange((info) => {
      if (info.id !== id) return;
      const now = info.step?.id ?? 0;
      if (now <= step.id) isUndone = now < step.id;
      if (!isUndone) isOffered = false;
      if (!info.dirty) isSaved = !isUndone;
      // Once a save has removed the originals, their copies are all there is until another save puts them back.
      if (!isUndone || isOffered || isSaved) return;
      isOffered = true;
      offerRemoval(server, { id, step: step.id }, name).catch(showFailure);
    }),
  );
}
