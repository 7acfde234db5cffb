import * as vscode from 'vscode';
import { type EditorRequests, HELLO, type RequestTable, type View } from '../../shared/editor-messages';
import { showFailure } from '../plain-text';
import { dialogOverWebview, focusActiveEditor } from '../prompts';
import type { RequestOptions, Server } from '../server';
import { isFile } from './address';
import type { DocumentSaver } from './document-saver';
import { type Handler, PageLink } from './page-link';
import { showEditFailure } from './saving';
import { tabsUpdated } from './tabs';
import type { Draft, TieDocument } from './tie-document';

export type Handlers<T extends RequestTable<T>> = {
  [M in keyof T]: (params: T[M][0], options: RequestOptions) => T[M][1] | PromiseLike<T[M][1]>;
};

const SAVE = 'workbench.action.files.save';

/** One tab on a document. Its page is loaded anew whenever the document's tie is, and restores its own state. */
export class TieEditor implements Draft {
  /** What the page last said that it shows. */
  view: View = {};
  private readonly handlers = new Map<string, Handler>();
  private link?: PageLink;
  private started = false;
  private askedView?: View;
  private readonly waiting: { command: string; argument?: unknown }[] = [];

  constructor(
    readonly viewType: string,
    readonly document: TieDocument,
    readonly panel: vscode.WebviewPanel,
    private readonly server: Server,
    private readonly saver: DocumentSaver,
    html: () => string,
  ) {
    const { webview } = panel;
    const subscriptions = [
      webview.onDidReceiveMessage((message) => {
        if (message !== HELLO) return;
        this.unlink();
        this.link = new PageLink(webview, server, () => document.info?.id, this.handlers);
      }),
      document.onDidReset(() => {
        this.unlink();
        webview.html = html();
      }),
    ];
    panel.onDidDispose(() => {
      this.unlink();
      for (const subscription of subscriptions) subscription.dispose();
    });
    this.handleCommon();
    webview.html = html();
  }

  /** Answers requests of the page's own kind. */
  handle<T extends RequestTable<T>>(handlers: Handlers<T>): void {
    for (const [method, handler] of Object.entries(handlers)) this.handlers.set(method, handler as Handler);
  }

  /** Has the page run a command, once it is loaded. */
  send(command: string, argument?: unknown): void {
    if (this.started) this.link?.notify('editor/command', { command, argument });
    else this.waiting.push({ command, argument });
  }

  show(view: View): void {
    if (this.started) this.link?.notify('editor/show', view);
    else this.askedView = view;
  }

  async endDraft(keep: boolean): Promise<boolean> {
    // A page that has gone has no text left.
    return (await this.link?.request('editor/endDraft', { keep }).catch(() => true)) ?? true;
  }

  /** Shows the file's text in this editor's place. */
  async openAsText(): Promise<void> {
    const { address, info, title } = this.document;
    if (!isFile(address)) {
      await vscode.commands.executeCommand('vscode.openWith', address.uri, 'default');
      return;
    }
    if (info?.dirty) {
      const question = `Save ${title}? The text editor shows what is on the disk.`;
      if (!(await dialogOverWebview(question, undefined, 'Save'))) return;
      await this.run(SAVE);
      if (this.document.info?.dirty) return;
    }
    await this.run('workbench.action.reopenTextEditor');
  }

  /**
   * Runs one of VS Code's commands for the active editor on this one. A key's request waits for the edits before it, so
   * the user may be typing elsewhere by now. The document then does the work by itself, and the focus stays there.
   */
  async run(command: string): Promise<void> {
    const { document, panel } = this;
    const execute = async (): Promise<void> => {
      if (panel.active) await vscode.commands.executeCommand(command);
    };
    if (command === 'undo' || command === 'redo') return document.pressUndoOrRedo(command, execute);
    if (command === SAVE) {
      if (!(await document.requestSave(execute))) await this.saver.saveByHand(document);
      return;
    }
    if (!panel.active) {
      panel.reveal(panel.viewColumn);
      await tabsUpdated();
    }
    await execute();
  }

  /**
   * VS Code hands the focus back to a page a moment after a prompt closes, even if the prompt has opened another
   * tab over it. The next keys would then edit a table that nobody sees.
   */
  private async giveUpFocusIfHidden(): Promise<void> {
    await tabsUpdated();
    if (this.link && !this.panel.visible) await focusActiveEditor();
  }

  private handleCommon(): void {
    const { document } = this;
    this.handle<EditorRequests>({
      'editor/start': async () => {
        await document.ready;
        document.mark.check();
        const view = this.askedView;
        this.askedView = undefined;
        this.started = true;
        for (const { command, argument } of this.waiting.splice(0)) this.send(command, argument);
        const chosen = isFile(document.address) ? (document.reading.options ?? {}) : undefined;
        return { title: document.title, tie: document.info, error: document.error, chosen, view };
      },
      'editor/view': (view) => {
        this.view = view;
      },
      'editor/openAsText': () => this.openAsText(),
      'editor/save': () => this.run(SAVE),
      'editor/undo': ({ action }) => this.run(action),
      'editor/draft': ({ isOpen }) => document.noteDraft(this, isOpen),
      'editor/focused': () => this.giveUpFocusIfHidden(),
      'editor/reopen': ({ options }) =>
        document.reopen(options && { ...document.reading, options }).catch(showFailure),
      'editor/fail': (failure) => showEditFailure(this.server, document, failure).catch(showFailure),
      'editor/copy': ({ text }) => vscode.env.clipboard.writeText(text),
    });
  }

  private unlink(): void {
    this.link?.dispose();
    this.link = undefined;
    this.started = false;
    this.document.noteDraft(this, false);
  }
}
