/** The order in which folders are listed. */

const collator = new Intl.Collator('en', { numeric: true });
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const MONTH = new RegExp(
  String.raw`(?<=\d{4}[-_. ])(?:${MONTHS.map((name) => `${name}|${name.slice(0, 3)}`).join('|')})\b`,
  'i',
);

/** Mail programs put these first, in this order. */
const SPECIAL_FOLDERS = [
  /^inbox$/i,
  /^drafts$/i,
  /^templates$/i,
  /^sent( mail| items| messages)?$/i,
  /^archives?$/i,
  /^(junk|spam)$/i,
  /^(trash|deleted (items|messages))$/i,
  /^outbox$/i,
];

/** Numbers count as numbers. */
export function compareNames(a: string, b: string): number {
  return collator.compare(a, b) || Number(a > b) - Number(a < b);
}

/** A list archive names its files `2019-March`, which is to sort as `2019-3`. */
function withMonthNumber(name: string): string {
  return name.replace(MONTH, (month) =>
    String(MONTHS.findIndex((one) => one.startsWith(month.toLowerCase())) + 1),
  );
}

export function inFolderOrder<T extends { name: string }>(folders: readonly T[]): T[] {
  const keyed = folders.map((folder) => {
    const special = SPECIAL_FOLDERS.findIndex((pattern) => pattern.test(folder.name));
    return {
      folder,
      rank: special < 0 ? SPECIAL_FOLDERS.length : special,
      key: withMonthNumber(folder.name),
    };
  });
  return keyed.sort((a, b) => a.rank - b.rank || compareNames(a.key, b.key)).map(({ folder }) => folder);
}
