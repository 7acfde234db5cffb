/** What the other parts of the client use of the grid. */
import type * as vscode from 'vscode';
import type { View } from '../../shared/editor-messages';
import type { Address } from '../editors/address';
import { type Editors, GRID } from '../editors/editors';
import type { TieEditor } from '../editors/tie-editor';

export { exportTie } from './export';

/** Opens or reveals a file, or with `name` a defined tie, filtered and sorted as `view` says. */
export function openInGrid(
  editors: Editors,
  address: Address,
  view?: View,
  show?: vscode.TextDocumentShowOptions,
): Promise<TieEditor> {
  return editors.open(address, { viewType: GRID, view, show });
}

/** The grid that the user is in. Its `document.address` and `view` say what it shows. */
export function activeGrid(editors: Editors): TieEditor | undefined {
  return editors.active?.viewType === GRID ? editors.active : undefined;
}
