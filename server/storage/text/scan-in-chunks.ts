/** The scan of a text format, on every core if the file is large. */
import { TieError } from '../../base/errors';
import { finish, type Work } from '../../base/work';
import type { Task } from '../../base/workers/task';
import type { Bytes } from '../bytes';
import type { ScanSink } from '../format';
import { type ChunkRecords, scanChunk, scanInParallel, type ScanRequest } from '../read/parallel-scan';
import type { Detected } from './detect-encoding';
import { encodingNamed } from './encoding';
import { type Cutter, type RecordSink, scanText } from './text-scan';

export interface TextScanParams<Dialect> {
  dialect: Dialect;
  encoding: string;
  assumed: boolean;
  start: number;
}

interface TextRecords extends ChunkRecords {
  /** The numbers of the records that may have a problem. */
  doubted: number[];
  /** The encoding that they were read in. It is `assumed` still if they are all ASCII. */
  encoding: string;
  assumed: boolean;
}

/** A worker looks this far for the start of a record. */
const SEARCHED = 64 << 10;

/** A worker gathers lengths here, chunk after chunk. */
let gathered = new Uint32Array(1024);

/** Inside a worker: the records of a chunk, from the end of the first match of `boundary` on. */
export function scanTextChunk(
  request: ScanRequest<TextScanParams<unknown>>,
  cutter: Cutter,
  boundary: RegExp,
): { found?: TextRecords; checksum: number } | undefined {
  const { from, to, params, file } = request;
  const detected = { ...params, encoding: encodingNamed(params.encoding) };
  const { width } = detected.encoding;
  return scanChunk(request, (bytes) => {
    const aligned = from - ((from - params.start) % width);
    const match = boundary.exec(detected.encoding.units(bytes.read(aligned, aligned + SEARCHED)));
    const start = match ? aligned + (match.index + match[0].length) * width : to;
    if (start >= to) return undefined;
    let lengths = gathered;
    const doubted: number[] = [];
    let [count, position] = [0, start];
    const found = (end: number, mayHaveProblem?: boolean): void => {
      if (count === lengths.length) {
        const longer = new Uint32Array(count * 4);
        longer.set(lengths);
        lengths = longer;
        gathered = longer;
      }
      if (mayHaveProblem) doubted.push(count);
      lengths[count++] = end - position;
      position = end;
    };
    try {
      finish(scanText(bytes, start, file.path, detected, cutter, { found }, to));
    } catch (error) {
      // It may come of a wrong guess. If not, the server meets it too.
      if (error instanceof TieError) return undefined;
      throw error;
    }
    const { encoding, assumed } = detected;
    return { start, lengths: lengths.slice(0, count), doubted, encoding: encoding.name, assumed };
  });
}

function sumOf(lengths: Uint32Array): number {
  let sum = 0;
  for (let at = 0; at < lengths.length; at++) sum += lengths[at];
  return sum;
}

export interface TextScan<Dialect> {
  path: string;
  detected: Detected;
  cutter: Cutter;
  task: Task<ScanRequest<TextScanParams<Dialect>>, ReturnType<typeof scanTextChunk>>;
  /** What a worker needs to make a cutter like this one. */
  dialect(): Dialect;
}

export function scanTextFile<Dialect>(
  bytes: Bytes,
  from: number,
  sink: ScanSink,
  scan: TextScan<Dialect>,
): Work {
  const { path, detected, cutter } = scan;
  let [position, count] = [from, 0];
  const counting: RecordSink = {
    found(end, mayHaveProblem) {
      sink.found(end, mayHaveProblem);
      position = end;
      count++;
    },
  };
  return scanInParallel(bytes, {
    task: scan.task,
    params: () => ({ ...detected, encoding: detected.encoding.name, dialect: scan.dialect() }),
    position: () => position,
    scanUntil: (until) => scanText(bytes, position, path, detected, cutter, counting, until, count),
    *take({ lengths, doubted, encoding, assumed }, first) {
      // The first text beyond ASCII settles the encoding, and it is the server that reads that.
      if (!assumed && (detected.assumed || encoding !== detected.encoding.name)) return;
      let next = first;
      for (const number of [...doubted.filter((one) => one >= first), lengths.length]) {
        const plain = lengths.subarray(next, number);
        sink.foundMany(plain);
        position += sumOf(plain);
        count += plain.length;
        if (number < lengths.length) counting.found(position + lengths[number], true);
        next = number + 1;
      }
      yield;
    },
  });
}
