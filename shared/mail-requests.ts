import type { TieInfo } from './table';

export type MailFlag = 'read' | 'answered' | 'flagged' | 'deleted' | 'draft';
export type GroupKind = 'list' | 'resent' | 'spam';

/** The `change` of an edit to a mailbox. */
export type MailChange =
  | { kind: 'mark'; flags: Partial<Record<MailFlag, boolean>> }
  /** Gmail's labels, Thunderbird's tags or IMAP's keywords, whichever the message has. Only the first can hold a blank. */
  | { kind: 'label'; add?: string[]; remove?: string[] }
  /** Sets the field at `index`, or else all of that name; without a `value`, removes. With `add`, adds it. */
  | { kind: 'field'; name: string; value?: string; index?: number; add?: boolean }
  /** Removes the groups of a kind, or the one at `index` among them. */
  | { kind: 'ungroup'; group: GroupKind; index?: number }
  /** Puts a line of text in the place of each attachment, or of the one at `index`. With `inline`, pictures in the HTML count too. */
  | { kind: 'strip'; index?: number; matching?: string; inline?: boolean };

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
  /** Decoded. A comment stands in where there is no name. */
  name?: string;
  /** Empty where a field gives only a name. */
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
export interface MessageDetails extends MailMessage {
  messageId: string;
  /** It names the message in its mailbox, also after a save or an outside change. An attached message has none. */
  key?: string;
  /** In a mailbox of several folders: the path of its folder, and why that cannot be changed. */
  folder?: string;
  readOnly?: string;
  /** The name of the folder that the next save moves it to. */
  movesTo?: string;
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
  /** The indexes of the attachments that can be stripped. The others hold the text itself. */
  removable: number[];
  /** What is wrong with it. */
  notes: string[];
}

export type MailOrder = 'date' | 'from' | 'subject' | 'size';

export interface ListOptions {
  query?: string;
  /** The date, newest first, unless given. */
  by?: MailOrder;
  ascending?: boolean;
  threads?: boolean;
  /** Also lists what Thunderbird has deleted and not yet compacted. */
  expunged?: boolean;
  /** Of the copies of a message among those that are found, it lists only the one with the most marks, or else the first. */
  once?: boolean;
  /** The zone in which the query's dates count, such as `Asia/Tokyo`. It is the server's unless given. */
  timeZone?: string;
}

export interface ListParams extends ListOptions {
  id: number;
}

/** A message that is sought in a list, by one of its row, its key and its id. */
export interface LocateRequest {
  /** A row of the mailbox. */
  origin?: number;
  key?: string;
  messageId?: string;
  /** The next unread message after that one is meant; the search goes round. */
  unread?: boolean;
  /** The nearest message that is not deleted is meant: after that one, or else before it. */
  kept?: boolean;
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
  /** Only in a mailbox of several folders. */
  folder?: string | null,
  /** Only for a message that the next save moves: the name of the folder that it goes to. */
  movesTo?: string,
];

/** Messages of a mailbox or of a message list: those of `rows`, or else all that it lists or `query` finds. */
export interface PickedMessages {
  id: number;
  /** Rows of the mailbox. In a list, a folded thread's first message stands for all of it. */
  rows?: number[];
  query?: string;
  /** The zone in which its dates count. It is the server's unless given. */
  timeZone?: string;
  /** With the other messages of their threads. */
  threads?: boolean;
  /** Each of `rows` stands for itself alone, in a folded thread too. */
  exact?: boolean;
  /** The mailbox's `options.numbering` when they were seen. The request fails if rows have moved since. */
  numbering?: number;
  /** The same, by the `revision` of the tie `id`. */
  revision?: number;
  /** The mailbox's size when they were chosen. Mail that has arrived since is left out. */
  known?: number;
}

/** A message that a change would take, or take something from. */
export interface PreviewedMessage {
  subject: string;
  from: string;
  date?: string;
  /** These tell one copy of a message from another. */
  folder?: string;
  flags?: string[];
  /** The attachments that would go, with their stored sizes. */
  files?: { name: string; size: number }[];
}

/** What a change would do. To make it, pass `rows` and `numbering` to `ties/mail/change` as `exact`. */
export interface Preview {
  /** Rows of the mailbox. */
  rows: number[];
  numbering: number;
  /** The first 2,000 of them. */
  messages: PreviewedMessage[];
}

export interface MailCount {
  count: number;
  unread: number;
}

export interface OutlineOptions {
  /** Only the messages below this label, or this folder, are counted. */
  label?: string;
  folder?: string;
  /** The zone in which months begin. It is the server's unless given. */
  timeZone?: string;
}

export interface MailOutline extends MailCount {
  /** Those directly below the label that was asked for, by their whole paths. */
  labels: (MailCount & { label: string })[];
  /** The same for folders, in a mailbox that has several. */
  folders?: (MailCount & { folder: string })[];
  /** Such as `2024-03`, the newest first; empty for messages with no date. */
  months: (MailCount & { month: string })[];
}

export interface FolderEntry {
  name: string;
  uri: string;
  /** False for a directory that only holds folders. */
  mailbox: boolean;
  /** It is a folder and a directory too, and so can be opened with all the mail below it. */
  directory?: boolean;
  /** Its format is one that Ties only reads. */
  readOnly?: boolean;
}

/** A thread, as rows of its mailbox. */
export interface Conversation {
  /** The oldest first, and each message once. */
  rows: number[];
  unread: number[];
  /** Those that the `query` finds. */
  found: number[];
}

/** A message in one line. */
export interface MessageHeading {
  from: string;
  date?: string;
  snippet: string;
  flags: MailFlag[];
  attachment: boolean;
  folder?: string;
}

export type OverviewKind = 'sender' | 'list' | 'year' | 'label' | 'folder' | 'attachment';

/** A group of messages. For an attachment type, `size` is that of those attachments alone, as they are stored. */
export interface OverviewBar {
  /** Empty for the messages that have no sender, or no date. */
  name: string;
  /** It finds the group's messages. */
  query: string;
  count: number;
  size: number;
}

export interface OverviewChart {
  kind: OverviewKind;
  /** How many groups there are. Only the ten largest by each measure are given. */
  groups: number;
  bySize: OverviewBar[];
  byCount: OverviewBar[];
}

export interface MailOverview {
  count: number;
  size: number;
  charts: OverviewChart[];
}

/** `print` is a web page as it is to be printed, which only names the attachments. */
export type MailExportFormat = 'mbox' | 'eml' | 'patches' | 'html' | 'print' | 'csv' | 'json';

/** What a search finds inside the attachments of one message. A file in an archive is named as in `papers.zip/offer.pdf`. */
export interface AttachedPassages {
  files: { name: string; passages: { before: string; hit: string; after: string }[] }[];
  unreadable: { name: string; cause: string }[];
}

export interface MailIndexReport {
  /** The messages in the folders that have an index, and those of them that had to be read. */
  messages: number;
  added: number;
  /** The size of the index on the disk. */
  bytes: number;
}

/** How many messages a request acted on. */
interface Done {
  count: number;
}

export interface MailRequests {
  'ties/message': [MessageAt, MailMessage];
  'ties/mail/read': [MessageAt, MessageDetails];
  'ties/mail/source': [MessageAt, { text: string }];
  /** A new tie of `ListedMessage` rows. It shows what it has found while it works, and follows the mailbox. */
  'ties/mail/list': [ListParams, TieInfo];
  /** Folds or unfolds the thread of a list's row, or all. */
  'ties/mail/fold': [{ id: number; row?: number; folded: boolean }, TieInfo];
  /** Ends a list's search with what it has found. Its `options.partial` then says so. */
  'ties/mail/stop': [{ id: number }, TieInfo];
  /** Where a list shows a message. With `unfold`, a thread that hides it is opened. */
  'ties/mail/locate': [
    LocateRequest & { id: number; unfold?: boolean },
    { row: number; origin: number } | null,
  ];
  /** The mailbox's rows behind these rows of a list. */
  'ties/mail/origins': [{ id: number; start: number; count: number }, { origins: number[] }];
  /** The words that a query looks for, as ranges in each of `texts`. */
  'ties/mail/hits': [
    { id: number; query: string; texts: string[] },
    { hits: [start: number, end: number][][] },
  ];
  /** Where the attachments of a message hold what the `query` looks for in them. */
  'ties/mail/passages': [MessageAt & { query: string }, AttachedPassages];
  /**
   * Builds or updates the search index of a mailbox, and with `attachments` also that of the text inside those. With
   * `existing`, it only updates the folders that have one. It can be cancelled, and the next request goes on from there.
   */
  'ties/mail/index': [{ id: number; attachments?: boolean; existing?: boolean }, MailIndexReport];
  'ties/mail/outline': [OutlineOptions & { id: number }, MailOutline];
  /** The thread of a row of the mailbox. */
  'ties/mail/conversation': [{ id: number; row: number; numbering?: number; query?: string }, Conversation];
  'ties/mail/headings': [{ id: number; rows: number[]; numbering?: number }, { headings: MessageHeading[] }];
  /** Who sends most, and what takes the space. It has every kind of chart, unless `kinds` are given. */
  'ties/mail/overview': [PickedMessages & { kinds?: OverviewKind[] }, MailOverview];
  /** The labels of the mailbox, each with the number of these messages that have it. `count` is that of all of them. */
  'ties/mail/labels': [PickedMessages, Done & { labels: { label: string; count: number }[] }];
  /** Why the messages cannot be changed, if their mailbox is read-only or each of them is. */
  'ties/mail/readOnly': [PickedMessages, { readOnly?: string }];
  /** One undo step. Messages that are already so do not count. */
  'ties/mail/change': [PickedMessages & { change: MailChange; label?: string }, Done];
  /** Flags for deletion each message that an earlier one equals, unless it is read-only or alone has a label. */
  'ties/mail/duplicates': [{ id: number }, Done];
  /** The copies that can go. Of each message the most marked copy outside the trash stays, and any with a flag or label of its own. */
  'ties/mail/previewDuplicates': [{ id: number }, Preview];
  'ties/mail/previewStrip': [PickedMessages & { matching?: string; inline?: boolean }, Preview];
  /**
   * What a save would do: the messages that it removes and does not move, those of them whose copies from
   * `ties/mail/copy` have gone, and the Thunderbird index that it outdates. Any tie can be asked.
   */
  'ties/mail/pending': [{ id: number }, { removes: number; withoutCopies?: number; index?: string }];
  /**
   * Copies or moves to an mbox file or a Maildir that exists, as one undo step. Nothing is written until the mailbox is
   * saved. A moved message counts as deleted till then, and takes along the edits that are made to it.
   */
  'ties/mail/file': [PickedMessages & { uri: string; move?: boolean }, Done];
  /** Adds to an mbox file or a Maildir, at once and durably. With `move`, then flags the originals for deletion. */
  'ties/mail/copy': [PickedMessages & { uri: string; move?: boolean }, Done];
  /** Once the `step` of a move is undone, removes its copies from the other folder, at once. With `count`, it only counts. */
  'ties/mail/takeBack': [{ id: number; step: number; count?: boolean }, Done];
  /** Adds the messages of `.eml` files and other folders, as one undo step. */
  'ties/mail/import': [{ id: number; uri: string | string[] }, Done];
  /**
   * For `eml`, `uri` is a directory. A list's messages keep its order. `deleted` counts those that are marked so, and
   * `damaged` those that are incomplete or not stored as they should be.
   */
  'ties/mail/export': [
    PickedMessages & { uri: string; format: MailExportFormat },
    Done & { deleted?: number; damaged?: number },
  ];
  /** Writes one attachment to `uri`, or with `into` under its own name into that directory. */
  'ties/mail/saveAttachment': [MessageAt & { index: number; uri: string; into?: boolean }, { uri: string }];
  /**
   * Writes attachments into the directory `uri`, overwrites nothing, and counts the files. It takes those that fit the
   * `filename:` and `filetype:` terms of the query `matching`, or else all.
   */
  'ties/mail/saveAttachments': [PickedMessages & { uri: string; matching?: string }, Done];
  /** The folders in a directory, or the sub-folders of a folder. */
  'ties/mail/folders': [{ uri: string }, { self: FolderEntry; folders: FolderEntry[] }];
  /** Makes an empty folder in a directory, or below a folder. */
  'ties/mail/createFolder': [{ uri: string; name: string }, FolderEntry];
  /** Whether any of a tie's rows come from mail, through any views. */
  'ties/mail/within': [{ id: number }, { mail: boolean }];
  /** Whether Thunderbird keeps an index of this folder. */
  'ties/mail/thunderbird': [{ uri: string }, { index?: string }];
  /** It removes the search indexes too. */
  'ties/mail/clearCache': [object, { bytes: number }];
}
