import * as vscode from 'vscode';
import type { MailFolder } from '../../../shared/mail-requests';
import { overPage } from '../../prompts';
import type { Server } from '../../server';

const ADDED = 'mail.added.v1';
const MAIL_FILES = '{**/*.mbox,**/*.mbx,**/*.mbox.gz,**/*.msf,**/*.mbox/mbox}';
/** More than any tree is of use with; the others still open from the Explorer. */
const MAX_FOUND = 2000;
/** Directories can be linked into a ring. */
const MAX_DEPTH = 8;

export interface Place extends MailFolder {
  /** The URI under which the user added it. */
  added?: string;
  /** Why an added one cannot be listed. */
  error?: string;
}

/** Whether `path` is where a mail program keeps the sub-folders of one of `paths`. */
function isSubFolder(path: string, paths: Set<string>): boolean {
  const parents = Array.from(path.matchAll(/(\.sbd|\.d|\.mbox)?\//g), ({ index }) => path.slice(0, index));
  return parents.some(
    (parent) => paths.has(parent) || (paths.has(`${parent}.mbox/mbox`) && `${parent}.mbox/mbox` !== path),
  );
}

/** Where mail is: the workspace's folders, and those that the user has added. */
export class Places {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private watching = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {}

  private get added(): string[] {
    return this.context.globalState.get(ADDED, []);
  }

  private async setAdded(uris: string[]): Promise<void> {
    await this.context.globalState.update(ADDED, [...new Set(uris)]);
    this.changed.fire();
  }

  async add(): Promise<void> {
    const kind = await overPage(() =>
      vscode.window.showQuickPick(
        [
          { label: 'Mailbox File', description: 'such as a Gmail Takeout', directory: false },
          { label: 'Mail Directory', description: 'such as a Thunderbird profile', directory: true },
        ],
        { title: 'Add to Mailboxes' },
      ),
    );
    if (!kind) return;
    const { directory } = kind;
    const options = { openLabel: 'Add', canSelectFiles: !directory, canSelectFolders: directory };
    const chosen = await overPage(() => vscode.window.showOpenDialog({ ...options, canSelectMany: true }));
    if (chosen) await this.setAdded([...this.added, ...chosen.map((uri) => uri.toString())]);
  }

  remove(uri: string): Promise<void> {
    return this.setAdded(this.added.filter((other) => other !== uri));
  }

  /** Asks for a name, and makes an empty folder in a directory or below a folder. */
  async create(parent: vscode.Uri): Promise<vscode.Uri | undefined> {
    const name = await overPage(() =>
      vscode.window.showInputBox({ title: 'New Mail Folder', prompt: 'Its name' }),
    );
    if (!name) return undefined;
    const made = await this.server.request('ties/mail/createFolder', { uri: parent.toString(), name });
    this.changed.fire();
    return vscode.Uri.parse(made.uri);
  }

  /** Those at the top of the tree. */
  async roots(): Promise<Place[]> {
    this.watch();
    const [own, added] = await Promise.all([
      this.inWorkspace(),
      Promise.all(this.added.map(async (uri) => ({ ...(await this.describe(uri)), added: uri }))),
    ]);
    return [...new Map([...own, ...added].map((place) => [place.uri, place])).values()];
  }

  async below({ uri }: MailFolder): Promise<MailFolder[]> {
    return (await this.server.request('ties/mail/folders', { uri })).folders;
  }

  /** Every folder that can hold messages, sub-folders too. */
  async mailboxes(): Promise<MailFolder[]> {
    const found: MailFolder[] = [];
    let level: MailFolder[] = (await this.roots()).filter(({ error }) => !error);
    for (let depth = 0; level.length && depth < MAX_DEPTH && found.length < MAX_FOUND; depth++) {
      found.push(...level);
      level = (await Promise.all(level.map((folder) => this.below(folder).catch(() => [])))).flat();
    }
    return found.filter(({ mailbox }) => mailbox).sort((a, b) => a.uri.localeCompare(b.uri));
  }

  private describe(uri: string): Promise<Place> {
    return this.server.request('ties/mail/folders', { uri }).then(
      ({ self }) => self,
      ({ message }: Error) => {
        const name = vscode.Uri.parse(uri).path.split('/').at(-1) ?? uri;
        return { name, uri, mailbox: false, error: message };
      },
    );
  }

  private async inWorkspace(): Promise<Place[]> {
    const files = await vscode.workspace.findFiles(MAIL_FILES, '**/node_modules/**', MAX_FOUND);
    const uris = files.map((file) => file.with({ path: file.path.replace(/\.msf$/, '') }));
    const paths = new Set(uris.map(({ path }) => path));
    const named = uris
      .filter(({ path }) => !isSubFolder(path, paths))
      .map((uri) => this.describe(uri.toString()));
    // Folders with no extension are known by their content, which is looked at in the top directories only.
    const bare = (vscode.workspace.workspaceFolders ?? []).map(({ name, uri }) =>
      this.below({ name, uri: uri.toString(), mailbox: false }).catch(() => []),
    );
    const places: Place[] = [...(await Promise.all(named)), ...(await Promise.all(bare)).flat()];
    return places
      .filter(({ mailbox }) => mailbox)
      .sort((a, b) => a.name.localeCompare(b.name) || a.uri.localeCompare(b.uri));
  }

  /** Not before the tree is first shown, so that it costs others nothing. */
  private watch(): void {
    if (this.watching) return;
    this.watching = true;
    const watcher = vscode.workspace.createFileSystemWatcher(MAIL_FILES, false, true, false);
    const fire = (): void => this.changed.fire();
    this.context.subscriptions.push(
      watcher,
      watcher.onDidCreate(fire),
      watcher.onDidDelete(fire),
      vscode.workspace.onDidChangeWorkspaceFolders(fire),
    );
  }
}
