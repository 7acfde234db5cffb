import { posix } from 'node:path';
import * as vscode from 'vscode';
import { plain, showFailure } from '../plain-text';
import { isFile } from './address';
import { maySaveByItself, postponeSave } from './auto-save';
import { save, write } from './saving';
import { isActiveEditor, tabsOf, tabsUpdated } from './tabs';
import type { DocumentServices, TieDocument } from './tie-document';
import { isClearingMark } from './unsaved-mark';

/** What the user must agree to before a save. */
export interface SaveQuestion {
  /** Follows "It was not saved, because". */
  reason: string;
  /** False calls the save off. */
  ask(): Promise<boolean>;
}

export type SaveCheck = (document: TieDocument) => Promise<SaveQuestion | undefined>;

/** The name that a file gets, if it or a folder above it is among those that are renamed. */
function renamed(uri: vscode.Uri, files: vscode.FileWillRenameEvent['files']): vscode.Uri | undefined {
  const moved = files.find(({ oldUri }) => `${uri.path}/`.startsWith(`${oldUri.path}/`));
  return moved && uri.with({ path: moved.newUri.path + uri.path.slice(moved.oldUri.path.length) });
}

async function hasLeft({ uri }: TieDocument): Promise<boolean> {
  await tabsUpdated();
  return !tabsOf(uri).some(isActiveEditor);
}

/** What VS Code's Save, Save As and Rename do to a document. */
export class DocumentSaver {
  readonly checks: SaveCheck[] = [];

  constructor(private readonly services: DocumentServices) {}

  async save(document: TieDocument, token: vscode.CancellationToken): Promise<void> {
    const isRequested = document.takeSaveRequest();
    if (!isRequested && isClearingMark(document.uri)) return document.mark.check();
    // A page that asks for a save has stored what was typed.
    const saving = isRequested
      ? this.saveEdits(document, true, token)
      : this.saveWithDrafts(document, !maySaveByItself(document.uri), token);
    await document.mark.after(saving);
  }

  /** A save that the user has asked for, and that does not come through VS Code. */
  saveByHand(document: TieDocument): Promise<void> {
    return document.mark.after(this.saveEdits(document, true)).catch(showFailure);
  }

  /** An automatic save ends the typing of a cell only once the user has left its tab. Text that is refused keeps the tab unsaved. */
  private async saveWithDrafts(
    document: TieDocument,
    asked: boolean,
    token?: vscode.CancellationToken,
  ): Promise<void> {
    const endsTyping = asked || (document.hasDrafts && (await hasLeft(document)));
    const isWhole = !endsTyping || (await document.endDrafts(true));
    await this.saveEdits(document, asked, token);
    if (!isWhole) throw new vscode.CancellationError();
  }

  /** Only a save that the user has `asked` for may show a dialog. */
  private async saveEdits(
    document: TieDocument,
    asked: boolean,
    token?: vscode.CancellationToken,
  ): Promise<void> {
    if (!(await document.settled()).dirty) return;
    const needAnswer = (reason: string): void => {
      if (!asked) postponeSave(document.title, reason, () => this.saveByHand(document));
    };
    for (const check of this.checks) {
      const question = await check(document);
      if (!question) continue;
      needAnswer(question.reason);
      if (!(await question.ask())) throw new vscode.CancellationError();
    }
    await save(this.services.server, document, needAnswer, token);
  }

  async saveAs(document: TieDocument, copy: vscode.Uri, token: vscode.CancellationToken): Promise<void> {
    const { server, readings } = this.services;
    if (!(await document.endDrafts(true))) throw new vscode.CancellationError();
    await write(server, document, { copy }, token);
    await readings.set(copy, document.reading);
    const { file, traits } = await document.tie();
    if (file && (document.address.view || !traits.includes('dataFile'))) {
      const [source, target] = [vscode.Uri.parse(file), copy].map(({ path }) => posix.basename(path));
      const message = `${target} is a copy of all of ${source}. To write only what ${document.title} shows, use Export.`;
      void vscode.window.showInformationMessage(plain(message));
    }
    // As with text, the edits go with the copy. VS Code clears the mark of any other editor on this file.
    if (copy.fsPath !== document.uri.fsPath)
      await document.revert().catch((error: Error) => server.log.warn(error.message));
    // VS Code closes the tab next, and would ask about a mark that Save As has not cleared.
    await document.mark.corrected();
  }

  /** VS Code opens a renamed file anew, and would drop its unsaved edits without a word. A view would lose their file. */
  async beforeRename(document: TieDocument, files: vscode.FileWillRenameEvent['files']): Promise<void> {
    const { address, info } = document;
    const edited = [info?.file ?? [], info?.unsavedFiles ?? []].flat().map((uri) => vscode.Uri.parse(uri));
    if (info && [address.uri, ...edited].some((uri) => renamed(uri, files)))
      await this.saveWithDrafts(document, true).catch(() => this.rescue(document));
    const next = isFile(address) && renamed(address.uri, files);
    if (next) await this.services.readings.set(next, document.reading);
  }

  /** A rename cannot be called off, so edits that could not be saved before it go to a copy. */
  private async rescue(document: TieDocument): Promise<void> {
    const { server, recovery } = this.services;
    const path = await recovery.refuge(posix.extname(document.info?.file ?? ''));
    await write(server, document, { copy: vscode.Uri.file(path) });
    const message = `${document.title} could not be saved before it was renamed. A copy with its edits is ${path}`;
    void vscode.window.showWarningMessage(plain(message));
  }
}
