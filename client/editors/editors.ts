import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { View } from '../../shared/editor-messages';
import type { Trait } from '../../shared/table';
import { plain, showFailure } from '../plain-text';
import type { Server } from '../server';
import { type Address, isFile, resourceOf } from './address';
import { maySaveByItself, postponeSave } from './auto-save';
import { restoreHiddenTabs } from './hidden-tabs';
import { pageHtml } from './page';
import { Recovery } from './recovery';
import { type OpenSettings, RememberedSettings } from './remembered-settings';
import { revert } from './reverting';
import { backUp, save, write } from './saving';
import { tabsOf, tabsUpdated } from './tabs';
import { type DocumentChange, type DocumentServices, TieDocument } from './tie-document';
import { SAVE, TieEditor } from './tie-editor';
import { isClearingMark } from './unsaved-mark';

export const GRID = 'ties.grid';

export interface EditorKind {
  /** As in `contributes.customEditors`. */
  viewType: string;
  /** Its folder in client/webview. */
  page: string;
  /** Files are opened with a class that has this trait, whatever their names. */
  trait?: Trait;
  /** Directives that replace those of the page's Content Security Policy. */
  policy?(webview: vscode.Webview): Record<string, string>;
  /** Called for each new editor, to add the handlers of its page's requests. */
  attach?(editor: TieEditor): void;
}

/** What the user must agree to before a save. */
export interface SaveQuestion {
  /** Follows "It was not saved, because". */
  reason: string;
  /** False calls the save off. */
  ask(): Promise<boolean>;
}

type SaveCheck = (document: TieDocument) => Promise<SaveQuestion | undefined>;

export interface OpenOptions {
  /** The grid, unless given. */
  viewType?: string;
  /** Reads the file with this class from now on. */
  class?: string;
  view?: View;
  show?: vscode.TextDocumentShowOptions;
}

/** Every editor of a tie, of whatever kind. */
export class Editors {
  private readonly editors = new Set<TieEditor>();
  private readonly services: DocumentServices;
  private readonly resolved = new vscode.EventEmitter<TieEditor>();
  /** An editor has been made, and its page has yet to ask anything. */
  readonly onDidResolve = this.resolved.event;
  private readonly saveChecks: SaveCheck[] = [];
  private readonly viewTypes: string[] = [];
  private restoring?: Promise<void>;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const readings = new RememberedSettings(context.globalState);
    this.services = { server, readings, recovery: new Recovery(context.globalStorageUri) };
    context.subscriptions.push(
      vscode.workspace.onWillRenameFiles((event) => event.waitUntil(this.beforeRename(event.files))),
    );
  }

  /** VS Code opens a renamed file anew, and would drop its unsaved edits without a word. */
  private async beforeRename(files: vscode.FileWillRenameEvent['files']): Promise<void> {
    for (const document of new Set(this.all.map((editor) => editor.document))) {
      const { uri } = document.address;
      const moved = files.find(({ oldUri }) => `${uri.path}/`.startsWith(`${oldUri.path}/`));
      if (!moved) continue;
      if (document.info) await this.saveAll(document, true).catch(() => this.rescue(document));
      if (!isFile(document.address)) continue;
      const path = moved.newUri.path + uri.path.slice(moved.oldUri.path.length);
      await this.services.readings.set(uri.with({ path }), document.reading);
    }
  }

  /** A rename cannot be called off, so edits that could not be saved before it go to a copy. */
  private async rescue(document: TieDocument): Promise<void> {
    const path = await this.services.recovery.refuge(posix.extname(document.info?.file ?? ''));
    await write(this.server, document, { copy: vscode.Uri.file(path) });
    const message = `${document.title} could not be saved before it was renamed. A copy with its edits is ${path}`;
    void vscode.window.showWarningMessage(plain(message));
  }

  /** How the user wants a file read. */
  settingsOf(file: vscode.Uri): OpenSettings {
    return this.services.readings.get(file);
  }

  get all(): TieEditor[] {
    return [...this.editors];
  }

  /** Its `document.address` and `view` say what the user is looking at. */
  get active(): TieEditor | undefined {
    return this.all.find((editor) => editor.panel.active);
  }

  /** Opens or reveals an editor. */
  async open(
    address: Address,
    { viewType = GRID, class: forced, view, show }: OpenOptions = {},
  ): Promise<TieEditor> {
    const resource = resourceOf(address);
    const fits = (editor: TieEditor): boolean =>
      editor.viewType === viewType && editor.document.uri.toString() === resource.toString();
    if (forced && this.services.readings.get(resource).class !== forced) {
      const open = this.all.find(fits)?.document;
      await (open ? open.reopen({ class: forced }) : this.services.readings.set(resource, { class: forced }));
    }
    let listener: vscode.Disposable | undefined;
    const made = new Promise<TieEditor>((resolve) => {
      listener = this.resolved.event((editor) => fits(editor) && resolve(editor));
    });
    try {
      await vscode.commands.executeCommand('vscode.openWith', resource, viewType, show);
      await tabsUpdated();
      // A second tab on a document may be there before its editor is.
      const tabs = tabsOf(resource, viewType);
      if (tabs.filter(({ isActive }) => isActive).length > this.all.filter(fits).length) await made;
      const found = this.all.filter(fits);
      const shown = found.find(({ panel }) => panel.active) ?? found.findLast(({ panel }) => panel.visible);
      const editor = shown ?? found[0] ?? (await made);
      if (view) editor.show(view);
      // From here on it is `active`, unless `show` says otherwise.
      await tabsUpdated();
      return editor;
    } finally {
      listener?.dispose();
    }
  }

  /** Runs `check` before each save, in whichever kind of editor it is made. */
  beforeSave(check: SaveCheck): void {
    this.saveChecks.push(check);
  }

  /** An automatic save does not end the typing of a cell. Text that is refused keeps the tab unsaved. */
  private async saveAll(
    document: TieDocument,
    asked: boolean,
    token?: vscode.CancellationToken,
  ): Promise<void> {
    const isWhole = !asked || (await document.endDrafts(true));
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
      if (asked) return;
      postponeSave(document.title, reason, async () =>
        this.all.find((one) => one.document === document)?.run(SAVE),
      );
    };
    for (const check of this.saveChecks) {
      const question = await check(document);
      if (!question) continue;
      needAnswer(question.reason);
      if (!(await question.ask())) throw new vscode.CancellationError();
    }
    await save(this.server, document, needAnswer, token);
  }

  private async saveAs(
    document: TieDocument,
    copy: vscode.Uri,
    token: vscode.CancellationToken,
  ): Promise<void> {
    if (!(await document.endDrafts(true))) throw new vscode.CancellationError();
    await write(this.server, document, { copy }, token);
    await this.services.readings.set(copy, document.reading);
    const { file, traits } = await document.tie();
    if (file && (document.address.view || !traits.includes('dataFile'))) {
      const [source, target] = [vscode.Uri.parse(file), copy].map(({ path }) => posix.basename(path));
      const message = `${target} is a copy of all of ${source}. To write only what ${document.title} shows, use Export.`;
      void vscode.window.showInformationMessage(plain(message));
    }
    // As with text, the edits go with the copy. VS Code clears the mark of any other editor on this file.
    if (copy.fsPath !== document.uri.fsPath)
      await document.revert().catch((error: Error) => this.server.log.warn(error.message));
    // VS Code closes the tab next, and would ask about a mark that Save As has not cleared.
    await document.mark.corrected();
  }

  register(kind: EditorKind): void {
    const { server } = this;
    this.viewTypes.push(kind.viewType);
    const changed = new vscode.EventEmitter<DocumentChange>();
    const provider: vscode.CustomEditorProvider<TieDocument> = {
      onDidChangeCustomDocument: changed.event,
      openCustomDocument: (uri, { backupId }) => {
        const backup = backupId ? vscode.Uri.parse(backupId) : undefined;
        const document = new TieDocument(uri, backup, this.services, kind);
        document.onDidChange((change) => changed.fire(change));
        return document;
      },
      resolveCustomEditor: async (document, panel) => {
        // A tab that is hidden again by then starts no page yet. Of two that start at once, one may stay blank.
        await this.restoring;
        this.resolve(kind, document, panel);
      },
      saveCustomDocument: async (document, token) => {
        const isRequested = document.takeSaveRequest();
        if (!isRequested && isClearingMark(document.uri)) return document.mark.check();
        // A page that asks for a save has stored what was typed.
        const saving = isRequested
          ? this.saveEdits(document, true, token)
          : this.saveAll(document, !maySaveByItself(document.uri), token);
        await document.mark.after(saving);
      },
      saveCustomDocumentAs: (document, copy, token) => this.saveAs(document, copy, token),
      revertCustomDocument: (document) =>
        revert(
          document,
          this.all.map((editor) => editor.document),
        ),
      backupCustomDocument: (document, { destination }, token) =>
        backUp(server, document, destination, token),
    };
    this.context.subscriptions.push(
      changed,
      vscode.window.registerCustomEditorProvider(kind.viewType, provider, {
        supportsMultipleEditorsPerDocument: true,
        // A hidden page keeps its selections open; filtering and sorting a gigabyte again would take seconds.
        webviewOptions: { retainContextWhenHidden: true },
      }),
    );
  }

  /** Call it once every kind of editor is registered. */
  restoreHidden(): Promise<void> {
    this.restoring = restoreHiddenTabs(this.viewTypes).catch(showFailure);
    return this.restoring;
  }

  private resolve(kind: EditorKind, document: TieDocument, panel: vscode.WebviewPanel): void {
    const html = (): string =>
      pageHtml(panel.webview, this.context.extensionUri, kind.page, kind.policy?.(panel.webview));
    const editor = new TieEditor(kind.viewType, document, panel, this.server, html);
    this.editors.add(editor);
    panel.onDidDispose(() => this.editors.delete(editor));
    kind.attach?.(editor);
    this.resolved.fire(editor);
  }
}
