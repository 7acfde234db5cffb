import * as vscode from 'vscode';
import { inFolderOrder } from '../../../shared/mail-folder-names';
import type { FolderEntry } from '../../../shared/mail-requests';
import { promptOverWebview } from '../../prompts';
import type { Server } from '../../server';

const ADDED = 'mail.added.v1';
const MAIL_FILES = '{**/*.mbox,**/*.mbx,**/*.mbox.gz,**/*.pst,**/*.msf,**/*.mbox/mbox}';
/** These tell that their directory is a list archive, a Thunderbird profile, or a Maildir of Dovecot or mbsync. */
const DIRECTORY_SIGNS =
  '{**/[12][0-9][0-9][0-9]-[A-Z]*.txt.gz,**/prefs.js,**/dovecot-uidlist,**/.uidvalidity}';
/** The name of a message in a Maildir starts with the ten digits of its time of delivery. */
const MAILDIR_MESSAGES = `**/{cur,new}/${'[0-9]'.repeat(10)}.*`;
/** More than any tree is of use with; the others still open from the Explorer. */
const MAX_FOUND = 2000;
/** Directories can be linked into a ring. */
const MAX_DEPTH = 8;

export interface MailLocation extends FolderEntry {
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
export class MailLocations {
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
    const kind = await promptOverWebview(() =>
      vscode.window.showQuickPick(
        [
          { label: 'Mailbox File', description: 'such as a Gmail Takeout or a .pst file', directory: false },
          {
            label: 'Mail Directory',
            description: 'such as a Maildir, or the profile of Thunderbird or Apple Mail',
            directory: true,
          },
        ],
        { title: 'Add to Mailboxes' },
      ),
    );
    if (!kind) return;
    const { directory } = kind;
    const options = { openLabel: 'Add', canSelectFiles: !directory, canSelectFolders: directory };
    const chosen = await promptOverWebview(() =>
      vscode.window.showOpenDialog({ ...options, canSelectMany: true }),
    );
    if (chosen) await this.setAdded([...this.added, ...chosen.map((uri) => uri.toString())]);
  }

  remove(uri: string): Promise<void> {
    return this.setAdded(this.added.filter((other) => other !== uri));
  }

  /** Asks for a name, and makes an empty folder in a directory or below a folder. */
  async create(parent: vscode.Uri): Promise<vscode.Uri | undefined> {
    const name = await promptOverWebview(() =>
      vscode.window.showInputBox({ title: 'New Mail Folder', prompt: 'Its name' }),
    );
    if (!name) return undefined;
    const made = await this.server.request('ties/mail/createFolder', { uri: parent.toString(), name });
    this.changed.fire();
    return vscode.Uri.parse(made.uri);
  }

  /** Those at the top of the tree. */
  async roots(): Promise<MailLocation[]> {
    this.watch();
    const [own, added] = await Promise.all([
      this.inWorkspace(),
      Promise.all(this.added.map(async (uri) => ({ ...(await this.describe(uri)), added: uri }))),
    ]);
    return [...new Map([...own, ...added].map((location) => [location.uri, location])).values()];
  }

  async below({ uri }: FolderEntry): Promise<FolderEntry[]> {
    return (await this.server.request('ties/mail/folders', { uri })).folders;
  }

  /** Every folder that messages can be added to, sub-folders too, and those in `directory`. */
  async mailboxes(directory?: vscode.Uri): Promise<FolderEntry[]> {
    const found: FolderEntry[] = [];
    let level: FolderEntry[] = (await this.roots()).filter(({ error }) => !error);
    if (directory) level.push(await this.describe(directory.toString()));
    for (let depth = 0; level.length && depth < MAX_DEPTH && found.length < MAX_FOUND; depth++) {
      found.push(...level);
      level = (await Promise.all(level.map((folder) => this.below(folder).catch(() => [])))).flat();
    }
    const writable = found.filter(({ mailbox, readOnly }) => mailbox && !readOnly);
    return [...new Map(writable.map((folder) => [folder.uri, folder])).values()].sort((a, b) =>
      a.uri.localeCompare(b.uri),
    );
  }

  private describe(uri: string): Promise<MailLocation> {
    return this.server.request('ties/mail/folders', { uri }).then(
      ({ self }) => self,
      ({ message }: Error) => {
        const name = vscode.Uri.parse(uri).path.split('/').at(-1) ?? uri;
        return { name, uri, mailbox: false, error: message };
      },
    );
  }

  private async inWorkspace(): Promise<MailLocation[]> {
    const files = await findFiles(MAIL_FILES);
    const uris = files.map((file) => file.with({ path: file.path.replace(/\.msf$/, '') }));
    const paths = new Set(uris.map(({ path }) => path));
    const named = uris
      .filter(({ path }) => !isSubFolder(path, paths))
      .map((uri) => this.describe(uri.toString()));
    // Folders with no extension are known by their content, which is looked at in the top directories only.
    const bare = (vscode.workspace.workspaceFolders ?? []).map(({ name, uri }) =>
      this.below({ name, uri: uri.toString(), mailbox: false }).catch(() => []),
    );
    const locations: MailLocation[] = [...(await Promise.all(named)), ...(await Promise.all(bare)).flat()];
    const directories = await this.mailDirectories(uris);
    const isInside = ({ uri }: FolderEntry): boolean =>
      directories.some((one) => uri.startsWith(`${one.uri}/`));
    const all = [...directories, ...locations.filter(({ mailbox }) => mailbox)].filter(
      (one) => !isInside(one),
    );
    return inFolderOrder(all.sort((a, b) => a.uri.localeCompare(b.uri)));
  }

  /** The workspace's directories that are shown as a whole. Only with a mail index below it is a `prefs.js` Thunderbird's. */
  private async mailDirectories(mailFiles: vscode.Uri[]): Promise<MailLocation[]> {
    const [signs, messages] = await Promise.all([findFiles(DIRECTORY_SIGNS), findFiles(MAILDIR_MESSAGES)]);
    const maildirs = messages.map((message) => vscode.Uri.joinPath(message, '../..').toString());
    const directories = signs.flatMap((sign) => {
      const directory = vscode.Uri.joinPath(sign, '..');
      const holdsAccounts = ({ path }: vscode.Uri): boolean =>
        ['Mail', 'ImapMail'].some((store) => path.startsWith(`${directory.path}/${store}/`));
      return sign.path.endsWith('/prefs.js') && !mailFiles.some(holdsAccounts) ? [] : directory.toString();
    });
    const described = await Promise.all(
      [...new Set([...directories, ...maildirs])].map((uri) => this.describe(uri)),
    );
    return described.filter(({ uri, mailbox }) => mailbox || directories.includes(uri));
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

/** If the search fails, the tree still has the folders at the top and those that were added. */
function findFiles(pattern: string): Thenable<vscode.Uri[]> {
  return vscode.workspace.findFiles(pattern, '**/node_modules/**', MAX_FOUND).then(undefined, () => []);
}
