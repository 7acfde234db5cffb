import * as vscode from 'vscode';
import type { Editors } from '../editors/editors';
import { showFailure } from '../plain-text';
import type { DefinitionsFiles } from './definitions-files';
import type { LiveTie } from './live-tie';
import { openTie } from './opening';

/** VS Code saves, undoes and keeps through a hot exit only what an editor shows. This opens one if the file has none. */
export async function ensureEditor(editors: Editors, tie: LiveTie): Promise<void> {
  const { file } = await tie.opened();
  await Promise.all(editors.all.map(({ document }) => document.ready));
  if (!file || editors.all.some(({ document }) => document.info?.file === file)) return;
  const editor = await openTie(editors, tie, undefined, { preserveFocus: true, preview: false });
  await editor.document.ready;
}

/** A coupling changes a table's cell with no editor open, and that edit must not go unseen. */
export function watchCoupledCells(catalog: DefinitionsFiles, editors: Editors): vscode.Disposable {
  const dirty = new WeakSet<LiveTie>();
  const isCell = (tie: LiveTie): boolean => tie.has('cell');
  return vscode.Disposable.from(
    catalog.onDidChange(() => {
      for (const { ties } of catalog.files) {
        if (ties.some((tie) => tie.has('coupling'))) for (const cell of ties.filter(isCell)) void cell.open();
      }
    }),
    catalog.onDidChangeTie((tie) => {
      if (!isCell(tie) || !tie.info?.dirty) {
        dirty.delete(tie);
        return;
      }
      if (!dirty.has(tie)) ensureEditor(editors, tie).catch(showFailure);
      dirty.add(tie);
    }),
  );
}
