import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { type Bytes, bytesOf, joinBytes, readAll, sliceBytes } from '../../storage/bytes';
import type { Entry, ScanSink } from '../../storage/format';
import { type Detected, detectEncoding } from '../../storage/text/detect-encoding';
import { encodeFor, encodingNamed } from '../../storage/text/encoding';
import { breakBefore, scanText, usualBreak } from '../../storage/text/text-scan';
import type { TextFormat } from '../text-table';
import { CsvCutter } from './cutter';
import { joinFields, splitFields } from './fields';
import { type Layout, sniffLayout } from './layout';
import { Lexer, type Syntax } from './lexer';
import { type CsvRewrite, type MarkedField, rewriteFields } from './rewrite';
import { recordsOf, type Sample, sniffSyntax } from './sniff';

/** The options that decide how the bytes are read. What is left out is detected. */
export interface Dialect extends Partial<Syntax> {
  encoding?: string;
}

/** Backups hold these, so their form only ever grows. */
interface Settings {
  encoding: string;
  assumed: boolean;
  start: number;
  syntax: Syntax;
  layout: Layout;
  lineBreak: string;
  finalBreak: boolean;
}

const SAMPLE_BYTES = 128 << 10;

function sniff(bytes: Bytes, path: string, given: Dialect): Settings {
  const { encoding, start, assumed } = detectEncoding(bytes, path, given.encoding);
  const text = encoding.units(bytes.read(start, start + SAMPLE_BYTES));
  const sample: Sample = { text, whole: start + SAMPLE_BYTES >= bytes.size, encoding };
  const separator = given.separator && encodeFor(path, encoding, given.separator);
  const syntax = sniffSyntax(sample, { ...given, separator }, /\.(tsv|tab)$/i.test(path) ? '\t' : ',');
  if (syntax.separator === syntax.quote)
    throw new TieError(`Cannot open ${path}: its separator and its quote must differ.`);
  const records = recordsOf(sample, syntax);
  const last = encoding.units(bytes.read(Math.max(start, bytes.size - encoding.width), bytes.size));
  return {
    encoding: encoding.name,
    assumed,
    start,
    syntax,
    layout: sniffLayout(sample, records),
    lineBreak: usualBreak(records.map(({ lineBreak }) => lineBreak)),
    finalBreak: last === '' || breakBefore(last) !== '',
  };
}

/** A CSV file's records are all its lines: titles and header too. */
export class CsvFormat implements TextFormat<CsvRewrite> {
  readonly detected: Detected;
  readonly lexer: Lexer;
  private readonly found: Settings;

  constructor(
    bytes: Bytes,
    private readonly path: string,
    given: Dialect,
    settings?: unknown,
  ) {
    this.found = (settings as Settings | undefined) ?? sniff(bytes, path, given);
    const { encoding, assumed, start, syntax } = this.found;
    this.detected = { encoding: encodingNamed(encoding), assumed, start };
    this.lexer = new Lexer(syntax);
  }

  get settings(): Settings {
    return { ...this.found, encoding: this.detected.encoding.name, assumed: this.detected.assumed };
  }

  get start(): number {
    return this.found.start;
  }

  get layout(): Layout {
    return this.found.layout;
  }

  get lineBreak(): string {
    return this.found.lineBreak;
  }

  get dialect(): Required<Dialect> {
    const { encoding } = this.detected;
    return {
      ...this.lexer.syntax,
      separator: encoding.decode(this.lexer.syntax.separator),
      encoding: encoding.name,
    };
  }

  /** Whether the file would be read in this same way with these options. */
  fits({ encoding, ...syntax }: Dialect): boolean {
    const { dialect } = this;
    const sameEncoding =
      encoding === undefined || this.start > 0 || encodingNamed(encoding).name === dialect.encoding;
    return (
      sameEncoding &&
      (['separator', 'quote', 'escape'] as const).every(
        (key) => (syntax[key] ?? dialect[key]) === dialect[key],
      )
    );
  }

  scan(bytes: Bytes, from: number, sink: ScanSink): Work {
    return scanText(
      bytes,
      from,
      this.path,
      this.detected,
      new CsvCutter(this.lexer.syntax, this.layout.width, this.path),
      sink,
    );
  }

  rewrite(entry: Entry, rewrite: CsvRewrite): Entry {
    const { encoding } = this.detected;
    const text = encoding.units(readAll(entry.bytes));
    const fields: MarkedField[] = splitFields(this.lexer, text);
    if (entry.edited !== true)
      for (const column of entry.edited ?? []) if (fields[column]) fields[column].edited = true;
    if (!rewriteFields(fields, rewrite, this.lexer.syntax, encoding)) return entry;
    return {
      bytes: bytesOf(encoding.bytes(joinFields(this.lexer, fields) + breakBefore(text))),
      edited: entry.edited === true || [...fields.keys()].filter((column) => fields[column].edited),
    };
  }

  seal(record: Bytes, next: Bytes | undefined): Bytes {
    const { encoding } = this.detected;
    const { width } = encoding;
    const ending = breakBefore(
      encoding.units(record.read(Math.max(0, record.size - 2 * width), record.size)),
    );
    const followed = (units: string): Bytes => joinBytes([record, bytesOf(encoding.bytes(units))]);
    // An empty row is nothing but its line break, so it keeps that even at the end.
    const body = record.size - ending.length * width;
    if (!next && !this.found.finalBreak && body > 0) return sliceBytes(record, 0, body);
    const sealed = ending || this.lineBreak;
    // A CR before an empty row that ends in LF would read as one line break, and that row would be lost.
    const joins = sealed === '\r' && next && (encoding.units(next.read(0, width)) || this.lineBreak) === '\n';
    return ending && !joins ? record : followed((ending ? '' : sealed) + (joins ? '\n' : ''));
  }
}
