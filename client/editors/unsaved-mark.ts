import * as vscode from 'vscode';
import { isActiveEditor, isOpenAsText, tabsOf, tabsUpdated } from './tabs';

/** What the mark needs of its document. */
interface MarkedDocument {
  readonly uri: vscode.Uri;
  readonly isUnsaved: boolean;
  /** Tells VS Code of a change that it cannot undo. */
  setMark(): void;
}

/** The resources that are being saved only to clear a mark. VS Code saves all the editors of a resource together. */
const clearing = new Set<string>();

export function isClearingMark(uri: vscode.Uri): boolean {
  return clearing.has(uri.toString());
}

/**
 * Keeps the mark of a document's tabs true. VS Code works its own mark out by counting undos, which goes wrong when
 * an edit follows an undo or comes from another tab. So after every change, its mark is compared with the truth.
 */
export class UnsavedMark implements vscode.Disposable {
  private readonly awaited = new Set<Promise<unknown>>();
  private readonly listener: vscode.Disposable;
  private checking?: Promise<void>;
  private isStale = false;
  private isDisposed = false;

  constructor(
    private readonly document: MarkedDocument,
    private readonly viewType: string,
  ) {
    this.listener = vscode.window.tabGroups.onDidChangeTabs(({ opened, changed }) => {
      if (this.tabs.some((tab) => opened.includes(tab) || changed.includes(tab))) this.check();
    });
  }

  private get tabs(): vscode.Tab[] {
    return this.isDisposed ? [] : tabsOf(this.document.uri, this.viewType);
  }

  /** Leaves the mark alone until `work` has ended and VS Code has acted on that, and then checks it. */
  async after<T>(work: Promise<T>): Promise<T> {
    this.awaited.add(work);
    try {
      return await work;
    } finally {
      this.awaited.delete(work);
      this.check();
    }
  }

  check(): void {
    this.isStale = true;
    this.checking ??= this.correct().catch(() => undefined); // The window is closing.
  }

  /** Ends when the mark is true. */
  async corrected(): Promise<void> {
    this.check();
    await this.checking;
  }

  private async correct(): Promise<void> {
    try {
      do {
        this.isStale = false;
        await Promise.allSettled(this.awaited);
        await tabsUpdated();
        if (this.isStale || this.awaited.size > 0) continue;
        const { tabs, document } = this;
        if (!tabs.some(({ isDirty }) => isDirty !== document.isUnsaved)) continue;
        if (document.isUnsaved) document.setMark();
        else await this.clear();
      } while (this.isStale || this.awaited.size > 0);
    } finally {
      this.checking = undefined;
    }
  }

  /** Only a save clears the mark. One by the resource would also write its text editor, so that waits for the focus. */
  private async clear(): Promise<void> {
    const { uri } = this.document;
    const isActive = this.tabs.some(isActiveEditor);
    clearing.add(uri.toString());
    try {
      if (!isOpenAsText(uri)) await vscode.workspace.save(uri);
      else if (isActive) await vscode.commands.executeCommand('workbench.action.files.saveWithoutFormatting');
    } finally {
      clearing.delete(uri.toString());
    }
  }

  dispose(): void {
    this.isDisposed = true;
    this.listener.dispose();
  }
}
