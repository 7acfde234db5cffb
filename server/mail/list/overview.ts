import type { MailOverview, OverviewBar, OverviewKind } from '../../../shared/mail-requests';
import { inQuotes } from '../../../shared/query-text';
import type { Work } from '../../base/work';
import { Totals } from '../../core/folds/totals';
import { copyText } from '../../core/row';
import { plainType } from '../../core/types/column-type';
import { equalityKey } from '../../core/values/text';
import { offsetAtMoment } from '../../core/values/zones';
import { fileTypeOf } from '../message/mime/content';
import { withoutFlags } from '../summary/gmail-labels';
import type { MailFolder } from '../table/folder';
import { COLUMNS, type MailRow } from '../table/row';

const MAX_BARS = 10;

/** What a message adds to one group: the group's name, and a number of bytes. */
type Share = [name: string, size: number];

interface Grouping {
  sharesOf(row: MailRow, yearOf: (time: number) => string): Share[];
  /** The search that finds just the messages of a group. */
  queryFor(name: string, folder: MailFolder): string;
}

/** A label takes in those below it, in a search and so here too. */
function withParents(labels: readonly string[]): string[] {
  const paths = labels.flatMap((label) =>
    label.split('/').map((_, at, parts) => parts.slice(0, at + 1).join('/')),
  );
  return [...new Map(paths.map((path) => [path.toLowerCase(), path])).values()].filter(Boolean);
}

function attachmentShares({ parsedMessage }: MailRow): Share[] {
  const sizes = new Map<string, number>();
  for (const attached of parsedMessage.content.attached) {
    const type = fileTypeOf(attached);
    sizes.set(type, (sizes.get(type) ?? 0) + attached.part.end - attached.part.bodyStart);
  }
  return [...sizes];
}

const GROUPINGS: Record<OverviewKind, Grouping> = {
  sender: {
    sharesOf: (row) => [[row.parsedMessage.sender, row.size]],
    queryFor: (name) => `sender:${inQuotes(name)}`,
  },
  list: {
    sharesOf: ({ parsedMessage: { list }, size }) => (list ? [[list, size]] : []),
    queryFor: (name) => `list=${inQuotes(name)}`,
  },
  year: {
    sharesOf: (row, yearOf) => [[yearOf(row.summary.date), row.size]],
    queryFor: (name) => `date=${name || '""'}`,
  },
  label: {
    sharesOf: (row) => withParents(withoutFlags(row.summary.labels)).map((label) => [label, row.size]),
    queryFor: (name) => `label=${inQuotes(name)}`,
  },
  folder: {
    // The column after those of every mailbox says where a message is from.
    sharesOf: (row) => (row.cell(COLUMNS.length) ? [[String(row.cell(COLUMNS.length)), row.size]] : []),
    queryFor: (name, { columns }) => `${columns[COLUMNS.length]}=${inQuotes(name)}`,
  },
  attachment: { sharesOf: attachmentShares, queryFor: (name) => `filetype=${inQuotes(name)}` },
};

export const OVERVIEW_KINDS = Object.keys(GROUPINGS) as OverviewKind[];

/** The number and the size of the messages in each group of one kind. */
class Shares {
  private readonly bars = new Map<string, { group: number; query: string; name: string }>();
  /** Names that a search does not tell apart are one group. */
  private readonly groupsByName = new Map<string, number>();
  private readonly sizes = new Totals(plainType('number'), 'sum');

  constructor(
    private readonly folder: MailFolder,
    readonly grouping: Grouping,
  ) {}

  add([name, size]: Share, row: number): void {
    this.sizes.add(this.groupsByName.get(name) ?? this.newName(copyText(name)), size, row);
  }

  private newName(name: string): number {
    const query = this.grouping.queryFor(name, this.folder);
    const bar = this.bars.get(equalityKey(query)) ?? { group: this.bars.size, query, name };
    this.bars.set(equalityKey(query), bar);
    this.groupsByName.set(name, bar.group);
    return bar.group;
  }

  get all(): OverviewBar[] {
    const { sizes } = this;
    return Array.from(this.bars.values(), ({ group, query, name }) => ({
      query,
      name,
      count: sizes.counts.at(group),
      size: Number(sizes.result(group)),
    }));
  }
}

function yearsIn(timeZone: string): (time: number) => string {
  return (time) =>
    Number.isNaN(time) ? '' : String(new Date(time + offsetAtMoment(timeZone, time)).getUTCFullYear());
}

/** Who sends most and what takes the space, among these rows. Only `attachment` reads more than their heads. */
export function* overviewOf(
  folder: MailFolder,
  rows: Uint32Array,
  kinds: OverviewKind[],
  timeZone: string,
): Work<MailOverview> {
  const { numbering } = folder;
  const yearOf = yearsIn(timeZone);
  const tables = kinds.map((kind) => new Shares(folder, GROUPINGS[kind]));
  const overview: MailOverview = { count: rows.length, size: 0, charts: [] };
  for (const [done, index] of rows.entries()) {
    folder.checkNumbering(numbering);
    const row = folder.row(index);
    overview.size += row.size;
    for (const table of tables)
      for (const share of table.grouping.sharesOf(row, yearOf)) table.add(share, index);
    yield done / rows.length;
  }
  for (const [at, kind] of kinds.entries()) {
    const bars = tables[at].all;
    const largest = (by: 'size' | 'count'): OverviewBar[] =>
      bars.toSorted((a, b) => b[by] - a[by]).slice(0, MAX_BARS);
    overview.charts.push({ kind, groups: bars.length, bySize: largest('size'), byCount: largest('count') });
  }
  return overview;
}
