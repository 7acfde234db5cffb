import * as vscode from 'vscode';
import { failureOf } from '../../shared/channel';
import type { DefinedTie } from '../../shared/definition-requests';
import type { Cell, TieInfo, Trait } from '../../shared/table';
import type { Server } from '../server';

/** A tie of a definitions file. It is opened when first needed, and stays open while it is defined. */
export class LiveTie implements vscode.Disposable {
  info?: TieInfo;
  /** Why it could not be opened. */
  private failure?: string;
  private opening?: Promise<void>;
  private disposed = false;

  constructor(
    private readonly server: Server,
    readonly uri: vscode.Uri,
    public definition: DefinedTie,
    private readonly changed: (tie: LiveTie) => void,
  ) {}

  get name(): string {
    return this.definition.name;
  }

  get error(): string | undefined {
    return this.failure ?? this.info?.reason ?? this.info?.error;
  }

  /** Its value can change with no word from the server, so it has to be fetched now and then. */
  get silent(): boolean {
    return this.definition.own ?? this.has('polled');
  }

  has(trait: Trait): boolean {
    return this.definition.traits.includes(trait);
  }

  /** Starts opening it. The result never rejects. */
  open(): Promise<void> {
    this.opening ??= this.openAnew();
    return this.opening;
  }

  private async openAnew(): Promise<void> {
    try {
      this.info = await this.server.request('ties/open', { uri: this.uri.toString(), name: this.name });
      // What changed before the id was known went unheard.
      const info = await this.server.request('ties/info', { id: this.info.id });
      if (this.disposed) this.dispose();
      else this.follow(info);
    } catch (error) {
      const { message, reason } = failureOf(error);
      this.failure = reason ?? message;
      this.changed(this);
    }
  }

  /** Throws if it cannot be opened. */
  async opened(): Promise<TieInfo> {
    await this.open();
    if (!this.info || this.error) throw new Error(this.error);
    return this.info;
  }

  async rows(start: number, count: number): Promise<Cell[][]> {
    const { id } = await this.opened();
    return (await this.server.request('ties/fetch', { id, start, count })).rows;
  }

  follow(info: TieInfo): void {
    this.info = info;
    this.changed(this);
  }

  /** The next use tries again, if the last one failed or the server is a new one. */
  forget(lost: boolean): void {
    if (!lost && !this.failure) return;
    this.info = undefined;
    this.failure = undefined;
    this.opening = undefined;
  }

  dispose(): void {
    this.disposed = true;
    if (this.info) void this.server.close(this.info.id);
    this.info = undefined;
  }
}
