import { EXPUNGED_QUERY } from '../../../../shared/expunged';
import type { ChunkWork } from '../../../core/chunks/block';
import type { Problem } from '../../../core/row';
import { FileTable } from '../../../formats/file-table';
import type { Bytes } from '../../../storage/bytes';
import type { Entry } from '../../../storage/format';
import type { FileScan } from '../../../storage/read/file-scan';
import type { RecordFile } from '../../../storage/record-file';
import { beforeRewrites, type MessageStyle } from '../../edit/rewrite';
import { MAIL_SEARCH } from '../../search/shared-search';
import type { MessageSummary } from '../../summary/summary';
import type { Removal } from '../../table/removal';
import { COLUMNS, StoredRow } from '../../table/row';
import { contentDigest } from '../../word-index/digests';
import { type MboxFormat, numberBeforeFlags } from './format';

class MboxRow extends StoredRow {
  private known?: MessageSummary;

  constructor(
    private readonly entry: Entry,
    private readonly scan: FileScan<MboxFormat>,
  ) {
    super();
  }

  get bytes(): Bytes {
    return this.entry.bytes;
  }

  get style(): MessageStyle {
    return this.scan.format.style;
  }

  override get home(): string {
    return this.scan.format.path;
  }

  override get digest(): number {
    const number = numberBeforeFlags(this.entry);
    return number === undefined ? 0 : this.scan.format.digests.get(number);
  }

  override learnDigest(): number {
    const number = numberBeforeFlags(this.entry);
    if (number === undefined) return 0;
    const { digests } = this.scan.format;
    digests.set(number, contentDigest(this.parsedMessage));
    return digests.get(number);
  }

  get summary(): MessageSummary {
    this.known ??= this.scan.format.summary(this.entry);
    return this.known;
  }

  /** An mbox file gives a message no name, so only its content can. Copies of a message share the key. */
  get key(): string {
    return `${this.idHash} ${this.summary.date}`;
  }

  override get removal(): Removal {
    return (this.entry.toRemove ?? false) as Removal;
  }

  override get isNew(): boolean {
    return beforeRewrites(this.entry).number === undefined;
  }

  override get edited(): true | undefined {
    return this.entry.edited || this.entry.toRemove ? true : undefined;
  }

  override get offset(): number | undefined {
    const { number } = this.entry;
    return number === undefined ? undefined : this.scan.records.index.start(number);
  }

  override get attachmentCount(): number {
    return this.scan.format.attachmentCount(this.entry, () => this.parsedMessage);
  }

  override get damage(): string[] {
    return this.scan.format.problems(this.entry);
  }
}

/** The records of an mbox file as rows, with the problems of the file. */
export class MboxRecords extends FileTable<MboxFormat> {
  readonly columns = COLUMNS;

  constructor(file: RecordFile<MboxFormat>) {
    super(file);
    file.presentation = {
      noun: 'message',
      headings: () => 0,
      describe: (bytes) => file.format.parsedMessage({ bytes }).field('subject'),
    };
  }

  row(index: number): StoredRow {
    return new MboxRow(this.file.entry(index), this.file.scan);
  }

  protected dialectFor({ reducer }: ChunkWork): MessageStyle | undefined {
    const { style } = this.file.format;
    return reducer === MAIL_SEARCH && style.escaped && style.lineBreak !== '\r' ? style : undefined;
  }

  /** A list hides such messages, but they are rows of the table. */
  private expungedNotes(): Problem[] {
    const count = this.complete ? this.file.format.expunged : 0;
    if (count === 0) return [];
    const messages = count === 1 ? '1 message' : `${count} messages`;
    const message = `${this.name} still holds ${messages} that Thunderbird has deleted. The query -${EXPUNGED_QUERY} leaves such mail out.`;
    return [{ code: 'caveat', message, rows: { query: EXPUNGED_QUERY, steps: 0 } }];
  }

  protected override fileProblems(): Problem[] {
    const fault = this.file.format.unpacked?.fault;
    return [
      ...super.fileProblems(),
      ...this.expungedNotes(),
      ...(fault
        ? [
            {
              code: 'malformed' as const,
              message: `${this.name} cannot be unpacked: ${fault}.`,
              partial: true,
            },
          ]
        : []),
    ];
  }
}
