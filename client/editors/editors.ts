import * as vscode from 'vscode';
import type { View } from '../../shared/editor-messages';
import type { Trait } from '../../shared/table';
import { showFailure } from '../plain-text';
import type { Server } from '../server';
import { type Address, resourceOf } from './address';
import { DocumentSaver, type SaveCheck } from './document-saver';
import { restoreHiddenTabs } from './hidden-tabs';
import { pageHtml } from './page';
import { Recovery } from './recovery';
import { type OpenSettings, RememberedSettings } from './remembered-settings';
import { revert } from './reverting';
import { backUp } from './saving';
import { tabsOf, tabsUpdated } from './tabs';
import { type DocumentChange, type DocumentServices, TieDocument } from './tie-document';
import { TieEditor } from './tie-editor';

export const GRID = 'ties.grid';

export interface EditorKind {
  /** As in `contributes.customEditors`. */
  viewType: string;
  /** Its folder in client/webview. */
  page: string;
  /** Files are opened with a class that has this trait, whatever their names. */
  trait?: Trait;
  /** Directives that replace those of the page's Content Security Policy. */
  policy?: Record<string, string>;
  /** Called for each new editor, to add the handlers of its page's requests. */
  attach?(editor: TieEditor): void;
}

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
  private readonly saver: DocumentSaver;
  private readonly viewTypes: string[] = [];
  private restoring?: Promise<unknown>;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const readings = new RememberedSettings(context.globalState);
    this.services = { server, readings, recovery: new Recovery(context.globalStorageUri) };
    this.saver = new DocumentSaver(this.services);
    context.subscriptions.push(
      vscode.workspace.onWillRenameFiles((event) => event.waitUntil(this.beforeRename(event.files))),
    );
  }

  private async beforeRename(files: vscode.FileWillRenameEvent['files']): Promise<void> {
    for (const document of new Set(this.all.map((editor) => editor.document)))
      await this.saver.beforeRename(document, files).catch(showFailure);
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
    this.saver.checks.push(check);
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
        // A tab that is shown only to take back its edits is hidden again by then, and so starts no page.
        await this.restoring;
        this.resolve(kind, document, panel);
      },
      saveCustomDocument: (document, token) => this.saver.save(document, token),
      saveCustomDocumentAs: (document, copy, token) => this.saver.saveAs(document, copy, token),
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
    const { shown, done } = restoreHiddenTabs(this.viewTypes);
    this.restoring = shown.catch(() => undefined);
    return done.catch(showFailure);
  }

  private resolve(kind: EditorKind, document: TieDocument, panel: vscode.WebviewPanel): void {
    const html = (): string => pageHtml(panel.webview, this.context.extensionUri, kind.page, kind.policy);
    const editor = new TieEditor(kind.viewType, document, panel, this.server, this.saver, html);
    this.editors.add(editor);
    panel.onDidDispose(() => this.editors.delete(editor));
    kind.attach?.(editor);
    this.resolved.fire(editor);
  }
}
