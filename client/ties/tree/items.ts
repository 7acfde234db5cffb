import { dirname, sep } from 'node:path';
import * as vscode from 'vscode';
import { cellText } from '../../../shared/cell-text';
import type { Cell, TieInfo } from '../../../shared/table';
import { LOCALE } from '../../locale';
import { plain } from '../../plain-text';
import { shortText } from '../../status/template';
import type { LiveTie } from '../live-tie';
import type { CellNode, RowNode, TreeNode } from './nodes';

/** It takes no arguments, since VS Code refuses a click on an item whose command has some while it is redrawn. */
export const OPEN_SELECTED = 'ties.tie.openSelected';

const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
const ICONS = {
  scalar: 'symbol-variable',
  array: 'symbol-array',
  hash: 'symbol-object',
  handle: 'list-flat',
};
const FAILED = new vscode.ThemeIcon('error', new vscode.ThemeColor('list.errorForeground'));
const MAX_TOOLTIP = 2000;

const shown = (cell: Cell | undefined): string => plain(shortText(cell));
const number = (count: number): string => count.toLocaleString(LOCALE);

function unitOf(definition: LiveTie['definition'], { shape }: TieInfo): string {
  if (definition.mail) return 'message';
  if (definition.unit) return definition.unit;
  return shape === 'hash' ? 'key' : 'row';
}

/** A scalar's value, or else how much there is. */
function extent(tie: LiveTie, info: TieInfo, cells: Cell[] = []): string | undefined {
  const { shape, size, complete, endless, columns } = info;
  if (shape === 'scalar' && cells.length === 0) return undefined;
  if (tie.has('coupling')) return cells[columns.indexOf('active')] ? 'coupled' : 'decoupled';
  if (shape === 'scalar') return `${columns.length > 1 ? `${columns[0]} ` : ''}${shown(cells[0])}`;
  const unit = unitOf(tie.definition, info);
  return endless ? 'endless' : `${number(size)}${complete ? '' : '+'} ${unit}${size === 1 ? '' : 's'}`;
}

/** The words that menus look for in `viewItem`. */
function traits(...words: (string | false | undefined)[]): string {
  return words.filter(Boolean).join(' ');
}

/** Messages are changed in the mailbox editor. */
export function can({ info, definition }: LiveTie, ability: 'cells' | 'rows'): boolean {
  return !definition.mail && (info?.abilities.includes(ability) ?? false);
}

function iconOf(tie: LiveTie, isChart: boolean): string {
  if (isChart) return 'graph';
  return tie.definition.mail ? 'mail' : ICONS[tie.info?.shape ?? 'array'];
}

function tieItem(tie: LiveTie, isChart: boolean, cells?: Cell[]): vscode.TreeItem {
  const { definition, info, error } = tie;
  const works = info && !error;
  const cause = error?.replaceAll(dirname(tie.uri.fsPath) + sep, '');
  const simple = info?.shape === 'scalar' ? info.columns.length < 2 : info?.size === 0;
  const state = works ? extent(tie, info, cells) : cause;

  return {
    label: plain(tie.name),
    description: plain([definition.class, state, info?.dirty && 'unsaved'].filter(Boolean).join(' · ')),
    tooltip: plain(
      [`${tie.name}: ${definition.class}`, definition.description, cause, info?.readOnly]
        .filter(Boolean)
        .join('\n'),
    ),
    iconPath: error ? FAILED : new vscode.ThemeIcon(iconOf(tie, isChart)),
    collapsibleState: works && !simple ? Collapsed : None,
    contextValue: traits(
      'tie',
      definition.statusBar ? 'pinned' : 'unpinned',
      works && 'works',
      works && (isChart || tie.has('groups')) && 'chart',
      tie.has('coupling') && state === 'coupled' && state,
      info?.shape === 'scalar' && can(tie, 'cells') && 'set',
      can(tie, 'rows') && 'push',
    ),
  };
}

function rowItem({ tie, row, cells }: RowNode): vscode.TreeItem {
  const columns = tie.info?.columns ?? [];
  const keyed = columns[0] === 'key';
  const values = cells.slice(Number(keyed));
  return {
    label: keyed ? shown(cells[0]) : number(row),
    description: values.slice(0, 8).map(shown).filter(Boolean).join(', '),
    tooltip: plain(
      values
        .map((cell) => cellText(cell))
        .join('\n')
        .slice(0, MAX_TOOLTIP),
    ),
    collapsibleState: columns.length - Number(keyed) > 1 ? Collapsed : None,
    contextValue: traits('row', can(tie, 'cells') && 'set', can(tie, 'rows') && 'delete'),
  };
}

function cellItem({ tie, column, cells }: CellNode): vscode.TreeItem {
  return {
    label: shown(tie.info?.columns[column] ?? column),
    description: shown(cells[column]),
    tooltip: plain(cellText(cells[column]).slice(0, MAX_TOOLTIP)),
    contextValue: traits('cell', can(tie, 'cells') && 'set'),
  };
}

/** `cells` is a scalar's value, and `isChart` says that a click draws the tie. */
export function itemFor(node: TreeNode, cells?: Cell[], isChart = false): vscode.TreeItem {
  if (node.kind === 'file' || node.kind === 'problem') {
    const { uri } = node.file;
    const label = plain(node.kind === 'file' ? vscode.workspace.asRelativePath(uri) : node.message);
    return node.kind === 'file'
      ? {
          id: uri.toString(),
          label,
          resourceUri: uri,
          iconPath: vscode.ThemeIcon.File,
          collapsibleState: Expanded,
        }
      : { label, iconPath: FAILED, command: { title: 'Open', command: 'vscode.open', arguments: [uri] } };
  }
  const id = (...place: unknown[]): string =>
    JSON.stringify([node.tie.uri.toString(), node.tie.name, node.kind, ...place]);
  const run = (title: string, command: string): vscode.Command => ({ title, command, arguments: [node] });
  switch (node.kind) {
    case 'tie':
      return {
        ...tieItem(node.tie, isChart, cells),
        id: id(),
        command: { title: 'Open', command: OPEN_SELECTED },
      };
    case 'range': {
      const label = `${number(node.row)} – ${number(node.row + node.count - 1)}`;
      return { id: id(node.row, node.count), label, collapsibleState: Collapsed };
    }
    case 'row':
      return { ...rowItem(node), id: id(node.row) };
    case 'cell':
      return { ...cellItem(node), id: id(node.row, node.column) };
    case 'more':
      return {
        id: id(),
        label: 'Show More',
        iconPath: new vscode.ThemeIcon('ellipsis'),
        command: run('Show More', 'ties.tie.showMore'),
      };
  }
}
