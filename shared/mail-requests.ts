import type { TieInfo } from './table';

export type MailFlag = 'read' | 'answered' | 'flagged' | 'deleted' | 'draft';
export type GroupKind = 'list' | 'resent' | 'spam';

/** The `change` of an edit to a mailbox. */
export type MailChange =
  | { kind: 'mark'; flags: Partial<Record<MailFlag, boolean>> }
  /** Sets the field at `index`, or else all of that name; without a `value`, removes. With `add`, adds it. */
  | { kind: 'field'; name: string; value?: string; index?: number; add?: boolean }
  /** Removes the groups of a kind, or the one at `index` among them. */
  | { kind: 'ungroup'; group: GroupKind; index?: number }
  /** Puts a line of text in the place of each attachment, or of the one at `index`. */
  | { kind: 'strip'; index?: number };

/** A row of a mailbox or of a selection of one. `inside` leads on, by attachment indexes, to an attached message. */
export interface MessageAt {
  id: number;
  row: number;
  /** `row` counts in the mailbox itself, though `id` is a selection or a list. */
  origin?: boolean;
  inside?: number[];
  /** The mailbox's `options.numbering` when the row was seen. The request fails if rows have moved since. */
  numbering?: number;
}

export interface MailAttachment {
  name: string;
  type: string;
  /** In bytes, decoded. */
  size: number;
  /** It belongs to the HTML, as a logo does. */
  inline?: boolean;
  /** It is a message, which `inside` can lead to. */
  message?: boolean;
}

export interface MailMessage {
  fields: { name: string; value: string }[];
  text: string;
  /** As the mail has it: not sanitized. */
  html?: string;
  attachments: MailAttachment[];
}

export interface MailAddress {
  name?: string;
  address: string;
}

export interface MailGroup {
  kind: GroupKind;
  description: string;
  /** Indexes into `fields`. */
  fields: number[];
  /** For a hop: when it was made, and the seconds since the one before. */
  date?: string;
  delay?: number;
  spam?: boolean;
}

/** All that a reading pane shows. */
export interface MailReading extends MailMessage {
  messageId: string;
  subject: string;
  date?: string;
  /** From, To, Cc, Bcc and Reply-To, as far as it has them. */
  people: { name: string; addresses: MailAddress[] }[];
  flags: MailFlag[];
  /** Without those that only stand for flags, as in a list. */
  labels: string[];
  groups: MailGroup[];
  /** `data:` URIs, by the `cid:` or other address that the HTML gives them. */
  images: Record<string, string>;
  /** Small attached pictures as `data:` URIs, by their indexes in `attachments`. */
  previews: Record<number, string>;
  /** What is wrong with it. */
  notes: string[];
}

export type MailOrder = 'date' | 'from' | 'subject' | 'size';

export interface ListParams {
  id: number;
  query?: string;
  /** The date, newest first, unless given. */
  by?: MailOrder;
  ascending?: boolean;
  threads?: boolean;
  /** Also lists what Thunderbird has deleted and not yet compacted. */
  expunged?: boolean;
}

/** The cells of a row of a message list. `thread` and `unread` count its thread's messages, in a thread's first row. */
export type ListedMessage = [
  date: string | null,
  from: string,
  subject: string,
  size: number,
  flags: MailFlag[],
  labels: string[],
  attachment: boolean,
  depth: number,
  thread: number,
  unread: number,
  folded: boolean,
];

/** Messages of a mailbox or of a message list: those of `rows`, or else all that it lists or `query` finds. */
export interface Picked {
  id: number;
  /** Rows of the mailbox. In a list, a folded thread's first message stands for all of it. */
  rows?: number[];
  query?: string;
  /** With the other messages of their threads. */
  threads?: boolean;
  numbering?: number;
}

export interface MailCount {
  count: number;
  unread: number;
}

export interface MailOutline extends MailCount {
  /** Those directly below the label that was asked for, by their whole paths. */
  labels: (MailCount & { label: string })[];
  /** Such as `2024-03`, in UTC, the newest first; empty for messages with no date. */
  months: (MailCount & { month: string })[];
}

export interface MailFolder {
  name: string;
  uri: string;
  /** False for a directory that only holds folders. */
  mailbox: boolean;
}

export type MailExportFormat = 'mbox' | 'eml' | 'patches' | 'html' | 'csv' | 'json';

/** How many messages a request acted on. */
interface Done {
  count: number;
}

export interface MailRequests {
  'ties/message': [MessageAt, MailMessage];
  'ties/mail/read': [MessageAt, MailReading];
  'ties/mail/source': [MessageAt, { text: string }];
  /** A new tie of `ListedMessage` rows. It shows what it has found while it works, and follows the mailbox. */
  'ties/mail/list': [ListParams, TieInfo];
  /** Folds or unfolds the thread of a list's row, or all. */
  'ties/mail/fold': [{ id: number; row?: number; folded: boolean }, TieInfo];
  /** Ends a list's search with what it has found. Its `options.partial` then says so. */
  'ties/mail/stop': [{ id: number }, TieInfo];
  /**
   * Where a list shows a row of its mailbox or a message id, or with `unread` the next unread message after it.
   * With `unfold`, a thread that hides it is opened.
   */
  'ties/mail/locate': [
    { id: number; origin?: number; messageId?: string; unread?: boolean; unfold?: boolean },
    { row: number; origin: number } | null,
  ];
  /** The mailbox's rows behind these rows of a list. */
  'ties/mail/origins': [{ id: number; start: number; count: number }, { origins: number[] }];
  /** The words that a query looks for, as ranges in each of `texts`. */
  'ties/mail/hits': [
    { id: number; query: string; texts: string[] },
    { hits: [start: number, end: number][][] },
  ];
  'ties/mail/outline': [{ id: number; label?: string }, MailOutline];
  /** One undo step. Messages that are already so do not count. */
  'ties/mail/change': [Picked & { change: MailChange; label?: string }, Done];
  /** Flags for deletion each message that an earlier one equals. */
  'ties/mail/duplicates': [{ id: number }, Done];
  /** What a save would do: the messages that it removes, and the Thunderbird index that it outdates. Any tie can be asked. */
  'ties/mail/pending': [{ id: number }, { removes: number; index?: string }];
  /** Appends to another folder's file, at once and durably. With `move`, then flags the originals for deletion. */
  'ties/mail/copy': [Picked & { uri: string; move?: boolean }, Done];
  /** Adds the messages of `.eml` files and other folders, as one undo step. */
  'ties/mail/import': [{ id: number; uri: string | string[] }, Done];
  /** For `eml`, `uri` is a directory. */
  'ties/mail/export': [Picked & { uri: string; format: MailExportFormat }, Done];
  /** Writes one attachment to `uri`, or with `into` under its own name into that directory. */
  'ties/mail/saveAttachment': [MessageAt & { index: number; uri: string; into?: boolean }, { uri: string }];
  /** Writes all attachments into the directory `uri`, and overwrites nothing. It counts files. */
  'ties/mail/saveAttachments': [Picked & { uri: string }, Done];
  /** The folders in a directory, or the sub-folders of a folder. */
  'ties/mail/folders': [{ uri: string }, { self: MailFolder; folders: MailFolder[] }];
  /** Makes an empty folder in a directory, or below a folder. */
  'ties/mail/createFolder': [{ uri: string; name: string }, MailFolder];
  /** Whether Thunderbird keeps an index of this folder. */
  'ties/mail/thunderbird': [{ uri: string }, { index?: string }];
  'ties/mail/clearCache': [object, { bytes: number }];
}
