import { NumberList } from '../../../base/number-list';
import type { Work } from '../../../base/work';
import { type Bytes, bytesOf, joinBytes } from '../../../storage/bytes';
import type { Entry, RecordFormat, ScanSink } from '../../../storage/format';
import { FileBytes } from '../../../storage/read/file-bytes';
import { stampOf } from '../../../storage/read/shared-file';
import { UnpackedFile } from '../../../storage/read/unpacked';
import { type MailRewrite, type MessageStyle, RewrittenMessage } from '../../edit/rewrite';
import { withParsableLineEnds } from '../../message/framing';
import { isSeparator, SEPARATOR_CONTEXT } from '../../message/from-line';
import { formatSeparatorDate } from '../../message/head/dates';
import { breakBefore } from '../../message/mime/lines';
import { ParsedMessage } from '../../message/parsed-message';
import { BROKEN, EXPUNGED, FLAGS, GMAIL, labelsAfter, MIXED_LABELS } from '../../summary/flags';
import { IndexCache } from '../../summary/index-cache';
import { readRecordStart, type RecordStart } from '../../summary/record-start';
import { type MessageSummary, summaryOf, problemsOf } from '../../summary/summary';
import { SummaryIndex } from '../../summary/summary-index';
import { RecordDigests } from '../../word-index/digests';
import { detectDialect, type MboxDialect, pastFolderData } from './dialect';
import { scanMessages } from './scan';
import { scanMbox } from './scan-in-chunks';

/** Messages that are taken from a cached index between two yields. */
const CACHED_BATCH = 1 << 14;
const OUR_FOLDER_DATA = 'Message-ID: <folder-data@ties.invalid>';

/** Records that come from elsewhere. They get a blank line before them, as every delivery does. */
export const importedRecords = new WeakSet<Bytes>();

/** The number of the stored record that an entry is, or whose flags alone it changes. */
export function numberBeforeFlags(entry: Entry): number | undefined {
  const { bytes } = entry;
  return (bytes instanceof RewrittenMessage && bytes.rewrite.op === 'flags' ? bytes.original : entry).number;
}

/** An mbox file, or a file that is one message. A record is a message with its separator. */
export class MboxFormat implements RecordFormat<MailRewrite> {
  readonly settings: MboxDialect;
  readonly style: MessageStyle;
  readonly start: number;
  readonly unpacked?: UnpackedFile;
  readonly expunges = true;
  readonly appendable: boolean;
  private summaries = new SummaryIndex();
  private knownDigests?: { stats: unknown; digests: RecordDigests };

  constructor(
    private readonly bytes: Bytes,
    readonly path: string,
    settings?: unknown,
  ) {
    this.unpacked = UnpackedFile.of(bytes);
    try {
      const content = this.unpacked ?? bytes;
      const known = settings as MboxDialect | undefined;
      this.settings = known
        ? { ...known, start: startAfterSave(content, known) }
        : detectDialect(content, path);
    } catch (error) {
      this.close();
      throw error;
    }
    const { kind, lineBreak, convention } = this.settings;
    this.style = { escaped: kind === 'mbox', lineBreak, convention };
    this.start = this.settings.start;
    this.appendable = this.settings.kind === 'mbox' && !this.unpacked;
  }

  *scan(bytes: Bytes, from: number, sink: ScanSink, first: number): Work {
    const { unpacked, settings } = this;
    const view = withParsableLineEnds(unpacked ?? bytes, settings);
    const cache = first === 0 && this.appendable ? IndexCache.for(this.path, bytes) : undefined;
    const cached = cache && (yield* cache.load());
    if (cached) {
      this.summaries = cached.summaries;
      return yield* this.replay(cached.lengths, from, sink);
    }
    const lengths = new NumberList();
    let start = from;
    const add = (end: number, summary: MessageSummary): void => {
      this.summaries.set(first + lengths.size, summary);
      lengths.push(end - start);
      start = end;
      sink.found(end, (summary.flags & BROKEN) > 0);
    };
    const found = (end: number, opening: RecordStart): void =>
      add(end, summaryOf(opening, settings.kind === 'mbox'));
    if (settings.kind === 'eml') {
      while (unpacked && unpacked.read(unpacked.size, unpacked.size + 1).length) yield unpacked.progress;
      return from < view.size ? found(view.size, readRecordStart(view, from)) : undefined;
    }
    if (view === bytes) yield* scanMbox(bytes, from, add);
    else
      for (const reached of scanMessages(view, from, found)) yield unpacked?.progress ?? reached / bytes.size;
    if (cache) yield* cache.store({ lengths: lengths.all, summaries: this.summaries });
  }

  private *replay(lengths: Uint32Array, from: number, sink: ScanSink): Work {
    for (let number = 0, end = from; number < lengths.length; number++) {
      end += lengths[number];
      sink.found(end, ((this.summaries.get(number)?.flags ?? 0) & BROKEN) > 0);
      if ((number + 1) % CACHED_BATCH === 0) yield number / lengths.length;
    }
  }

  get digests(): RecordDigests {
    const stats = this.bytes instanceof FileBytes ? this.bytes.stats : undefined;
    const known = this.knownDigests;
    if (known && known.stats === stats) return known.digests;
    const state = `${stampOf(stats)} ${JSON.stringify(this.settings)}`;
    const digests = known?.digests.state === state ? known.digests : new RecordDigests(this.path, state);
    this.knownDigests = { stats, digests };
    return digests;
  }

  /** The number of the file's messages that Thunderbird has deleted, and not yet removed by compacting it. */
  get expunged(): number {
    return this.settings.convention === 'mozilla' ? this.summaries.count(EXPUNGED) : 0;
  }

  parsedMessage({ bytes }: Entry): ParsedMessage {
    return ParsedMessage.of(bytes, this.style);
  }

  /** It leaves out that a message is marked for removal. */
  summary(entry: Entry): MessageSummary {
    const { bytes, number } = entry;
    const known = number === undefined ? this.withChangedFlags(bytes) : this.summaries.get(number);
    if (known) return known;
    const summary = summaryOf(this.recordStart(entry), this.settings.kind === 'mbox');
    if (number !== undefined) this.summaries.set(number, summary, this.summaries.attachments(number));
    return summary;
  }

  /** Marking a whole folder as read must not mean reading it. */
  private withChangedFlags(bytes: Bytes): MessageSummary | undefined {
    if (!(bytes instanceof RewrittenMessage) || bytes.rewrite.op !== 'flags') return undefined;
    const { date, flags: before, labels, id, thread, links } = this.summary(bytes.original);
    if (before & MIXED_LABELS) return undefined;
    const { set, clear } = bytes.rewrite;
    const flags = (before | set) & ~clear & ~(clear & FLAGS.deleted ? EXPUNGED : 0);
    return {
      date,
      flags,
      id,
      thread,
      links,
      labels: flags & GMAIL ? labelsAfter(labels, before, flags) : labels,
    };
  }

  problems(entry: Entry): string[] {
    return this.summary(entry).flags & BROKEN
      ? problemsOf(this.recordStart(entry), this.settings.kind === 'mbox')
      : [];
  }

  /** Counting them means reading the whole message, so the count is kept. */
  attachmentCount(entry: Entry, parsedMessage: () => ParsedMessage): number {
    const number = numberBeforeFlags(entry);
    if (number === undefined) return parsedMessage().content.attachmentCount;
    const count = this.summaries.attachments(number) ?? parsedMessage().content.attachmentCount;
    this.summaries.setAttachments(number, count);
    return count;
  }

  private recordStart({ bytes }: Entry): RecordStart {
    return readRecordStart(withParsableLineEnds(bytes, this.settings));
  }

  rewrite(entry: Entry, rewrite: MailRewrite): Entry {
    const bytes = RewrittenMessage.of(entry, rewrite, this.style);
    if (importedRecords.has(entry.bytes)) importedRecords.add(bytes);
    return { bytes, edited: true };
  }

  seal(record: Bytes, next: Bytes | undefined): Bytes {
    if (!next) return record;
    const missing = this.missingBreaks(record);
    if (missing === '') return record;
    // Some programs write no blank line between messages. Those that were found so are left so.
    const opening = withParsableLineEnds(next, this.settings).read(0, SEPARATOR_CONTEXT).toString('latin1');
    const enough =
      missing === this.settings.lineBreak && !importedRecords.has(next) && isSeparator(opening, false);
    return enough ? record : joinBytes([record, bytesOf(Buffer.from(missing))]);
  }

  /** What `bytes` lack to end with a blank line. */
  missingBreaks(bytes: Bytes): string {
    const view = withParsableLineEnds(bytes, this.settings);
    const last = breakBefore(view, view.size);
    const { lineBreak } = this.settings;
    if (!last) return lineBreak.repeat(2);
    return breakBefore(view, view.size - last) ? '' : lineBreak;
  }

  afterFirstRemoved(first: Entry): MailRewrite | undefined {
    const field = this.parsedMessage(first).part.head.get('x-imapbase', 0);
    return field && { op: 'inherit', raw: field.raw };
  }

  /** With no message left to carry X-IMAPbase, it goes into a hidden one, as IMAP servers have it. */
  keptWhenEmptied(first: Entry): Bytes | undefined {
    const base = this.parsedMessage(first).part.head.get('x-imapbase', 0);
    if (!base) return undefined;
    const lines = [
      `From MAILER-DAEMON ${formatSeparatorDate(new Date())}`,
      'From: Mail System Internal Data <MAILER-DAEMON@localhost>',
      "Subject: DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA",
      OUR_FOLDER_DATA,
      `X-IMAP: ${base.body}`,
      'Status: RO',
      '',
      'This is not a real message. It holds what an IMAP server knows of this folder.',
      '\n',
    ];
    return bytesOf(Buffer.from(lines.join('\n').replaceAll('\n', this.settings.lineBreak)));
  }

  /** After a save, takes over what is known of the messages that were copied as they were. */
  afterSave(previous: RecordFormat, kept: { from: number; to: number; count: number }[]): void {
    if (!(previous instanceof MboxFormat)) return;
    const { summaries } = previous;
    const digests = previous.knownDigests && previous.digests;
    for (const { from, to, count } of kept) {
      for (let at = 0; at < count; at++) {
        if (digests) this.digests.set(to + at, digests.get(from + at));
        const summary = summaries.get(from + at);
        if (summary && !(summary.flags & BROKEN))
          this.summaries.set(to + at, summary, summaries.attachments(from + at));
      }
    }
  }

  close(): void {
    this.unpacked?.close();
  }
}

function startAfterSave(bytes: Bytes, dialect: MboxDialect): number {
  const view = withParsableLineEnds(bytes, dialect);
  const ours = readRecordStart(view, dialect.start).raw.includes(OUR_FOLDER_DATA);
  return ours ? pastFolderData(view, dialect.start) : dialect.start;
}
