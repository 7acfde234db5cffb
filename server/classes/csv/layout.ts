import {
  isBlank,
  isComment,
  isValue,
  type Sample,
  type SampleRecord,
  SEPARATOR_LINE,
  usualWidth,
} from './sniff';

/** Where a file's table starts. */
export interface Layout {
  /** Records above the header, or above the first row: titles, comments, and Excel's `sep=` line. */
  skip: number;
  /** 1 if the first record is Excel's `sep=` line, which is never a row; else 0. */
  declared: number;
  /** Undefined for an empty file. */
  header?: boolean;
  /** The usual number of fields. */
  width: number;
}

const MAX_TITLES = 60;

/** Looks at the first records to tell titles, names and data apart. */
export function sniffLayout({ text, encoding }: Sample, records: readonly SampleRecord[]): Layout {
  const declared = SEPARATOR_LINE.test(text) ? 1 : 0;
  const rows = records.map(({ fields }) => fields.map(({ content }) => encoding.decode(content).trim()));
  const filled = (row: number): string[] => rows[row]?.filter(Boolean) ?? [];
  const body = records.slice(declared).filter((record) => !isBlank(record));
  const { width } = usualWidth(
    body.some((record) => !isComment(record)) ? body.filter((record) => !isComment(record)) : body,
  );
  if (body.length === 0) return { skip: declared, declared, width };

  /** Above zero if the row is unlike those below it in the way that names are; below zero if it is like them. */
  const evidence = (row: number): number =>
    rows[row].reduce((sum, name, column) => {
      const below = rows.slice(row + 1, row + 30).flatMap((cells) => cells[column] || []);
      if (!name || below.length === 0) return sum + (name && isValue(name) ? -1 : 0);
      const values = below.filter(isValue).length > below.length / 2;
      if (!isValue(name)) return sum + (values ? 1 : below.every(isAddress) ? (isAddress(name) ? -1 : 1) : 0);
      return sum + (values && !(isYear(name) && !below.some(isYear)) ? -1 : 0);
    }, 0);

  /** `sure` titles cannot be rows; `likely` ones are titles if clear names follow them. */
  const title = (row: number): 'sure' | 'likely' | undefined => {
    const { length } = rows[row];
    const count = filled(row).length;
    if (count === 0 || (isComment(records[row]) && length !== width)) return 'sure';
    if (width === 1) return undefined;
    const apart = row + 1 < rows.length && filled(row + 1).length === 0;
    if (length === 1 || (length < width && apart)) return 'sure';
    if (count === 1 && (rows[row][0] !== '' || width > 3)) return apart ? 'sure' : 'likely';
    return length * 2 <= width ||
      (isComment(records[row]) && row + 1 < rows.length && isComment(records[row + 1]))
      ? 'likely'
      : undefined;
  };

  let first = declared;
  let sure = true;
  for (let kind; first < Math.min(rows.length, MAX_TITLES) && (kind = title(first)); first++)
    sure &&= kind === 'sure';
  const named = first < rows.length && first < MAX_TITLES && evidence(first) >= (sure ? 0 : 1);
  if (named) return { skip: first, declared, header: true, width: rows[first].length };
  let skip = declared;
  while (skip < rows.length - 1 && isComment(records[skip]) && rows[skip].length !== width) skip++;
  const header = filled(skip).length > 0 && evidence(skip) >= 0 && !(rows[skip].length === 1 && width > 1);
  return { skip, declared, header, width: header ? rows[skip].length : width };
}

function isYear(text: string): boolean {
  return /^(19|20)\d\d$/.test(text);
}

function isAddress(text: string): boolean {
  return /^\S+@\S+$|^https?:/.test(text);
}
