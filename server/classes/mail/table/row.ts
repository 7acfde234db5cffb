import type { Cell, Problem, Row } from '../../../core/table';
import { sliceBytes } from '../../../storage/bytes';
import type { Entry } from '../../../storage/format';
import type { Facts } from '../facts/facts';
import { flagNames, FLAGS } from '../facts/flags';
import type { MboxFormat } from '../mbox/format';
import type { Letter } from '../mbox/letter';

const CELLS = {
  date: ({ facts: { date } }) => (Number.isNaN(date) ? null : new Date(date).toISOString()),
  from: ({ letter }) => letter.people('from'),
  to: ({ letter }) => letter.people('to'),
  subject: ({ letter }) => letter.field('subject'),
  size: ({ entry }) => entry.bytes.size,
  flags: ({ flags }) => flagNames(flags),
  labels: ({ facts }) => [...facts.labels],
  list: ({ letter }) => letter.list,
  attachments: (row) => row.attachmentCount,
  id: ({ letter }) => letter.id,
  cc: ({ letter }) => letter.people('cc'),
} satisfies Record<string, (row: MailRow) => Cell>;

export const COLUMNS = Object.keys(CELLS) as (keyof typeof CELLS)[];
const READERS: ((row: MailRow) => Cell)[] = Object.values(CELLS);

/** A large message nearly always shows its first attachment within this. */
const GLANCE = 256 << 10;

/** A message of a folder. Its date, flags and labels come from the index; for the rest it is read. */
export class MailRow implements Row {
  private known?: Facts;
  private read?: Letter;

  constructor(
    readonly entry: Entry,
    private readonly format: MboxFormat,
  ) {}

  get facts(): Facts {
    return (this.known ??= this.format.facts(this.entry));
  }

  get letter(): Letter {
    return (this.read ??= this.format.letter(this.entry));
  }

  /** With `deleted` for one that the next save removes. */
  get flags(): number {
    return this.facts.flags | (this.entry.doomed ? FLAGS.deleted : 0);
  }

  get edited(): true | undefined {
    return this.entry.edited || this.entry.doomed ? true : undefined;
  }

  get attachmentCount(): number {
    return this.format.attachmentCount(this.entry, () => this.letter);
  }

  get hasAttachment(): boolean {
    const { bytes } = this.entry;
    const start = bytes.size > GLANCE && this.format.letter({ bytes: sliceBytes(bytes, 0, GLANCE) });
    return (start && start.content.attachmentCount > 0) || this.attachmentCount > 0;
  }

  cell(column: number): Cell {
    return READERS[column]?.(this) ?? null;
  }

  cells(): Cell[] {
    return READERS.map((reader) => reader(this));
  }

  problems(): Problem[] {
    return this.format.faults(this.entry).map((message) => ({ message }));
  }

  /** Also what is wrong with its parts, which takes reading all of it. */
  get notes(): string[] {
    return [...new Set([...this.format.faults(this.entry), ...this.letter.notes])];
  }
}
