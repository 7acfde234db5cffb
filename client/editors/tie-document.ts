import * as vscode from 'vscode';
import { failureOf } from '../../shared/channel';
import type { TieInfo, Trait } from '../../shared/table';
import { plain, showFailure } from '../plain-text';
import type { Server } from '../server';
import { type Address, addressOf, isFile, titleOf } from './address';
import { mergeDocument } from './merging';
import type { Recovery } from './recovery';
import type { OpenSettings, RememberedSettings } from './remembered-settings';
import { tabsUpdated } from './tabs';
import { giveBackEdits } from './unapplied-edits';
import { UnsavedMark } from './unsaved-mark';

export interface DocumentServices {
  server: Server;
  readings: RememberedSettings;
  recovery: Recovery;
}

export type DocumentChange =
  vscode.CustomDocumentEditEvent<TieDocument> | vscode.CustomDocumentContentChangeEvent<TieDocument>;

/** Text that has been typed into a page, and that the server does not have yet. */
export interface Draft {
  /** Has the page store the text, or drop it. It gives false if some is still there, as it was refused. */
  endDraft(keep: boolean): Promise<boolean>;
}

function warn(message: string): void {
  void vscode.window.showWarningMessage(plain(message));
}

/**
 * An open tie as VS Code sees it. The server holds the edits and knows which step is next. So an entry of VS Code's
 * undo stack stands for no step in particular, and only asks the server to undo or redo.
 */
export class TieDocument implements vscode.CustomDocument {
  readonly address: Address;
  readonly title: string;
  /** Missing while it is being opened, and if that failed. */
  info?: TieInfo;
  error?: string;
  /** Settles when `info` or `error` is known. */
  ready: Promise<void>;

  readonly mark: UnsavedMark;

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
  private givenBack?: vscode.Uri;
  private readonly drafts = new Set<Draft>();
  private newestStep = 0;
  /** How many undos and redos have been asked for, and how many of them are still running. */
  private readonly replays = { asked: 0, running: 0 };
  private saveRequested = false;
  private readonly ownRequests = new Set<Promise<unknown>>();

  constructor(
    readonly uri: vscode.Uri,
    backup: vscode.Uri | undefined,
    private readonly services: DocumentServices,
    private readonly kind: { viewType: string; trait?: Trait },
  ) {
    this.address = addressOf(uri);
    this.title = titleOf(this.address);
    this.server = services.server;
    this.unrestored = backup;
    this.mark = new UnsavedMark(this, kind.viewType);
    this.subscriptions = [
      this.mark,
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
    this.ready = this.mark.after(this.open());
  }

  get reading(): OpenSettings {
    return isFile(this.address) ? this.services.readings.get(this.uri) : {};
  }

  /** Whether closing it would lose anything. */
  get isUnsaved(): boolean {
    return this.hasDrafts || (this.info ? this.info.dirty : this.unrestored !== undefined);
  }

  get hasDrafts(): boolean {
    return this.drafts.size > 0;
  }

  setMark(): void {
    this.changed.fire({ document: this });
  }

  noteDraft(draft: Draft, isOpen: boolean): void {
    if (isOpen) this.drafts.add(draft);
    else this.drafts.delete(draft);
    // It is set at once, as the next thing that happens may be a click that closes the tab.
    if (isOpen) this.setMark();
    else this.mark.check();
  }

  /** Stores or drops what has been typed. It gives false if some of that was refused. */
  async endDrafts(keep: boolean): Promise<boolean> {
    return (await Promise.all(Array.from(this.drafts, (draft) => draft.endDraft(keep)))).every(Boolean);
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

  /** Runs VS Code's command to save, so that the save is known to be the user's own. It gives false if no save came of it. */
  async requestSave(command: () => PromiseLike<unknown>): Promise<boolean> {
    this.saveRequested = true;
    try {
      await command();
      return !this.saveRequested;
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

  /** Runs a request that VS Code has asked for. The tie stays open until it has ended. */
  async request<T>(request: (id: number) => Promise<T>): Promise<T> {
    const running = this.tie().then(({ id }) => request(id));
    this.ownRequests.add(running);
    try {
      return await this.mark.after(running);
    } finally {
      this.ownRequests.delete(running);
    }
  }

  /**
   * For a key in a page. `command` is VS Code's own undo or redo, which keeps its count in step. But its stack lacks
   * the steps that came back from a backup, or that were undone in another tab.
   */
  async pressUndoOrRedo(action: 'undo' | 'redo', command: () => Promise<void>): Promise<void> {
    const { asked } = this.replays;
    // A revert can leave VS Code's count past its last entry, and its undo then fails.
    if (action === 'redo' || this.info?.step) await command();
    if (this.replays.asked === asked) await tabsUpdated();
    if (this.replays.asked === asked) this.undoOrRedo(action);
    await Promise.allSettled(this.ownRequests);
  }

  /** The files with the URIs in `keep` keep their edits. */
  async revert(keep?: string[]): Promise<void> {
    try {
      await this.request(async (id) => {
        await this.endDrafts(false);
        await this.server.request('ties/revert', { id, keep });
      });
    } catch (error) {
      if (this.info) throw error;
      this.unrestored = undefined;
      this.mark.check();
    }
  }

  /** Opens the file anew. A reading that works is remembered; one that fails changes nothing. */
  async reopen(reading = this.reading): Promise<void> {
    await this.ready;
    if (this.info?.dirty) throw new Error(`Save or revert ${this.title} before changing how it is read.`);
    const before = this.reading;
    let refusal: string | undefined;
    this.openAgain(async () => {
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
    this.ready = this.mark.after(this.ready.then(open));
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
      this.unrestored = undefined;
      await this.keepRecoverable(info);
    } catch (error) {
      this.error = failureOf(error).message;
    }
  }

  private async openWithEdits(reading: OpenSettings): Promise<TieInfo> {
    const { uri, name, view } = this.address;
    // A file that has failed to open once is not taken for a new one, unless edits are waiting for it.
    const create = this.error === undefined || this.unrestored !== undefined;
    const params = view?.open ?? {
      uri: uri.toString(),
      name,
      trait: this.kind.trait,
      create,
      ...reading,
    };
    const backup = this.unrestored;
    if (!backup) return this.server.request('ties/open', params);
    try {
      const info = await this.server.request('ties/open', { ...params, backup: backup.toString() });
      const why = `Some unsaved edits of ${this.title} were not restored. ${info.warnings?.join(' ') ?? ''}`;
      if (info.unrestored) await this.giveBack(backup, why, info.unrestored);
      return info;
    } catch (error) {
      const { code, message, reason = message } = failureOf(error);
      // A definition may be mended or a server started again, and the backup then still applies.
      if (code === 'backup' || isFile(this.address))
        await this.giveBack(backup, `The unsaved edits of ${this.title} were not restored. ${reason}`);
      if (code !== 'backup') throw error;
      return this.server.request('ties/open', params);
    }
  }

  private async giveBack(backup: vscode.Uri, why: string, parts = [backup.toString()]): Promise<void> {
    if (this.givenBack === backup) return;
    this.givenBack = backup;
    const merge = (source: string): Promise<boolean> =>
      mergeDocument(this.server, this, { with: 'backup', source });
    await giveBackEdits(this.services, parts, why, isFile(this.address) ? merge : undefined).catch(
      showFailure,
    );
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
    this.givenBack = undefined;
    this.info = undefined;
    this.error = `Cannot reach ${this.title}: the Ties server has stopped.`;
  }

  private follow(info: TieInfo): void {
    const before = this.info;
    info.warnings?.filter((warning) => !before?.warnings?.includes(warning)).forEach(warn);
    this.info = info;
    const { id = 0, label } = info.step ?? {};
    if (id === (before?.step?.id ?? 0) && info.dirty === before?.dirty) return;
    const isNew = id > this.newestStep && this.replays.running === 0;
    this.newestStep = Math.max(this.newestStep, id);
    if (isNew) {
      const [undo, redo] = [() => this.undoOrRedo('undo'), () => this.undoOrRedo('redo')];
      this.changed.fire({ document: this, label, undo, redo });
    }
    // An edit that follows an undo may land on VS Code's old save point. This also has it make a new backup.
    if (info.dirty) this.setMark();
    this.mark.check();
  }

  /** It does not wait: the server keeps the order, and VS Code would refuse the next undo meanwhile. */
  private undoOrRedo(action: 'undo' | 'redo'): void {
    this.replays.asked++;
    this.replays.running++;
    this.request((id) => this.server.request(`ties/${action}`, { id }))
      .catch(showFailure)
      .finally(() => this.replays.running--);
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
