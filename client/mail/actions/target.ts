import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { MailChange, PickedMessages } from '../../../shared/mail-requests';
import { plain } from '../../plain-text';
import { withProgress } from '../../progress';
import type { Server } from '../../server';

/** The messages that a command is about. */
export interface ActionTarget {
  server: Server;
  picked: PickedMessages;
  /** The folder's file. */
  file: vscode.Uri;
  /** The search that lists them. */
  query?: string;
}

export function nameOf(uri: vscode.Uri): string {
  return posix.basename(uri.path);
}

/** "1 message", "12,000 messages". */
export function messages(count: number, kind = 'message'): string {
  return `${count.toLocaleString('en')} ${kind}${count === 1 ? '' : 's'}`;
}

export function showInformation(text: string): void {
  void vscode.window.showInformationMessage(plain(text));
}

/** Throws if none of the messages can be changed. A command calls it before it asks the user anything. */
export async function checkWritable({ server, picked }: ActionTarget): Promise<void> {
  const { readOnly } = await withProgress('Finding the messages', (options) =>
    server.request('ties/mail/readOnly', picked, options),
  );
  if (readOnly) throw new Error(readOnly);
}

/** The same mailbox, for a command that is about none of its messages in particular. */
export function mailboxOf(target: ActionTarget): ActionTarget {
  return { ...target, picked: { id: target.picked.id, rows: [] } };
}

/** One undo step. Gives the number of messages that were not so already. */
export async function change(
  { server, picked }: ActionTarget,
  label: string,
  change: MailChange,
): Promise<number> {
  const { count } = await withProgress(label, (options) =>
    server.request('ties/mail/change', { ...picked, change, label }, options),
  );
  return count;
}
