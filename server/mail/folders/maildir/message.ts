import type { Bytes } from '../../../storage/bytes';
import { type MailRewrite, OWN_FILE, RewrittenMessage } from '../../edit/rewrite';
import type { ParsedMessage } from '../../message/parsed-message';
import { BROKEN } from '../../summary/flags';
import { tagName } from '../../summary/labels';
import { readRecordStart } from '../../summary/record-start';
import { type MessageSummary, summaryOf } from '../../summary/summary';
import type { SummaryIndex } from '../../summary/summary-index';
import { movesTo, type Removal } from '../../table/removal';
import type { StampedDigests } from '../../word-index/digests';
import { type ListedItem, ListedRow } from '../listed/listed-row';
import { stampNow } from '../listed/message-file';
import { flagsOfFile, otherFlagsOf } from './names';

export const NO_REWRITES: readonly MailRewrite[] = [];

export type KeywordEdits = ReadonlyMap<string, boolean>;

/** What a message needs of its Maildir. */
export interface MessageFiles {
  read(message: MaildirMessage, start: number, end: number): Buffer;
  /** The keywords among the letters of a file's name, as IMAP spells them. */
  keywordsOf(file: string): string[];
  timeOf(file: string): number | undefined;
  pathOf(file: string): string;
}

/** A message as it is on the disk, and as the edits want it. As `Bytes` it is its content before any edit. */
export class MaildirMessage implements ListedItem, Bytes {
  row = -1;
  flags: number;
  toRemove: Removal = false;
  /** The keywords that it is to have, or to lack, whatever its file's name says. */
  keywordEdits?: KeywordEdits;
  /** How it stood when a save removed its file. */
  removedAs?: Pick<MaildirMessage, 'toRemove' | 'flags' | 'rewrites'>;
  /** The changes to its content, in order. The list itself never changes. */
  rewrites = NO_REWRITES;
  /** Those that its file holds. */
  savedRewrites = NO_REWRITES;
  /** Its content before any edit, where no file of the Maildir holds that. */
  copy?: Bytes;
  /** The file that a save removed. If undo brings the message back, it has its keywords again. */
  removedFile?: string;
  /** The time of that file. */
  arrival?: number;
  failure?: string;

  constructor(
    readonly files: MessageFiles,
    readonly key: string,
    readonly number: number,
    readonly size: number,
    /** Such as `cur/NAME`. It has none before it is first saved, or after a save has removed it. */
    public file?: string,
  ) {
    this.flags = this.savedFlags;
  }

  get savedFlags(): number {
    return flagsOfFile(this.file ?? '');
  }

  get savedKeywords(): string[] {
    return this.files.keywordsOf(this.file ?? this.removedFile ?? '');
  }

  get keywords(): string[] {
    const { savedKeywords, keywordEdits } = this;
    if (!keywordEdits) return savedKeywords;
    return [...new Set([...savedKeywords, ...keywordEdits.keys()])].filter(
      (one) => keywordEdits.get(one) !== false,
    );
  }

  get needsNewFile(): boolean {
    return this.file === undefined || this.rewrites !== this.savedRewrites;
  }

  get isUnsaved(): boolean {
    const hasOtherMarks =
      this.flags !== this.savedFlags || this.keywords.join() !== this.savedKeywords.join();
    return this.row >= 0 && (this.toRemove !== false || this.needsNewFile || hasOtherMarks);
  }

  /** It has no file, and no save has anything to do for it. A move that no longer holds has to be made anew or taken back. */
  get isGone(): boolean {
    const { file, toRemove, flags, rewrites, removedAs: was } = this;
    if (file !== undefined || toRemove === false) return false;
    if (!movesTo(toRemove) && !movesTo(was?.toRemove ?? false)) return true;
    return toRemove === was?.toRemove && flags === was.flags && rewrites === was.rewrites;
  }

  get stamp(): string | undefined {
    const { file, copy, rewrites } = this;
    return file === undefined || copy || rewrites.length > 0 ? undefined : stampNow(this.files.pathOf(file));
  }

  get bytes(): Bytes {
    return this.rewrites.reduce<Bytes>(
      (bytes, rewrite) => RewrittenMessage.of({ bytes }, rewrite, OWN_FILE),
      this,
    );
  }

  read(start: number, end: number): Buffer {
    return this.copy?.read(start, end) ?? this.files.read(this, start, end);
  }

  /** Another program has renamed its file. The flags which that changed follow, and unsaved others stay. */
  followRename(file: string): void {
    const changed = this.savedFlags ^ flagsOfFile(file);
    this.file = file;
    this.flags = (this.flags & ~changed) | (this.savedFlags & changed);
  }
}

export class MaildirRow extends ListedRow {
  constructor(
    private readonly message: MaildirMessage,
    summaries: SummaryIndex,
    digests: StampedDigests,
  ) {
    super(message, summaries, digests);
  }

  override get removal(): Removal {
    return this.message.toRemove;
  }

  override get isNew(): boolean {
    return this.message.file === undefined;
  }

  override get edited(): true | undefined {
    return this.message.isUnsaved || undefined;
  }

  override get attachmentCount(): number {
    return this.message.rewrites.length ? this.parsedMessage.content.attachmentCount : super.attachmentCount;
  }

  protected override parse(): ParsedMessage {
    const parsedMessage = super.parse();
    const { removedFile = '', file = removedFile, files, arrival } = this.message;
    parsedMessage.storedAs = () => ({
      keywords: this.message.keywords,
      arrival: arrival ?? files.timeOf(file),
      otherFlags: otherFlagsOf(file),
    });
    return parsedMessage;
  }

  protected override readSummary(): MessageSummary {
    const { rewrites, flags } = this.message;
    const stored = rewrites.length ? summaryOf(readRecordStart(this.bytes), false) : super.readSummary();
    const keywords = this.message.keywords.map(tagName);
    return {
      date: stored.date,
      flags: (stored.flags & BROKEN) | flags,
      labels: keywords.length ? [...new Set([...stored.labels, ...keywords])] : stored.labels,
      id: stored.id,
      thread: stored.thread,
      links: stored.links,
    };
  }
}
