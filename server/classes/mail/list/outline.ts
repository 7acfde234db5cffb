import type { Work } from '../../../base/work';
import { EXPUNGED, FLAGS } from '../facts/flags';
import type { MailRow } from '../table/row';
import type { MboxTable } from '../table/table';

interface Count {
  count: number;
  unread: number;
}

export interface Outline extends Count {
  labels: (Count & { label: string })[];
  months: (Count & { month: string })[];
}

function tally<K>(counts: Map<K, Count>, key: K): Count {
  let count = counts.get(key);
  if (!count) counts.set(key, (count = { count: 0, unread: 0 }));
  return count;
}

const DAY = 86_400_000;

/** Counts a folder's messages, or those under a label, by the labels directly below it and by month. */
export function* outlineOf(folder: MboxTable, label?: string): Work<Outline> {
  const whole = { count: 0, unread: 0 };
  const [labels, months] = [new Map<string, Count>(), new Map<string, Count>()];
  const prefix = label === undefined ? '' : `${label}/`;
  // Messages share their days and their lists of labels, so each of those is looked at once.
  const byDay = new Map<number, Count>();
  const bySet = new Map<readonly string[], Count[]>();
  const countsFor = (names: readonly string[]): Count[] => {
    const within = names.filter((name) => `${name}/`.toLowerCase().startsWith(prefix.toLowerCase()));
    if (label !== undefined && within.length === 0) return [];
    const below = within.map((name) => name.slice(prefix.length).split('/', 1)[0]).filter(Boolean);
    return [whole, ...Array.from(new Set(below), (name) => tally(labels, prefix + name))];
  };
  yield* folder.sweep((row) => {
    const { flags, date, labels: names } = (row as MailRow).facts;
    if (flags & EXPUNGED) return;
    let counts = bySet.get(names);
    if (!counts) bySet.set(names, (counts = countsFor(names)));
    if (counts.length === 0) return;
    const day = Math.floor(date / DAY);
    let month = byDay.get(day);
    if (!month)
      byDay.set(
        day,
        (month = tally(months, Number.isNaN(day) ? '' : new Date(date).toISOString().slice(0, 7))),
      );
    for (const count of [month, ...counts]) {
      count.count++;
      if (!(flags & FLAGS.read)) count.unread++;
    }
  });
  return {
    ...whole,
    labels: Array.from(labels, ([name, count]) => ({ label: name, ...count })).sort((a, b) =>
      a.label.localeCompare(b.label),
    ),
    months: Array.from(months, ([month, count]) => ({ month, ...count })).sort((a, b) =>
      a.month < b.month ? 1 : -1,
    ),
  };
}
