const HOUR = 3_600_000;

/** Hours east of Greenwich. `Intl` cannot look a zone up by its abbreviation. CST and PST are the American ones. */
const ABBREVIATIONS: [hours: number, names: string][] = [
  [-10, 'HST'],
  [-9, 'AKST'],
  [-8, 'PST AKDT'],
  [-7, 'MST PDT'],
  [-6, 'CST MDT'],
  [-5, 'EST CDT'],
  [-4, 'EDT'],
  [-3.5, 'NST'],
  [-3, 'ADT BRT ART'],
  [-2.5, 'NDT'],
  [0, 'Z UT UTC GMT WET'],
  [1, 'CET MET MEZ BST WEST WAT'],
  [2, 'CEST MEST MESZ EET SAST CAT'],
  [3, 'EEST MSK EAT IDT TRT'],
  [5, 'PKT'],
  [7, 'WIB ICT'],
  [8, 'HKT SGT AWST WITA PHT MYT'],
  [9, 'JST KST WIT'],
  [9.5, 'ACST'],
  [10, 'AEST'],
  [10.5, 'ACDT'],
  [11, 'AEDT'],
  [12, 'NZST'],
  [13, 'NZDT'],
];
const OFFSETS = new Map(
  ABBREVIATIONS.flatMap(([hours, names]) => names.split(' ').map((name) => [name, hours * HOUR] as const)),
);

const NUMERIC = /([-+])(\d\d?):?(\d\d)?$/;
const formats = new Map<string, Intl.DateTimeFormat | undefined>();
/** There are about 600 zones, and a column of other text must not fill the memory. */
const MAX_FORMATS = 1000;

function numericOffset(zone: string): number {
  const parts = NUMERIC.exec(zone);
  if (!parts) return NaN;
  const [, sign, hours, minutes = '0'] = parts;
  return (sign === '-' ? -HOUR : HOUR) * (Number(hours) + Number(minutes) / 60);
}

function formatFor(timeZone: string): Intl.DateTimeFormat | undefined {
  if (formats.has(timeZone)) return formats.get(timeZone);
  if (formats.size === MAX_FORMATS) formats.clear();
  try {
    formats.set(timeZone, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }));
  } catch {
    formats.set(timeZone, undefined);
  }
  return formats.get(timeZone);
}

/**
 * How many milliseconds a zone is ahead of UTC at a moment; NaN if that is not known.
 * The zone is an offset, an abbreviation, or a name such as `Europe/Helsinki`.
 */
export function offsetAtMoment(zone: string, moment: number): number {
  if (!zone.includes('/')) return OFFSETS.get(zone.toUpperCase()) ?? numericOffset(zone);
  const format = formatFor(zone);
  return format ? numericOffset(format.format(moment)) || 0 : NaN;
}

/** The same for when the zone's clocks show `local`. */
export function zoneOffset(zone: string, local: number): number {
  const near = offsetAtMoment(zone, local);
  return zone.includes('/') && !Number.isNaN(near) ? offsetAtMoment(zone, local - near) : near;
}

/** Whether the text is written like a zone's abbreviation. Some, such as IST, stand for several zones. */
export function looksLikeZone(text: string): boolean {
  return /^[A-Z]{2,4}T$/.test(text);
}
