import type * as vscode from 'vscode';
import type { View } from '../../shared/editor-messages';
import { type Editors, GRID } from '../editors/editors';
import type { TieEditor } from '../editors/tie-editor';
import { MAILBOX } from '../mail/api';
import type { LiveTie } from './live-tie';

/** Shows a tie's rows: as a mailbox if they are messages, else in the grid. */
export function openTie(
  editors: Editors,
  { uri, name, definition }: LiveTie,
  view?: View,
  show?: vscode.TextDocumentShowOptions,
): Promise<TieEditor> {
  return editors.open({ uri, name }, { viewType: definition.mail ? MAILBOX : GRID, view, show });
}
