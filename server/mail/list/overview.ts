import type { MailOverview, OverviewBar, OverviewKind } from '../../../shared/mail-requests';
import { inQuotes } from '../../../shared/query-text';
import { scaleProgress, type Work } from '../../base/work';
import { copyText, type Row, rowOf } from '../../core/row';
import { Table } from '../../core/table';
import { zoneOffset } from '../../core/values/zones';
import { GroupTable } from '../../views/group-by/group-table';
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

/** A row for each share. Its key is the group's query, which no column takes for a number or a date. */
class Shares extends Table {
  readonly columns = ['query', 'size', 'name'];
  private readonly groups = new Map<string, [query: string, name: string]>();
  private readonly owners: [query: string, name: string][] = [];
  private readonly sizes: number[] = [];

  constructor(
    private readonly folder: MailFolder,
    readonly grouping: Grouping,
  ) {
    super();
  }

  get name(): string {
    return this.folder.name;
  }

  get size(): number {
    return this.sizes.length;
  }

  row(index: number): Row {
    const [query, name] = this.owners[index];
    return rowOf([query, this.sizes[index], name]);
  }

  add([given, size]: Share): void {
    let group = this.groups.get(given);
    if (!group) {
      const name = copyText(given);
      group = [this.grouping.queryFor(name, this.folder), name];
      this.groups.set(name, group);
    }
    this.owners.push(group);
    this.sizes.push(size);
  }
}

function* barsOf(shares: Shares): Work<OverviewBar[]> {
  if (shares.size === 0) return [];
  const groups = new GroupTable(shares, {
    by: [{ column: 'query' }],
    values: {
      name: { aggregate: 'first', value: 'name' },
      count: { aggregate: 'count' },
      size: { aggregate: 'sum', value: 'size' },
    },
  });
  try {
    const bars: OverviewBar[] = [];
    yield* groups.sweep((row) => {
      const [query, name, count, size] = row.cells();
      bars.push({ query: String(query), name: String(name ?? ''), count: Number(count), size: Number(size) });
    });
    return bars;
  } finally {
    groups.stop();
  }
}

function yearsIn(timeZone: string): (time: number) => string {
  return (time) =>
    Number.isNaN(time) ? '' : String(new Date(time + zoneOffset(timeZone, time)).getUTCFullYear());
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
    for (const table of tables) for (const share of table.grouping.sharesOf(row, yearOf)) table.add(share);
    yield (0.9 * done) / rows.length;
  }
  for (const [at, kind] of kinds.entries()) {
    const bars = yield* scaleProgress(barsOf(tables[at]), 0.9, 0.9);
    const largest = (by: 'size' | 'count'): OverviewBar[] =>
      bars.toSorted((a, b) => b[by] - a[by]).slice(0, MAX_BARS);
    overview.charts.push({ kind, groups: bars.length, bySize: largest('size'), byCount: largest('count') });
  }
  return overview;
}
