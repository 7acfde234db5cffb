import { TieError } from '../../base/errors';

/** What a patch's mail says of its place among others. */
export interface Patch {
  /** Its subject without the tags. */
  title: string;
  author: string;
  date: number;
  version: number;
  number: number;
  total: number;
  /** The hashes of its message's id, of the one that it answers, and of the first of its thread. */
  id: number;
  parent?: number;
  thread: number;
  /** A hash of its changes. */
  diff: string;
}

/** The patches that were sent together, or what stands of them after later versions. */
type Series<T> = T[];

function withoutCopies<T extends Patch>(patches: T[]): T[] {
  const copies = new Map(
    patches.map((patch) => [[patch.title, patch.version, patch.number, patch.diff].join('\n'), patch]),
  );
  return [...copies.values()];
}

function sentTogether<T extends Patch>(patches: T[]): Series<T>[] {
  const bySender = new Map<string, Series<T>[]>();
  for (const patch of patches) {
    const key = [patch.author, patch.version, patch.total].join('\n');
    const known = bySender.get(key) ?? [];
    bySender.set(key, known);
    const lacking = known.filter((series) => series.every(({ number }) => number !== patch.number));
    const own = lacking.findLast(([first]) => first.thread === patch.thread) ?? lacking.at(-1);
    if (own) own.push(patch);
    else known.push([patch]);
  }
  return [...bySender.values()].flat();
}

function versionOf(series: Series<Patch>): number {
  return Math.max(...series.map(({ version }) => version));
}

/** The series that `next` is a later version of. A shared title tells best, then a shared thread. */
function predecessorOf<T extends Patch>(next: Series<T>, standing: Series<T>[]): Series<T> | undefined {
  const [{ version, author, total }] = next;
  const older = standing.filter((series) => series.some((patch) => patch.version < version));
  const sharing = (key: 'title' | 'thread'): Series<T> | undefined =>
    older.findLast((series) => series.some((old) => next.some((patch) => patch[key] === old[key])));
  const bySameAuthor = older.filter(([first]) => first.author === author && first.total > 1 && total > 1);
  return sharing('title') ?? sharing('thread') ?? (bySameAuthor.length === 1 ? bySameAuthor[0] : undefined);
}

/** A whole new version replaces the old one. Patches that were sent again alone replace only their own. */
function revised<T extends Patch>(old: Series<T>, next: Series<T>): Series<T> {
  const [first] = next;
  const { total, version } = first;
  const lone = total === 1 && old[0].total > 1;
  const mended =
    lone && (old.find(({ title }) => title === first.title) ?? old.find(({ id }) => id === first.parent));
  if (mended)
    return old.map((patch) =>
      patch === mended ? { ...first, number: patch.number, total: patch.total } : patch,
    );
  if (next.length >= total) return next;
  if (total === old[0].total)
    return [...old.filter((patch) => next.every(({ number }) => number !== patch.number)), ...next];
  throw new TieError(
    `Version ${version} of the series with "${first.title}" has ${total} patches, and only ${next.length} of them are among these messages. Choose the whole of one version.`,
  );
}

/** The patches to apply, in order: each series in its last version, and the series by their dates. */
export function inOrder<T extends Patch>(patches: T[]): T[] {
  const sent = sentTogether(withoutCopies(patches.toSorted((a, b) => a.date - b.date)));
  const standing: Series<T>[] = [];
  for (const next of sent.sort((a, b) => versionOf(a) - versionOf(b))) {
    const old = next[0].version > 1 ? predecessorOf(next, standing) : undefined;
    if (old) standing[standing.indexOf(old)] = revised(old, next);
    else standing.push(next);
  }
  const startOf = (series: Series<T>): number => Math.min(...series.map(({ date }) => date));
  return standing
    .sort((a, b) => startOf(a) - startOf(b))
    .flatMap((series) => series.sort((a, b) => a.number - b.number));
}
