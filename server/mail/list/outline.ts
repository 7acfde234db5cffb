import { inFolderOrder } from '../../../shared/mail-folder-names';
import type { MailCount, MailOutline, OutlineOptions } from '../../../shared/mail-requests';
import type { Work } from '../../base/work';
import { offsetAtMoment } from '../../core/values/zones';
import { machineZone } from '../search/dates';
import { EXPUNGED, FLAGS } from '../summary/flags';
import type { MailFolder } from '../table/folder';

function tally<K>(counts: Map<K, MailCount>, key: K): MailCount {
  let count = counts.get(key);
  if (!count) {
    count = { count: 0, unread: 0 };
    counts.set(key, count);
  }
  return count;
}

/** Months count from the year 0; -1 is for no date. */
function monthOf(time: number, timeZone: string): number {
  if (Number.isNaN(time)) return -1;
  const date = new Date(time + offsetAtMoment(timeZone, time));
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

function monthName(month: number): string {
  return month < 0
    ? ''
    : `${String(Math.floor(month / 12)).padStart(4, '0')}-${String((month % 12) + 1).padStart(2, '0')}`;
}

/** Counts messages by the paths that lie directly below one, as labels and folders have them. */
class PathCounts {
  private readonly counts = new Map<string, MailCount>();
  private readonly prefix: string;
  /** Messages share their folders and their lists of labels, so each of those is looked at once. */
  private readonly known = new Map<readonly string[] | string, MailCount[] | undefined>();

  constructor(private readonly top: string | undefined) {
    this.prefix = top === undefined ? '' : `${top}/`;
  }

  /** The counts that a message with these paths adds to. Undefined if it does not lie below the top. */
  for(paths: readonly string[] | string): MailCount[] | undefined {
    const { known, prefix } = this;
    if (known.has(paths)) return known.get(paths);
    const within = [paths].flat().filter((path) => `${path}/`.toLowerCase().startsWith(prefix.toLowerCase()));
    const below = new Set(within.map((path) => path.slice(prefix.length).split('/', 1)[0]).filter(Boolean));
    const isOutside = this.top !== undefined && within.length === 0;
    known.set(paths, isOutside ? undefined : Array.from(below, (name) => tally(this.counts, prefix + name)));
    return known.get(paths);
  }

  get all(): [string, MailCount][] {
    return [...this.counts].filter(([, { count }]) => count > 0);
  }
}

/** Counts a mailbox's messages, or those under a label or a folder, by what lies directly below that and by month. */
export function* outlineOf(
  mailbox: MailFolder,
  { label, folder, timeZone = machineZone() }: OutlineOptions = {},
): Work<MailOutline> {
  const whole = { count: 0, unread: 0 };
  const [labels, folders] = [new PathCounts(label), new PathCounts(folder)];
  const months = new Map<number, MailCount>();
  yield* mailbox.sweepMessages((row) => {
    const { flags, date, labels: names } = row.summary;
    const [byLabel, byFolder] = [labels.for(names), folders.for(row.folder ?? '')];
    if (flags & EXPUNGED || !byLabel || !byFolder) return;
    for (const count of [whole, tally(months, monthOf(date, timeZone)), ...byLabel, ...byFolder]) {
      count.count++;
      if (!(flags & FLAGS.read)) count.unread++;
    }
  });
  const below = inFolderOrder(
    folders.all.map(([path, count]) => ({ name: path.replace(/.*\//s, ''), path, count })),
  );
  return {
    ...whole,
    labels: labels.all
      .map(([name, count]) => ({ label: name, ...count }))
      .sort((a, b) => a.label.localeCompare(b.label)),
    ...(below.length > 0 && { folders: below.map(({ path, count }) => ({ folder: path, ...count })) }),
    months: Array.from(months, ([month, count]) => ({ month: monthName(month), ...count })).sort((a, b) =>
      a.month < b.month ? 1 : -1,
    ),
  };
}
