import * as vscode from 'vscode';
import type { ListedMessage, MailCount, MailOutline } from '../../../shared/mail-requests';
import { inQuotes } from '../../../shared/query-text';
import { plain } from '../../plain-text';
import { messages } from '../actions/target';
import type { Place } from './places';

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
  /** It has been expanded before. */
  counted = false;

  constructor(
    readonly place: Place,
    readonly parent?: FolderNode,
  ) {
    super(plain(place.name), place.error ? None : Collapsed);
    const { mailbox, added, error } = place;
    this.file = vscode.Uri.parse(place.uri);
    this.id = `${parent?.id ?? ''} ${place.uri}`;
    this.tooltip = error ?? this.file.fsPath;
    this.accessibilityInformation = { label: [place.name, error].filter(Boolean).join(', ') };
    this.iconPath = new vscode.ThemeIcon(error ? 'warning' : mailbox ? 'inbox' : 'folder');
    this.contextValue = `${error ? 'missing' : mailbox ? 'folder' : 'directory'}${added ? ' added' : ''}`;
    const directory = vscode.workspace.asRelativePath(this.file).split('/').slice(0, -1).join('/');
    if (!parent) this.description = plain(directory);
    if (mailbox) this.command = { command: SHOW, title: 'Open', arguments: [this] };
  }

  /** True if that changes what is shown. */
  count(outline: MailOutline): boolean {
    const before = this.description;
    this.counted = true;
    describeCount(this, this.place.name, outline);
    return this.description !== before;
  }
}

/** The messages of a folder that a query finds. */
abstract class SliceNode extends vscode.TreeItem {
  override readonly contextValue = 'slice';

  constructor(
    readonly folder: FolderNode,
    readonly query: string,
    name: string,
    icon: string,
    count: MailCount,
  ) {
    super(plain(name), Collapsed);
    this.id = `${folder.id} ${query}`;
    this.iconPath = new vscode.ThemeIcon(icon);
    this.command = { command: SHOW, title: 'Show', arguments: [this] };
    describeCount(this, name, count);
  }
}

export class LabelNode extends SliceNode {
  readonly path: string;

  constructor(folder: FolderNode, { label, ...count }: MailOutline['labels'][0]) {
    super(folder, `label=${inQuotes(label)}`, label.slice(label.lastIndexOf('/') + 1), 'tag', count);
    this.path = label;
  }
}

export class MonthNode extends SliceNode {
  constructor(parent: FolderNode | LabelNode, { month, ...count }: MailOutline['months'][0]) {
    const start = new Date(`${month}-01T00:00:00Z`);
    const name = month
      ? start.toLocaleDateString(vscode.env.language, { month: 'long', year: 'numeric', timeZone: 'UTC' })
      : 'No Date';
    super(parent.folder, `${parent.query} date=${month || '""'}`.trim(), name, 'calendar', count);
  }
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
    const icon = flags.includes('deleted')
      ? 'trash'
      : flags.includes('flagged')
        ? 'star-full'
        : flags.includes('read')
          ? 'mail-read'
          : 'mail';
    this.folder = month.folder;
    this.id = `${month.id} ${origin}`;
    this.description = plain(from);
    this.tooltip = [subject, from, date && new Date(date).toLocaleString(vscode.env.language), state]
      .filter(Boolean)
      .join('\n');
    this.accessibilityInformation = { label: this.tooltip.replaceAll('\n', ', ') };
    this.iconPath = new vscode.ThemeIcon(
      icon,
      states[0] ? new vscode.ThemeColor('textLink.foreground') : undefined,
    );
    this.contextValue = `message ${state}`;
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
export class FaultNode extends vscode.TreeItem {
  constructor(message: string) {
    super(plain(message), None);
    this.iconPath = new vscode.ThemeIcon('warning');
  }
}

export type MailNode = FolderNode | LabelNode | MonthNode | MessageNode;

export function isMailNode(given: unknown): given is MailNode {
  return given instanceof FolderNode || given instanceof SliceNode || given instanceof MessageNode;
}
