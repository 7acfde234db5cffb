import * as vscode from 'vscode';
import { failureOf } from '../../../shared/channel';
import { resourceOf } from '../../editors/address';
import { PerFile } from '../../editors/per-file';
import type { DefinitionsFiles, DefinitionsFile } from '../definitions-files';
import type { LiveTie } from '../live-tie';
import { POLL_SECONDS } from '../pins';
import { itemFor, OPEN_SELECTED } from './items';
import { PAGE, rangesOf, type RowNode, type TreeNode } from './nodes';

/** A scan reports more often than a tree can usefully be drawn. */
const REDRAW_MS = 200;

/** The Ties view. A tie is opened when it is first shown. */
export class TiesTree implements vscode.TreeDataProvider<TreeNode>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<TreeNode[] | undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView('ties.ties', {
    treeDataProvider: this,
    showCollapseAll: true,
  });
  /** VS Code knows a node by its identity. */
  private readonly nodes = new WeakMap<object, TreeNode>();
  /** How far each endless tie is shown. */
  private readonly reach = new WeakMap<LiveTie, number>();
  private readonly stale = new Set<LiveTie>();
  private readonly subscriptions: vscode.Disposable[];
  private redrawing?: NodeJS.Timeout;
  private polling?: NodeJS.Timeout;
  /** The ties that were saved from a chart. */
  private readonly charted: PerFile<true>;

  constructor(
    private readonly catalog: DefinitionsFiles,
    state: vscode.Memento,
  ) {
    this.charted = new PerFile(state, 'ties.charted.v1');
    this.subscriptions = [
      this.changed,
      this.view,
      vscode.commands.registerCommand(OPEN_SELECTED, () => this.openSelected()),
      catalog.onDidChange(() => {
        this.changed.fire(undefined);
        this.poll();
      }),
      catalog.onDidChangeTie((tie) => this.redraw(tie)),
      this.view.onDidChangeVisibility(() => this.poll()),
      vscode.window.onDidChangeWindowState(() => this.poll()),
    ];
  }

  async getChildren(node?: TreeNode): Promise<TreeNode[]> {
    if (!node) {
      await this.catalog.ready;
      const { files } = this.catalog;
      return files.length === 1 ? this.tiesOf(files[0]) : files.map((file) => this.fileNode(file));
    }
    if (node.kind === 'file') return this.tiesOf(node.file);
    if (node.kind === 'row') return cellsOf(node);
    if (node.kind !== 'tie' && node.kind !== 'range') return [];
    try {
      return await (node.kind === 'tie' ? this.contentOf(node.tie) : rowsOf(node.tie, node.row, node.count));
    } catch (error) {
      const file = this.catalog.file(node.tie.uri);
      return file ? [{ kind: 'problem', message: failureOf(error).message, file }] : [];
    }
  }

  async getTreeItem(node: TreeNode): Promise<vscode.TreeItem> {
    if (node.kind !== 'tie') return itemFor(node);
    const { tie } = node;
    void tie.open();
    const rows =
      tie.info?.shape === 'scalar' && tie.info.complete ? await tie.rows(0, 1).catch(() => []) : [];
    return itemFor(node, rows.at(0), this.isChart(tie));
  }

  /** Only ties are ever revealed. */
  getParent(node: TreeNode): TreeNode | undefined {
    const file = node.kind === 'tie' && this.catalog.files.length > 1 && this.catalog.file(node.tie.uri);
    return file ? this.fileNode(file) : undefined;
  }

  reveal(tie: LiveTie): Thenable<void> {
    return this.view.reveal(this.tieNode(tie));
  }

  /** How a tie is best shown is known only once it is open. */
  private async openSelected(): Promise<void> {
    const node = this.view.selection.at(0);
    if (node?.kind !== 'tie') return;
    const { tie } = node;
    await tie.open();
    const opening = this.isChart(tie) ? 'chart' : 'open';
    await vscode.commands.executeCommand(`ties.tie.${tie.error ? 'goToDefinition' : opening}`, node);
  }

  private isChart(tie: LiveTie): boolean {
    return tie.has('chart') || this.charted.get(resourceOf(tie)) === true;
  }

  /** Decides whether a click on the tie draws it. */
  async setCharted(tie: LiveTie, isCharted: boolean): Promise<void> {
    await this.charted.set(resourceOf(tie), isCharted || undefined);
    this.redraw(tie);
  }

  showMore(tie: LiveTie): void {
    this.reach.set(tie, (this.reach.get(tie) ?? PAGE) + PAGE);
    this.redraw(tie);
  }

  private node(key: object, made: TreeNode): TreeNode {
    if (!this.nodes.has(key)) this.nodes.set(key, made);
    return this.nodes.get(key) ?? made;
  }

  private fileNode(file: DefinitionsFile): TreeNode {
    return this.node(file, { kind: 'file', file });
  }

  private tieNode(tie: LiveTie): TreeNode {
    return this.node(tie, { kind: 'tie', tie });
  }

  private tiesOf(file: DefinitionsFile): TreeNode[] {
    const nodes = file.ties.map((tie) => this.tieNode(tie));
    return file.problem ? [{ kind: 'problem', message: file.problem, file }, ...nodes] : nodes;
  }

  private async contentOf(tie: LiveTie): Promise<TreeNode[]> {
    const { shape, size, endless } = await tie.opened();
    if (shape === 'scalar') return (await pageOf(tie, 0, 1)).flatMap(cellsOf);
    if (!endless) return rowsOf(tie, 0, size);
    const last = (this.reach.get(tie) ?? PAGE) - PAGE;
    const earlier = rangesOf(0, last).map((range): TreeNode => ({ kind: 'range', tie, ...range }));
    return [...earlier, ...(await pageOf(tie, last, PAGE)), { kind: 'more', tie }];
  }

  private redraw(tie: LiveTie): void {
    this.stale.add(tie);
    this.redrawing ??= setTimeout(() => {
      this.redrawing = undefined;
      this.changed.fire([...this.stale].map((one) => this.tieNode(one)));
      this.stale.clear();
    }, REDRAW_MS);
  }

  /** Runs only while someone is looking. */
  private poll(): void {
    clearInterval(this.polling);
    const silent = this.catalog.ties.filter((tie) => tie.silent);
    if (silent.length && this.view.visible && vscode.window.state.focused)
      this.polling = setInterval(() => silent.forEach((tie) => this.redraw(tie)), POLL_SECONDS * 1000);
  }

  dispose(): void {
    clearInterval(this.polling);
    clearTimeout(this.redrawing);
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}

async function pageOf(tie: LiveTie, start: number, count: number): Promise<RowNode[]> {
  return (await tie.rows(start, count)).map((cells, at) => ({ kind: 'row', tie, row: start + at, cells }));
}

async function rowsOf(tie: LiveTie, row: number, count: number): Promise<TreeNode[]> {
  return count > PAGE
    ? rangesOf(row, count).map((range) => ({ kind: 'range', tie, ...range }))
    : pageOf(tie, row, count);
}

function cellsOf(node: RowNode): TreeNode[] {
  const columns = node.tie.info?.columns ?? [];
  return [...columns.keys()]
    .slice(Number(columns[0] === 'key'))
    .map((column) => ({ ...node, kind: 'cell', column }));
}
