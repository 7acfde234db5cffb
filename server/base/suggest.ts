import { distance } from 'fastest-levenshtein';

/** Fewer letters start too many names. */
const MIN_START = 3;

/** The known name that `given` is most likely a slip for, or else the first that starts with it, as "Amount (€)" does. */
export function nearest(given: string, known: Iterable<string>): string | undefined {
  const wanted = given.toLowerCase();
  let best: string | undefined;
  let longer: string | undefined;
  let least = Math.max(2, Math.floor(given.length / 3)) + 1;
  for (const name of known) {
    const gap = distance(wanted, name.toLowerCase());
    if (gap < least && gap < Math.max(name.length, given.length)) [best, least] = [name, gap];
    if (wanted.length >= MIN_START && name.toLowerCase().startsWith(wanted)) longer ??= name;
  }
  return best ?? longer;
}

/** ` Did you mean "x"?`, or nothing. */
export function suggestion(given: string, known: Iterable<string>): string {
  const name = nearest(given, known);
  return name === undefined ? '' : ` Did you mean "${name}"?`;
}
