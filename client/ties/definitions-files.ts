import * as vscode from 'vscode';
import { failureOf } from '../../shared/channel';
import type { DefinedTie } from '../../shared/definition-requests';
import type { Server } from '../server';
import { LiveTie } from './live-tie';

const PATTERN = '**/{ties.jsonc,*.ties.jsonc}';
export const EXCLUDE_GLOB = '**/{node_modules,.git}/**';

export interface DefinitionsFile {
  uri: vscode.Uri;
  ties: LiveTie[];
  /** A mistake outside its definitions. */
  problem?: string;
}

/** The definitions files of the workspace and any others that are in use, as they are saved. */
export class DefinitionsFiles implements vscode.Disposable {
  private readonly known = new Map<string, DefinitionsFile>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly tieChanged = new vscode.EventEmitter<LiveTie>();
  /** The files, or their definitions, have changed. */
  readonly onDidChange = this.changed.event;
  readonly onDidChangeTie = this.tieChanged.event;
  /** Ends when the workspace has been searched. */
  ready: Promise<void>;
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly server: Server) {
    const watcher = vscode.workspace.createFileSystemWatcher(PATTERN, false, true);
    this.subscriptions = [
      this.changed,
      this.tieChanged,
      watcher,
      watcher.onDidCreate((uri) => uri.path.includes('/node_modules/') || this.load(uri)),
      watcher.onDidDelete((uri) => this.load(uri)),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
      server.onDidChangeDefinitions(({ uri }) => this.load(vscode.Uri.parse(uri))),
      server.onDidChange((info) => this.ties.find((tie) => tie.info?.id === info.id)?.follow(info)),
      server.onDidStop(() => this.ties.forEach((tie) => tie.forget(true))),
      server.onDidRestart(() => this.refresh()),
    ];
    this.ready = this.search();
  }

  get files(): DefinitionsFile[] {
    return [...this.known.values()].sort((a, b) => a.uri.path.localeCompare(b.uri.path));
  }

  get ties(): LiveTie[] {
    return this.files.flatMap(({ ties }) => ties);
  }

  file(uri: vscode.Uri): DefinitionsFile | undefined {
    return this.known.get(uri.toString());
  }

  /** Throws if there is no such tie. */
  async find(uri: vscode.Uri, name: string): Promise<LiveTie> {
    const found = (await this.load(uri))?.ties.find((tie) => tie.name === name);
    if (!found) throw new Error(`${uri.fsPath} defines no tie "${name}". Save it first.`);
    return found;
  }

  refresh(): Promise<void> {
    this.ready = this.search();
    return this.ready;
  }

  private async search(): Promise<void> {
    const found = await vscode.workspace.findFiles(PATTERN, EXCLUDE_GLOB).then(undefined, () => []);
    const kept = new Set(found.map(String));
    const gone = this.files.filter(({ uri }) => !kept.has(uri.toString()));
    for (const { uri } of gone) this.remove(uri);
    await Promise.all(found.map((uri) => this.load(uri)));
    this.changed.fire();
  }

  /** Undefined if the file is not there. */
  async load(uri: vscode.Uri): Promise<DefinitionsFile | undefined> {
    try {
      const { ties, problem } = await this.server.request('ties/definitions', { uri: uri.toString() });
      this.update(uri, ties, problem);
    } catch (error) {
      const exists = await vscode.workspace.fs.stat(uri).then(Boolean, () => false);
      if (exists) this.update(uri, [], failureOf(error).message);
      else this.remove(uri);
    }
    this.changed.fire();
    return this.file(uri);
  }

  private update(uri: vscode.Uri, definitions: DefinedTie[], problem?: string): void {
    const file = this.file(uri) ?? { uri, ties: [] };
    const old = new Map(file.ties.map((tie) => [tie.name, tie]));
    file.problem = problem;
    file.ties = definitions.map((definition) => {
      const tie =
        old.get(definition.name) ??
        new LiveTie(this.server, uri, definition, (one) => this.tieChanged.fire(one));
      old.delete(definition.name);
      tie.definition = definition;
      tie.forget(false);
      return tie;
    });
    for (const tie of old.values()) tie.dispose();
    this.known.set(uri.toString(), file);
  }

  private remove(uri: vscode.Uri): void {
    this.update(uri, []);
    this.known.delete(uri.toString());
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
