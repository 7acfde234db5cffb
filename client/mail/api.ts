/** What the other parts of the client use of the mailbox editor. */
import type * as vscode from 'vscode';
import type { View } from '../../shared/editor-messages';
import type { Editors } from '../editors/editors';

export const MAILBOX = 'ties.mail';

/** The mailbox that the user is in, with its search and its order as the options of Select. */
export function activeMailbox({ active }: Editors): (View & { uri: vscode.Uri }) | undefined {
  return active?.viewType === MAILBOX ? { uri: active.document.address.uri, ...active.view } : undefined;
}
