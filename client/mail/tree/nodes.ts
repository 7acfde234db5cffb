import * as vscode from 'vscode';
import type { ListedMessage, MailCount, MailFlag, MailOutline } from '../../../shared/mail-requests';
import { inQuotes } from '../../../shared/query-text';
import { LOCALE } from '../../locale';
import { plain } from '../../plain-text';
import { messages } from '../actions/target';
import type { MailLocation } from './locations';

const { Collapsed, None } = vscode.TreeItemCollapsibleState;

/** The command behind a click on a label, a month or a message. */
export const SHOW = 'ties.mail.showNode';

function describeCount(item: vscode.TreeItem, name: string, { count, unread }: MailCount): void {
  const news = unread ? `${unread.toLocaleString('en')} unread` : '';
  item.description = `(${[count.toLocaleString('en'), news].filter(Boolean).join(', ')})`;
  item.accessibilityInformation = { label: [name, messages(count), news].filter(Boolean).join(', ') };
}

/** A mailbox, or a directory of them. */
export class FolderNode extends vscode.TreeItem {
  readonly file: vscode.Uri;
  readonly folder = this;
  readonly query = '';
  /** Its labels, months and counts, while it is expanded. */
  outline?: MailOutline;

  constructor(
    readonly location: MailLocation,
    readonly parent?: FolderNode,
  ) {
    super(plain(location.name), location.error ? None : Collapsed);
    const { mailbox, added, error } = location;
    this.file = vscode.Uri.parse(location.uri);
    this.id = `${parent?.id ?? ''} ${location.uri}`;
    this.tooltip = error ?? `${this.file.fsPath}${location.readOnly ? ' (read-only)' : ''}`;
    this.accessibilityInformation = { label: [location.name, error].filter(Boolean).join(', ') };
    const [kind, icon] = mailbox ? ['folder', 'inbox'] : ['directory', 'folder'];
    this.iconPath = new vscode.ThemeIcon(error ? 'warning' : icon);
    this.contextValue = `${error ? 'missing' : kind}${added ? ' added' : ''}${location.directory ? ' holdsFolders' : ''}${this.restriction}`;
    const directory = vscode.workspace.asRelativePath(this.file).split('/').slice(0, -1).join('/');
    if (!parent) this.description = plain(directory);
    if (mailbox) this.command = { command: SHOW, title: 'Open', arguments: [this] };
  }

  /** The menus of its nodes offer no changes if their context holds this. */
  get restriction(): string {
    return this.location.readOnly ? ' readOnly' : '';
  }

  count(outline: MailOutline): void {
    this.outline = outline;
    describeCount(this, this.location.name, outline);
  }
}

/** The messages of a folder that a query finds. */
abstract class QueryNode extends vscode.TreeItem {
  constructor(
    readonly folder: FolderNode,
    readonly query: string,
    name: string,
    icon: string,
    count: MailCount,
  ) {
    super(plain(name), Collapsed);
    this.id = `${folder.id} ${query}`;
    this.contextValue = `slice${folder.restriction}`;
    this.iconPath = new vscode.ThemeIcon(icon);
    this.command = { command: SHOW, title: 'Show', arguments: [this] };
    describeCount(this, name, count);
  }
}

export class LabelNode extends QueryNode {
  readonly path: string;

  constructor(folder: FolderNode, { label, ...count }: MailOutline['labels'][0]) {
    super(folder, `label=${inQuotes(label)}`, label.slice(label.lastIndexOf('/') + 1), 'tag', count);
    this.path = label;
  }
}

/** A folder inside a file that has several, such as a `.pst` file. */
export class InnerFolderNode extends QueryNode {
  readonly path: string;

  constructor(file: FolderNode, { folder, ...count }: MailCount & { folder: string }) {
    super(file, `in=${inQuotes(folder)}`, folder.slice(folder.lastIndexOf('/') + 1), 'inbox', count);
    this.path = folder;
  }
}

export class MonthNode extends QueryNode {
  constructor(
    parent: FolderNode | LabelNode | InnerFolderNode,
    { month, ...count }: MailOutline['months'][0],
  ) {
    const start = new Date(`${month}-01T00:00:00Z`);
    const name = month
      ? start.toLocaleDateString(LOCALE, { month: 'long', year: 'numeric', timeZone: 'UTC' })
      : 'No Date';
    super(parent.folder, `${parent.query} date=${month || '""'}`.trim(), name, 'calendar', count);
  }
}

function iconFor(flags: MailFlag[]): string {
  if (flags.includes('deleted')) return 'trash';
  if (flags.includes('flagged')) return 'star-full';
  return flags.includes('read') ? 'mail-read' : 'mail';
}

export class MessageNode extends vscode.TreeItem {
  readonly folder: FolderNode;

  constructor(
    month: MonthNode,
    /** Its row in the folder, as it was numbered then. */
    readonly origin: number,
    readonly numbering: number,
    [date, from, subject, , flags]: ListedMessage,
  ) {
    super(plain(subject || '(no subject)'), None);
    const states = [
      !flags.includes('read') && 'unread',
      ...flags.filter((flag) => /flagged|deleted/.test(flag)),
    ];
    const state = states.filter(Boolean).join(', ');
    this.folder = month.folder;
    this.id = `${month.id} ${origin}`;
    this.description = plain(from);
    this.tooltip = [subject, from, date && new Date(date).toLocaleString(LOCALE), state]
      .filter(Boolean)
      .join('\n');
    this.accessibilityInformation = { label: this.tooltip.replaceAll('\n', ', ') };
    this.iconPath = new vscode.ThemeIcon(
      iconFor(flags),
      states[0] ? new vscode.ThemeColor('textLink.foreground') : undefined,
    );
    this.contextValue = `message ${state}${month.folder.restriction}`;
    this.command = { command: SHOW, title: 'Show', arguments: [this] };
  }
}

/** Stands for the rest of a month that has too many messages for a tree. */
export class MoreNode extends vscode.TreeItem {
  constructor(month: MonthNode, rest: number) {
    super(`${rest.toLocaleString('en')} more…`, None);
    this.tooltip = 'Show the whole month in the editor';
    this.iconPath = new vscode.ThemeIcon('ellipsis');
    this.command = month.command;
  }
}

/** Says why a folder's messages cannot be listed. */
export class ErrorNode extends vscode.TreeItem {
  constructor(message: string) {
    super(plain(message), None);
    this.iconPath = new vscode.ThemeIcon('warning');
  }
}

export type MailNode = FolderNode | InnerFolderNode | LabelNode | MonthNode | MessageNode;

export function isMailNode(given: unknown): given is MailNode {
  return given instanceof FolderNode || given instanceof QueryNode || given instanceof MessageNode;
}
