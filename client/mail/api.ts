/** What the other parts of the client use of the mailbox editor. */
import type * as vscode from 'vscode';
import type { View } from '../../shared/editor-messages';
import type { Address } from '../editors/address';
import type { Editors } from '../editors/editors';
import type { TieEditor } from '../editors/tie-editor';

export const MAILBOX = 'ties.mail';

/** Opens or reveals a folder, or with `name` a defined mailbox or a Select of one, searched and sorted as `view` says. */
export function openMailbox(editors: Editors, address: Address, view?: View): Promise<TieEditor> {
  return editors.open(address, { viewType: MAILBOX, view });
}

/** The mailbox that the user is in. Its `document.address` and `view` say what it shows. */
export function activeMailbox({ active }: Editors): TieEditor | undefined {
  return active?.viewType === MAILBOX ? active : undefined;
}

/** Opens all the mail below a directory. The address differs from that of the folder which the directory itself may be. */
export function openAllBelow(editors: Editors, directory: vscode.Uri): Promise<TieEditor> {
  return editors.open(
    { uri: directory.with({ query: 'all' }) },
    { viewType: MAILBOX, class: 'MailDirectory' },
  );
}
