import type { Work } from '../../../base/work';
import { NumberList } from '../../../core/number-list';
import { type Bytes, bytesOf, joinBytes } from '../../../storage/bytes';
import type { Entry, RecordFormat, ScanSink } from '../../../storage/format';
import { Catalog } from '../facts/catalog';
import { type Facts, factsOf, faultsOf } from '../facts/facts';
import { BROKEN, EXPUNGED, FLAGS, GMAIL, labelsAfter } from '../facts/flags';
import { IndexCache } from '../facts/index-cache';
import { formatSeparatorDate } from '../head/dates';
import { breakBefore } from '../mime/lines';
import { detectLayout, type Layout, pastFolderData, viewOf } from './layout';
import { Letter } from './letter';
import { type MailRewrite, Rewritten } from './rewrite';
import { type Opening, readOpening, scanMessages } from './scan';
import { isSeparator, SEPARATOR_CONTEXT } from './separator';
import { Unpacked } from './unpacked';

/** Messages that are taken from a cached index between two yields. */
const CACHED_BATCH = 1 << 14;
const OUR_FOLDER_DATA = 'Message-ID: <folder-data@ties.invalid>';

/** Records that come from elsewhere. They get a blank line before them, as every delivery does. */
export const newcomers = new WeakSet<Bytes>();

/** An mbox file, or a file that is one message. A record is a message with its separator. */
export class MboxFormat implements RecordFormat<MailRewrite> {
  readonly settings: Layout;
  readonly start: number;
  readonly unpacked?: Unpacked;
  readonly expunges = true;
  readonly appendable: boolean;
  private catalog = new Catalog();

  constructor(
    bytes: Bytes,
    private readonly path: string,
    settings?: unknown,
  ) {
    this.unpacked = Unpacked.of(bytes);
    try {
      const content = this.unpacked ?? bytes;
      const known = settings as Layout | undefined;
      this.settings = known
        ? { ...known, start: startAfterSave(content, known) }
        : detectLayout(content, path);
    } catch (error) {
      this.close();
      throw error;
    }
    this.start = this.settings.start;
    this.appendable = this.settings.kind === 'mbox' && !this.unpacked;
  }

  *scan(bytes: Bytes, from: number, sink: ScanSink, first: number): Work {
    const { unpacked, settings } = this;
    const view = viewOf(unpacked ?? bytes, settings);
    const cache = first === 0 && this.appendable ? IndexCache.for(this.path, bytes) : undefined;
    const cached = cache && (yield* cache.load());
    if (cached) {
      this.catalog = cached.catalog;
      return yield* this.replay(cached.lengths, from, sink);
    }
    const lengths = new NumberList();
    let start = from;
    const found = (end: number, opening: Opening): void => {
      const facts = factsOf(opening, settings.kind === 'mbox');
      this.catalog.set(first + lengths.size, facts);
      lengths.push(end - start);
      sink.found((start = end), (facts.flags & BROKEN) > 0);
    };
    if (settings.kind === 'eml') {
      while (unpacked && unpacked.read(unpacked.size, unpacked.size + 1).length) yield unpacked.progress;
      return from < view.size ? found(view.size, readOpening(view, from)) : undefined;
    }
    for (const reached of scanMessages(view, from, found)) yield unpacked?.progress ?? reached / bytes.size;
    if (cache) yield* cache.store({ lengths: lengths.all, catalog: this.catalog });
  }

  private *replay(lengths: Uint32Array, from: number, sink: ScanSink): Work {
    for (let number = 0, end = from; number < lengths.length; number++) {
      sink.found((end += lengths[number]), ((this.catalog.get(number)?.flags ?? 0) & BROKEN) > 0);
      if ((number + 1) % CACHED_BATCH === 0) yield number / lengths.length;
    }
  }

  letter({ bytes }: Entry): Letter {
    return Letter.of(bytes, this.settings);
  }

  /** They leave out that a message is doomed. */
  facts(entry: Entry): Facts {
    const { bytes, number } = entry;
    const known = number === undefined ? this.reflagged(bytes) : this.catalog.get(number);
    if (known) return known;
    const facts = factsOf(this.opening(entry), this.settings.kind === 'mbox');
    if (number !== undefined) this.catalog.set(number, facts, this.catalog.attachments(number));
    return facts;
  }

  /** Marking a whole folder as read must not mean reading it. */
  private reflagged(bytes: Bytes): Facts | undefined {
    if (!(bytes instanceof Rewritten) || bytes.rewrite.op !== 'flags') return undefined;
    const { date, flags: before, labels, id, thread, links } = this.facts(bytes.original);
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

  faults(entry: Entry): string[] {
    return this.facts(entry).flags & BROKEN
      ? faultsOf(this.opening(entry), this.settings.kind === 'mbox')
      : [];
  }

  /** Counting them means reading the whole message, so the count is kept. */
  attachmentCount(entry: Entry, letter: () => Letter): number {
    const { bytes } = entry;
    const { number } = bytes instanceof Rewritten && bytes.rewrite.op === 'flags' ? bytes.original : entry;
    if (number === undefined) return letter().content.attachmentCount;
    const count = this.catalog.attachments(number) ?? letter().content.attachmentCount;
    this.catalog.setAttachments(number, count);
    return count;
  }

  private opening({ bytes }: Entry): Opening {
    return readOpening(viewOf(bytes, this.settings));
  }

  rewrite(entry: Entry, rewrite: MailRewrite): Entry {
    const bytes = Rewritten.of(entry, rewrite, this.settings);
    if (newcomers.has(entry.bytes)) newcomers.add(bytes);
    return { bytes, edited: true };
  }

  seal(record: Bytes, next: Bytes | undefined): Bytes {
    if (!next) return record;
    const missing = this.missingBreaks(record);
    if (missing === '') return record;
    // Some programs write no blank line between messages. Those that were found so are left so.
    const opening = viewOf(next, this.settings).read(0, SEPARATOR_CONTEXT).toString('latin1');
    const enough = missing === this.settings.lineBreak && !newcomers.has(next) && isSeparator(opening, false);
    return enough ? record : joinBytes([record, bytesOf(Buffer.from(missing))]);
  }

  /** What `bytes` lack to end with a blank line. */
  missingBreaks(bytes: Bytes): string {
    const view = viewOf(bytes, this.settings);
    const last = breakBefore(view, view.size);
    return this.settings.lineBreak.repeat(!last ? 2 : breakBefore(view, view.size - last) ? 0 : 1);
  }

  bequeath(first: Entry): MailRewrite | undefined {
    const field = this.letter(first).part.head.get('x-imapbase', 0);
    return field && { op: 'inherit', raw: field.raw };
  }

  /** With no message left to carry X-IMAPbase, it goes into a hidden one, as IMAP servers have it. */
  remains(first: Entry): Bytes | undefined {
    const base = this.letter(first).part.head.get('x-imapbase', 0);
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
  succeed(previous: RecordFormat, kept: { from: number; to: number; count: number }[]): void {
    if (!(previous instanceof MboxFormat)) return;
    const { catalog } = previous;
    for (const { from, to, count } of kept) {
      for (let at = 0; at < count; at++) {
        const facts = catalog.get(from + at);
        if (facts && !(facts.flags & BROKEN))
          this.catalog.set(to + at, facts, catalog.attachments(from + at));
      }
    }
  }

  close(): void {
    this.unpacked?.close();
  }
}

function startAfterSave(bytes: Bytes, layout: Layout): number {
  const view = viewOf(bytes, layout);
  const ours = readOpening(view, layout.start).raw.includes(OUR_FOLDER_DATA);
  return ours ? pastFolderData(view, layout.start) : layout.start;
}
