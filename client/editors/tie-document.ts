import * as vscode from 'vscode';
import { failureOf } from '../../shared/channel';
import type { TieInfo, Trait } from '../../shared/table';
import { plain, showFailure } from '../plain-text';
import type { Server } from '../server';
import { type Address, addressOf, isFile, titleOf } from './address';
import type { Recovery } from './recovery';
import type { OpenSettings, RememberedSettings } from './remembered-settings';
import { tabsUpdated, isOpenAsText, tabsOf } from './tabs';

export interface DocumentServices {
  server: Server;
  readings: RememberedSettings;
  recovery: Recovery;
}

export type DocumentChange =
  vscode.CustomDocumentEditEvent<TieDocument> | vscode.CustomDocumentContentChangeEvent<TieDocument>;

function warn(message: string): void {
  void vscode.window.showWarningMessage(plain(message));
}

/**
 * An open tie as VS Code sees it. The server holds the edits; each new step of its history, whoever
 * made it, becomes an entry of VS Code's undo stack.
 */
export class TieDocument implements vscode.CustomDocument {
  readonly address: Address;
  readonly title: string;
  /** Missing while it is being opened, and if that failed. */
  info?: TieInfo;
  error?: string;
  /** Settles when `info` or `error` is known. */
  ready: Promise<void>;

  private readonly changed = new vscode.EventEmitter<DocumentChange>();
  private readonly reset = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  /** The tie has been closed or lost, and is being opened under a new id. */
  readonly onDidReset = this.reset.event;

  private readonly server: Server;
  private readonly subscriptions: vscode.Disposable[];
  private recoveryFile?: vscode.Uri;
  /** The backup with edits that no server holds at the moment. */
  private unrestored?: vscode.Uri;
  private newestStep = 0;
  private saveRequested = false;
  /** Undo entries from before a reopening name steps of another history. */
  private history = Symbol();
  private readonly ownRequests = new Set<Promise<unknown>>();

  constructor(
    readonly uri: vscode.Uri,
    backup: vscode.Uri | undefined,
    private readonly services: DocumentServices,
    private readonly trait?: Trait,
  ) {
    this.address = addressOf(uri);
    this.title = titleOf(this.address);
    this.server = services.server;
    this.unrestored = backup;
    this.subscriptions = [
      this.changed,
      this.reset,
      this.server.onDidChange((info) => info.id === this.info?.id && this.follow(info)),
      this.server.onDidStop(() => this.lose()),
      this.server.onDidRestart(() => this.openAgain()),
      this.server.onDidChangeDefinitions(
        ({ uri: file }) =>
          this.error && vscode.Uri.parse(file).fsPath === this.address.uri.fsPath && this.openAgain(),
      ),
    ];
    this.ready = this.open();
  }

  get reading(): OpenSettings {
    return isFile(this.address) ? this.services.readings.get(this.uri) : {};
  }

  /** The open tie. It throws if there is none. */
  async tie(): Promise<TieInfo> {
    await this.ready;
    if (!this.info) throw new Error(this.error);
    return this.info;
  }

  /** The open tie, once each undo and redo so far is made. */
  async settled(): Promise<TieInfo> {
    await Promise.allSettled(this.ownRequests);
    return this.tie();
  }

  /** Runs VS Code's command to save, so that the save is known to be the user's own. */
  async requestSave(command: () => PromiseLike<unknown>): Promise<void> {
    this.saveRequested = true;
    try {
      await command();
    } finally {
      this.saveRequested = false;
    }
  }

  /** Whether the user asked for the save that starts now. One request stands for one save. */
  takeSaveRequest(): boolean {
    const { saveRequested } = this;
    this.saveRequested = false;
    return saveRequested;
  }

  /** Runs a request whose effect on the dirty mark VS Code already expects. */
  async onBehalfOfVsCode<T>(request: (id: number) => Promise<T>): Promise<T> {
    const running = this.tie().then(({ id }) => request(id));
    this.ownRequests.add(running);
    try {
      return await running;
    } finally {
      this.ownRequests.delete(running);
    }
  }

  /**
   * VS Code takes its save point when a save ends, so it counts an undo or an edit that was made meanwhile
   * as saved. Call this after a save: it puts the dirty mark back if the server holds such a change.
   */
  async recheckDirty(): Promise<void> {
    do {
      await Promise.allSettled(this.ownRequests);
      await tabsUpdated();
    } while (this.ownRequests.size);
    if (this.info?.dirty && !tabsOf(this.uri).some(({ isDirty }) => isDirty))
      this.changed.fire({ document: this });
  }

  /** The files with the URIs in `keep` keep their edits. */
  async revert(keep?: string[]): Promise<void> {
    try {
      await this.onBehalfOfVsCode((id) => this.server.request('ties/revert', { id, keep }));
    } catch (error) {
      if (this.info) throw error;
      this.unrestored = undefined;
    }
  }

  /** Opens the file anew. A reading that works is remembered; one that fails changes nothing. */
  async reopen(reading = this.reading): Promise<void> {
    await this.ready;
    if (this.info?.dirty) throw new Error(`Save or revert ${this.title} before changing how it is read.`);
    const before = this.reading;
    let refusal: string | undefined;
    this.openAgain(async () => {
      if (this.info) this.history = Symbol();
      await this.closeTie();
      await this.open(reading);
      if (this.info) return this.services.readings.set(this.uri, reading);
      if (JSON.stringify(reading) === JSON.stringify(before)) return;
      refusal = this.error;
      await this.open(before);
    });
    await this.ready;
    if (refusal) throw new Error(refusal);
  }

  private openAgain(open = (): Promise<void> => this.open()): void {
    this.ready = this.ready.then(open);
    this.reset.fire();
  }

  private async open(reading = this.reading): Promise<void> {
    if (this.info) return;
    try {
      if (this.uri.scheme !== 'file')
        throw new Error(`Cannot open ${this.title}: it is not a file on a disk.`);
      const info = await this.openWithEdits(reading);
      this.info = info;
      this.error = undefined;
      this.newestStep = info.step?.id ?? 0;
      if (info.dirty && !this.unrestored) setImmediate(() => this.changed.fire({ document: this }));
      this.unrestored = undefined;
      await this.keepRecoverable(info);
    } catch (error) {
      this.error = failureOf(error).message;
    }
  }

  private async openWithEdits(reading: OpenSettings): Promise<TieInfo> {
    const { uri, name, view } = this.address;
    const params = view?.open ?? { uri: uri.toString(), name, trait: this.trait, ...reading };
    const backup = this.unrestored;
    try {
      return await this.server.request('ties/open', { ...params, backup: backup?.toString() });
    } catch (error) {
      const { code, message } = failureOf(error);
      if (!backup || code !== 'backup') throw error;
      const kept = await this.services.recovery.keep(backup).then(
        (path) => `They are kept in ${path}.`,
        () => '',
      );
      warn(`The unsaved edits of ${this.title} were not restored. ${message} ${kept}`);
      this.history = Symbol();
      return this.server.request('ties/open', params);
    }
  }

  private async keepRecoverable({ id, file }: TieInfo): Promise<void> {
    if (!file) return;
    try {
      this.recoveryFile ??= await this.services.recovery.newFile();
      await this.server.request('ties/backup', { id, uri: this.recoveryFile.toString(), follow: true });
      // What changed before the id was known went unheard.
      this.follow(await this.server.request('ties/info', { id }));
    } catch (error) {
      const message = `Edits of ${this.title} will not outlive a crash. ${failureOf(error).message}`;
      this.server.log.warn(message);
      // A server that has stopped is reported by itself.
      if (this.info?.id === id) warn(message);
    }
  }

  private lose(): void {
    if (this.info?.dirty) this.unrestored = this.recoveryFile;
    else if (this.info) this.history = Symbol();
    this.info = undefined;
    this.error = `Cannot reach ${this.title}: the Ties server has stopped.`;
  }

  private follow(info: TieInfo): void {
    const wasDirty = this.info?.dirty;
    const known = this.info?.warnings ?? [];
    info.warnings?.filter((warning) => !known.includes(warning)).forEach(warn);
    this.info = info;
    if (info.step && info.step.id > this.newestStep) {
      const { id, label } = info.step;
      const history = this.history;
      this.newestStep = id;
      this.changed.fire({
        document: this,
        label,
        undo: () => this.undoOrRedo('ties/undo', id, history),
        redo: () => this.undoOrRedo('ties/redo', id, history),
      });
    } else if (!this.ownRequests.size && info.dirty !== wasDirty) {
      // Another editor of the same file saved, undid or redid.
      if (info.dirty) this.changed.fire({ document: this });
      else this.clearMark();
    }
  }

  /** Clears a dirty mark that no edits stand behind, as after a backup that was refused. Saving nothing does that. */
  clearMark(): void {
    if (this.info?.dirty === false && !isOpenAsText(this.uri)) void vscode.workspace.save(this.uri);
  }

  /** It does not wait: the server keeps the order, and VS Code would refuse the next undo meanwhile. */
  private undoOrRedo(method: 'ties/undo' | 'ties/redo', step: number, history: symbol): void {
    this.onBehalfOfVsCode(async (id) => {
      if (history !== this.history) return;
      this.newestStep = Math.max(this.newestStep, step);
      await this.server.request(method, { id, step });
    }).catch((error) => {
      showFailure(error);
      if (this.info?.dirty) this.changed.fire({ document: this });
    });
  }

  private async closeTie(): Promise<void> {
    const id = this.info?.id;
    this.info = undefined;
    if (id !== undefined) await this.server.close(id);
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
    // VS Code does not wait for the revert of "Don't Save", and others may keep the file open.
    void Promise.allSettled([this.ready, ...this.ownRequests]).then(async () => {
      await this.closeTie();
      if (this.recoveryFile) await this.services.recovery.remove(this.recoveryFile);
    });
  }
}
