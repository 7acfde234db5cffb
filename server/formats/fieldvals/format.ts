import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { task } from '../../base/workers/task';
import type { Cell } from '../../core/row';
import { type Bytes, bytesOf, joinBytes, readAll } from '../../storage/bytes';
import type { Entry, ScanSink } from '../../storage/format';
import { UnpackedFile } from '../../storage/read/unpacked';
import { type Detected, detectEncoding } from '../../storage/text/detect-encoding';
import { encodingNamed } from '../../storage/text/encoding';
import { scanTextFile } from '../../storage/text/scan-in-chunks';
import { scanUnpacked, UNPACKED_AHEAD } from '../../storage/text/scan-unpacked';
import { breakBefore, usualBreak } from '../../storage/text/text-scan';
import type { TextFormat } from '../text-table';
import { FieldValsCutter } from './cutter';
import { declaredNames } from './record';
import { type FieldValsRewrite, rewriteRecord } from './rewrite';
import { valuesOf } from './values';

/** Backups hold these, so their form only ever grows. */
interface Settings {
  encoding: string;
  assumed: boolean;
  start: number;
  lineBreak: string;
}

const SCAN_CHUNK = task<typeof import('./blocks').scanFieldValsChunk>('fieldvals.scan');

const TERMINATED = /(?:^|[\r\n])=(?:[\r\n][ \t\r\n]*)?$/;

function sniff(bytes: Bytes, path: string, given?: string): Settings {
  const { encoding, start, assumed } = detectEncoding(bytes, path, given);
  const head = encoding.units(bytes.read(start, start + (16 << 10)));
  if (head.trim() && declaredNames(head).length === 0) {
    throw new TieError(
      `Cannot open ${path}: it is not a FieldVals file, which starts with lines such as "Title:" and then "=".`,
    );
  }
  return { encoding: encoding.name, assumed, start, lineBreak: usualBreak(head.match(/\r\n|\r|\n/g) ?? []) };
}

/** A FieldVals file's first record is its header. */
export class FieldValsFormat implements TextFormat<FieldValsRewrite> {
  readonly appendable: boolean;
  readonly unpacked?: UnpackedFile;
  readonly headed = true;
  readonly detected: Detected;
  readonly lineBreak: string;
  /** The declared names, once a scan has met them. */
  private names?: readonly string[];

  constructor(
    bytes: Bytes,
    private readonly path: string,
    given?: string,
    settings?: unknown,
  ) {
    this.unpacked = UnpackedFile.ofGzip(bytes, UNPACKED_AHEAD);
    this.appendable = !this.unpacked;
    const { encoding, assumed, start, lineBreak } =
      (settings as Settings | undefined) ?? sniff(this.unpacked ?? bytes, path, given);
    this.detected = { encoding: encodingNamed(encoding), assumed, start };
    this.lineBreak = lineBreak;
  }

  get start(): number {
    return this.detected.start;
  }

  get settings(): Settings {
    return { ...this.detected, encoding: this.detected.encoding.name, lineBreak: this.lineBreak };
  }

  *scan(bytes: Bytes, from: number, sink: ScanSink): Work {
    const { path, detected } = this;
    const cutter = new FieldValsCutter(from > this.start ? this.names : undefined);
    const dialect = (): readonly string[] => cutter.names ?? [];
    if (this.unpacked) yield* scanUnpacked(this.unpacked, sink, { path, detected, cutter });
    else yield* scanTextFile(bytes, from, sink, { path, detected, cutter, task: SCAN_CHUNK, dialect });
    this.names = cutter.names;
  }

  close(): void {
    this.unpacked?.close();
  }

  rewrite(entry: Entry, rewrite: FieldValsRewrite): Entry {
    const { encoding } = this.detected;
    const before = encoding.units(readAll(entry.bytes));
    const { text, changed } = rewriteRecord(before, rewrite, { encoding, lineBreak: this.lineBreak });
    if (text === before) return entry;
    const columns = changed.map((name) => rewrite.names?.indexOf(name) ?? 0);
    return {
      bytes: bytesOf(encoding.bytes(text)),
      edited: entry.edited === true || [...new Set([...(entry.edited ?? []), ...columns])],
    };
  }

  withValue(rewrite: FieldValsRewrite, value: unknown): FieldValsRewrite {
    return rewrite.op === 'store'
      ? { ...rewrite, fields: [[rewrite.fields[0][0], valuesOf(value as Cell)]] }
      : rewrite;
  }

  seal(record: Bytes, next: Bytes | undefined): Bytes {
    const { encoding } = this.detected;
    const text = encoding.units(readAll(record));
    // The last record may lack its "=", unless nothing else would show that it is there.
    if (!next && text.trim()) return record;
    const ending =
      (text === '' || breakBefore(text) ? '' : this.lineBreak) +
      (TERMINATED.test(text) ? '' : `=${this.lineBreak}`);
    return ending ? joinBytes([record, bytesOf(encoding.bytes(ending))]) : record;
  }
}
