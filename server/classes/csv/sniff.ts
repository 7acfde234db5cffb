import { parseDate } from '../../core/values/dates';
import { parseNumber } from '../../core/values/numbers';
import type { Encoding } from '../../storage/text/encoding';
import { breakBefore } from '../../storage/text/text-scan';
import { type Field, needsQuotes, splitFields } from './fields';
import { Lexer, type Syntax } from './lexer';

/** In the order that settles a tie. */
const SEPARATORS = [',', '\t', ';', '|'];
const SAMPLE_RECORDS = 200;
const SAMPLE_FIELDS = 5000;

/** Excel's way to name the separator, on a first line of its own. */
export const SEPARATOR_LINE = /^"?sep=([^\r\n])"?[,;\t|]*(?:\r\n|\r|\n|$)/i;

export interface Sample {
  text: string;
  /** It holds the whole file. */
  whole: boolean;
  encoding: Encoding;
}

export interface SampleRecord {
  fields: Field[];
  lineBreak: string;
}

export function recordsOf({ text, whole }: Sample, syntax: Syntax): SampleRecord[] {
  const lexer = new Lexer(syntax);
  const records: SampleRecord[] = [];
  let fields = 0;
  for (
    let start = 0;
    start < text.length && records.length < SAMPLE_RECORDS && (fields < SAMPLE_FIELDS || records.length < 8);
  ) {
    let end = lexer.record(text, start, whole ? 'none' : 'excess', records.at(-1)?.fields.length ?? 0);
    if (end < 0 && records.length) break;
    if (end < 0) end = text.length;
    const record = text.slice(start, (start = end));
    records.push({ fields: splitFields(lexer, record), lineBreak: breakBefore(record) });
    fields += lexer.width;
  }
  return records;
}

export function isBlank({ fields }: SampleRecord): boolean {
  return fields.length === 1 && fields[0].raw.trim() === '';
}

export function isComment({ fields }: SampleRecord): boolean {
  return /^(#|\/\/)/.test(fields[0].raw);
}

/** Whether the text is a number or a date, which no column's name is likely to be. */
export function isValue(text: string): boolean {
  return (
    !Number.isNaN(parseNumber(text)) || !Number.isNaN(parseDate(text)) || /^\d\d?:\d\d(:\d\d)?$/.test(text)
  );
}

/** The commonest width and its share of the records; of two as common, the wider. */
export function usualWidth(records: readonly SampleRecord[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { fields } of records) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  return { width, share: count / Math.max(1, records.length) };
}

/** How much a field looks like one value: a wrong separator leaves the right one inside its fields. */
function tidiness({ raw, content, padding, stray }: Field, encoding: Encoding): number {
  if (stray) return 0;
  if (padding || !/[,;|\t]/.test(raw) || isValue(encoding.decode(content))) return 1;
  if (raw.includes('\t')) return 0.1;
  // In prose, a blank follows a comma or a semicolon.
  return /[;|](?! )/.test(raw) ? 0.3 : /,(?! )|\|/.test(raw) ? 0.6 : 0.8;
}

/** High where records are of one width above 1, and their fields look whole. */
function score(sample: Sample, syntax: Syntax): number {
  const all = recordsOf(sample, syntax).filter((record) => !isBlank(record));
  const data = all.filter((record) => !isComment(record));
  const records = data.length ? data : all;
  const split = records.filter(({ fields }) => fields.length > 1);
  if (split.length === 0) return 0;
  const fields = split.flatMap((record) => record.fields);
  const tidy = fields.reduce((sum, field) => sum + tidiness(field, sample.encoding), 0) / fields.length;
  const prose = split.every((record) => record.fields.slice(1).every(({ raw }) => raw.startsWith(' ')));
  const { width, share } = usualWidth(split);
  return (
    (split.length / records.length) * (0.4 + 0.6 * share) * tidy * (prose ? 0.85 : 1) * (1 - 0.1 / width)
  );
}

function sniffQuoting(sample: Sample, separator: string, given: Partial<Syntax>): Syntax {
  const tally = (syntax: Syntax): { quoted: number; needed: number; strays: number } => {
    const fields = recordsOf(sample, syntax).flatMap((record) => record.fields);
    const quoted = fields.filter(({ padding, stray }) => padding && !stray);
    const needed = quoted.filter(({ content }) => needsQuotes(syntax, content));
    return {
      quoted: quoted.length,
      needed: needed.length,
      strays: fields.filter(({ stray }) => stray).length,
    };
  };
  const withQuote = (quote: string): Syntax => {
    const doubled = { separator, quote, escape: given.escape ?? quote };
    if (given.escape !== undefined || !quote || !sample.text.includes(`\\${quote}`)) return doubled;
    const backslash = { separator, quote, escape: '\\' };
    return tally(backslash).strays < tally(doubled).strays ? backslash : doubled;
  };
  const double = withQuote(given.quote ?? '"');
  if (given.quote !== undefined || !sample.text.includes("'")) return double;
  const single = withQuote("'");
  const { quoted, needed, strays } = tally(single);
  return (needed > 0 || quoted > 1) && quoted > strays * 2 && quoted > tally(double).quoted ? single : double;
}

/** A name over numbers with a decimal comma is one column, not a title over two. */
function isDecimalColumn({ text }: Sample): boolean {
  const [name, ...lines] = text.split(/\r\n|\r|\n/, SAMPLE_RECORDS).slice(0, -1);
  const numbers = lines.every((line) => /^(-?[\d.]+(,\d+)?)?$/.test(line));
  return numbers && lines.some((line) => line.includes(',')) && !/[,;\t|]/.test(name);
}

/** Works out what is not `given`. `usual` is the separator that the file's name suggests. */
export function sniffSyntax(sample: Sample, given: Partial<Syntax>, usual: string): Syntax {
  const separator =
    given.separator ?? SEPARATOR_LINE.exec(sample.text)?.[1] ?? (isDecimalColumn(sample) ? ';' : undefined);
  if (separator !== undefined) return sniffQuoting(sample, separator, given);
  let best = { syntax: sniffQuoting(sample, usual, given), score: 0.3 };
  for (const candidate of new Set([usual, ...SEPARATORS])) {
    if (!sample.text.includes(candidate)) continue;
    const syntax = sniffQuoting(sample, candidate, given);
    const points = score(sample, syntax) * (candidate === '\t' && usual === '\t' ? 1.5 : 1);
    if (points > best.score) best = { syntax, score: points };
  }
  return best.syntax;
}
