/** Reads an Outlook `.pst` file. It runs in a process of its own, since a damaged file can make its library loop. */
import Long from 'long';
import { type PSTAttachment, PSTFile, type PSTFolder, PSTMessage } from 'pst-extractor';
import { PSTUtil } from 'pst-extractor/dist/PSTUtil.class';
import { TieError } from '../../../base/errors';
import { quietly } from '../../../storage/disk';
import { MAX_CONVERTED } from '../../limits';
import { type ConvertedMessage, convertToMime, type OutlookMessage } from './mime';

/** A folder of a `.pst` file, with the ids of its items and of its sub-folders. */
export interface PstFolderListing {
  name: string;
  items: number[];
  folders: number[];
  /** What is wrong with its lists. */
  failure?: string;
}

export interface PstNode {
  path: string;
  id: number;
}

/** The library's own walk through a folder passes over unreadable items without a word, so its tables are read here. */
interface FolderTables {
  emailsTable: Table | null;
  subfoldersTable: Table | null;
}

interface Table {
  getItems(): Map<number, { entryValueReference: number }>[];
}

/** The library has no getter for some properties. */
interface Properties {
  getStringItem(id: number): string;
  getIntItem(id: number): number;
  getBinaryItem(id: number): Buffer | null;
}

const PROPERTIES = {
  rowId: 0x67f2,
  conversationIndex: 0x71,
  messageFlags: 0xe07,
  compressedRtf: 0x1009,
  references: 0x1039,
  flagStatus: 0x1090,
  senderSmtpAddress: 0x5d01,
};
/** The last five bits of an id tell the kind of node. A search folder only repeats the items of others. */
const isPlainFolder = (id: number): boolean => (id & 0x1f) === 2;
const isItem = (id: number): boolean => (id & 0x1f) === 4;
const NOT_MAIL =
  /^IPM\.(Contact|DistList|AbchPerson|Appointment|Task|StickyNote|Activity|Configuration|Microsoft)(\.|$)/i;
const FIELDS = ['To', 'To', 'Cc', 'Bcc'] as const;

interface OpenFile {
  path: string;
  file: PSTFile;
  tree?: ReturnType<PSTFile['getChildDescriptorTree']> | 'damaged';
}

let open: OpenFile | undefined;

function openAt(path: string): OpenFile {
  if (open?.path !== path) open = { path, file: new PSTFile(path) };
  return open;
}

function load({ path, id }: PstNode): unknown {
  return PSTUtil.detectAndLoadPSTObject(openAt(path).file, Long.fromNumber(id));
}

/** Where the library cannot read a text or a table, it gives an empty one and tells only the console. */
function noticingComplaints<T>(read: () => T): { result: T; hasComplaints: boolean } {
  const { error, log } = console;
  let hasComplaints = false;
  const notice = (): void => {
    hasComplaints = true;
  };
  Object.assign(console, { error: notice, log: notice });
  try {
    const result = read();
    return { result, hasComplaints };
  } finally {
    Object.assign(console, { error, log });
  }
}

function idsIn(table: Table | null): number[] {
  return (table?.getItems() ?? []).flatMap((row) => row.get(PROPERTIES.rowId)?.entryValueReference ?? []);
}

/** The file's index of nodes says what lies in each folder. Undefined if any of that index is damaged. */
function childrenByIndex({ path, id }: PstNode): number[] | undefined {
  const opened = openAt(path);
  opened.tree ??= quietly(() => opened.file.getChildDescriptorTree()) ?? 'damaged';
  if (opened.tree === 'damaged') return undefined;
  const children = (opened.tree.get(id) ?? []).map(({ descriptorIdentifier }) => descriptorIdentifier);
  return children.filter((child) => child !== id);
}

/** The folder's own tables say it too, but the library misreads some long ones. */
function childrenByTables(folder: PSTFolder): number[] {
  const tables = folder as unknown as FolderTables;
  // Asking for a count makes the library load that table.
  const items = quietly(() => (folder.emailCount > 0 ? idsIn(tables.emailsTable) : []));
  const folders = quietly(() => (folder.subFolderCount > 0 ? idsIn(tables.subfoldersTable) : []));
  return [...(items ?? []), ...(folders ?? [])];
}

export function readPstFolder(node: PstNode): PstFolderListing {
  return noticingComplaints((): PstFolderListing => {
    const folder = load(node) as PSTFolder;
    const indexed = childrenByIndex(node);
    const children = indexed ?? childrenByTables(folder);
    const [items, folders] = [children.filter(isItem), children.filter(isPlainFolder)];
    const lacksFolders = !indexed && folder.hasSubfolders && children.length === items.length;
    const isWhole = items.length >= folder.contentCount && !lacksFolders;
    const failure = isWhole ? undefined : 'its list is damaged, so some of what it holds is missing';
    return { name: folder.displayName, items, folders, failure };
  }).result;
}

function contentOf(attachment: PSTAttachment): Buffer | OutlookMessage {
  const embedded = attachment.embeddedPSTMessage;
  if (embedded) return messageOf(embedded);
  const stream = attachment.fileInputStream;
  if (!stream) throw new Error('the file does not hold its content');
  const size = stream.length.toNumber();
  if (size > MAX_CONVERTED) throw new Error(`it has more than ${MAX_CONVERTED >> 20} MB`);
  const content = Buffer.alloc(size);
  stream.readCompletely(content);
  return content;
}

function attachmentAt(message: PSTMessage, index: number): OutlookMessage['attachments'][0] {
  try {
    const attachment = message.getAttachment(index);
    const name = attachment.longFilename || attachment.filename || attachment.displayName;
    return {
      name,
      type: attachment.mimeTag,
      contentId: attachment.contentId,
      read: () => contentOf(attachment),
    };
  } catch {
    const read = (): never => {
      throw new Error('it is damaged');
    };
    return { name: `number ${index + 1}`, read };
  }
}

function messageOf(message: PSTMessage): OutlookMessage {
  const properties = message as unknown as Properties;
  const recipients = Array.from({ length: message.numberOfRecipients }, (_, at) => message.getRecipient(at));
  return {
    head: message.transportMessageHeaders,
    subject: message.subject,
    from: {
      name: message.senderName || message.sentRepresentingName,
      address: properties.getStringItem(PROPERTIES.senderSmtpAddress) || message.senderEmailAddress,
    },
    recipients: recipients
      .filter((one) => one !== null)
      .map((one) => ({
        name: one.displayName,
        address: one.smtpAddress || one.emailAddress,
        field: FIELDS[one.recipientType & 3],
      })),
    date: message.clientSubmitTime ?? message.messageDeliveryTime ?? message.creationTime ?? undefined,
    id: message.internetMessageId,
    inReplyTo: message.inReplyToId,
    references: properties.getStringItem(PROPERTIES.references) || undefined,
    conversationIndex: properties.getBinaryItem(PROPERTIES.conversationIndex) ?? undefined,
    text: message.body,
    html: message.bodyHTML,
    compressedRtf: properties.getBinaryItem(PROPERTIES.compressedRtf) ?? undefined,
    attachments: Array.from({ length: message.numberOfAttachments }, (_, at) => attachmentAt(message, at)),
    state: {
      messageFlags: properties.getIntItem(PROPERTIES.messageFlags),
      flagStatus: properties.getIntItem(PROPERTIES.flagStatus),
      lastVerb: message.lastVerbExecuted,
    },
  };
}

/** Null for an item that is not mail, such as a contact. */
export function readPstItem(node: PstNode): ConvertedMessage | null {
  const { result, hasComplaints } = noticingComplaints(() => {
    const item = load(node);
    if (!(item instanceof PSTMessage)) throw new TieError('it is damaged');
    return NOT_MAIL.test(item.messageClass) ? null : convertToMime(messageOf(item));
  });
  if (result && hasComplaints) result.failure ??= 'A part of it is damaged, and is missing here.';
  return result;
}
