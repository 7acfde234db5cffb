import * as vscode from 'vscode';
import { failureOf } from '../../../shared/channel';
import type { ListedMessage } from '../../../shared/mail-requests';
import type { Server } from '../../server';
import { FaultNode, FolderNode, LabelNode, MessageNode, MonthNode, MoreNode } from './nodes';
import { OpenFolders } from './open-folders';
import type { Place, Places } from './places';

const VIEW = 'ties.mailboxes';
/** A tree has no paging, and the editor is the better place for a longer list. */
const MAX_MESSAGES = 500;
/** Edits come in bursts, and each count goes over the whole folder. */
const QUIET_MS = 250;

/** Folders, then labels, then months, then messages. A folder is read only once it is expanded. */
export class MailboxTree implements vscode.TreeDataProvider<vscode.TreeItem> {
  private readonly changed = new vscode.EventEmitter<vscode.TreeItem | undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly open: OpenFolders;
  private readonly view: vscode.TreeView<vscode.TreeItem>;
  /** VS Code knows a node by its identity, so each folder keeps its own. */
  private readonly folders = new Map<string | undefined, FolderNode>();
  private readonly timers = new Map<FolderNode | undefined, NodeJS.Timeout>();

  constructor(
    { subscriptions }: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly places: Places,
  ) {
    this.open = new OpenFolders(server);
    const view = (this.view = vscode.window.createTreeView(VIEW, {
      treeDataProvider: this,
      showCollapseAll: true,
    }));
    subscriptions.push(
      view,
      view.onDidCollapseElement(({ element }) => element instanceof FolderNode && this.open.release(element)),
      // VS Code would show the children that it had, which nothing has kept current.
      view.onDidExpandElement(({ element }) => element instanceof FolderNode && this.reopen(element)),
      places.onDidChange(() => this.refresh()),
      server.onDidStop(() => this.open.forget()),
      server.onDidRestart(() => this.refresh()),
      server.onDidChange((info) => {
        const folder = this.open.follow(info);
        if (folder) this.refresh(folder);
      }),
    );
  }

  refresh(folder?: FolderNode): void {
    clearTimeout(this.timers.get(folder));
    const fire = (): void => {
      this.timers.delete(folder);
      this.changed.fire(folder);
    };
    this.timers.set(folder, setTimeout(fire, QUIET_MS));
  }

  async expand(folder: FolderNode): Promise<void> {
    await this.view.reveal(folder, { expand: true });
  }

  /** Only folders are ever revealed. */
  getParent(node: vscode.TreeItem): FolderNode | undefined {
    return node instanceof FolderNode ? node.parent : undefined;
  }

  getTreeItem(node: vscode.TreeItem): vscode.TreeItem {
    return node;
  }

  async getChildren(node?: vscode.TreeItem): Promise<vscode.TreeItem[]> {
    try {
      if (!node) return this.adopt(await this.places.roots());
      if (node instanceof MonthNode) return await this.messagesOf(node);
      if (node instanceof LabelNode) return await this.slicesOf(node);
      if (!(node instanceof FolderNode)) return [];
      const below = this.adopt(await this.places.below(node.place), node);
      return node.place.mailbox ? [...below, ...(await this.slicesOf(node))] : below;
    } catch (error) {
      const { message, cancelled } = failureOf(error);
      return cancelled ? [] : [new FaultNode(message)];
    }
  }

  private reopen(folder: FolderNode): void {
    if (folder.counted) this.refresh(folder);
  }

  private adopt(places: Place[], parent?: FolderNode): FolderNode[] {
    const nodes = places.map((place) => {
      const made = new FolderNode(place, parent);
      const known = this.folders.get(made.id);
      return known?.contextValue === made.contextValue ? known! : made;
    });
    for (const [id, folder] of this.folders) {
      if (folder.parent !== parent || nodes.includes(folder)) continue;
      this.open.release(folder);
      this.folders.delete(id);
    }
    for (const node of nodes) this.folders.set(node.id, node);
    return nodes;
  }

  private async slicesOf(node: FolderNode | LabelNode): Promise<vscode.TreeItem[]> {
    const { id } = await this.open.hold(node.folder);
    const label = node instanceof LabelNode ? node.path : undefined;
    const outline = await this.server.request('ties/mail/outline', { id, label });
    if (node instanceof FolderNode && node.count(outline)) this.refresh(node);
    return [
      ...outline.labels.map((one) => new LabelNode(node.folder, one)),
      ...outline.months.map((one) => new MonthNode(node, one)),
    ];
  }

  private async messagesOf(month: MonthNode): Promise<vscode.TreeItem[]> {
    const { server } = this;
    const folder = await this.open.hold(month.folder);
    const { id } = await server.request('ties/mail/list', { id: folder.id, query: month.query });
    try {
      const { size, options } = await server.request('ties/info', { id, wait: true });
      const page = { id, start: 0, count: MAX_MESSAGES, marks: true };
      const { rows, origins = [] } = await server.request('ties/fetch', page);
      const numbering = options.numbering as number;
      const nodes = rows.map(
        (row, at) => new MessageNode(month, origins[at], numbering, row as ListedMessage),
      );
      return size > rows.length ? [...nodes, new MoreNode(month, size - rows.length)] : nodes;
    } finally {
      await server.close(id);
    }
  }
}
