/** The scan of a text format, on every core if the file is large. */
import { TieError } from '../../base/errors';
import { NumberList } from '../../base/number-list';
import { finish, type Work } from '../../base/work';
import type { Task } from '../../base/workers/task';
import type { Bytes } from '../bytes';
import type { ScanSink } from '../format';
import { type ChunkRecords, scanChunk, scanInParallel, type ScanRequest } from '../read/parallel-scan';
import type { Detected } from './detect-encoding';
import { encodingNamed } from './encoding';
import { type Cutter, scanText } from './text-scan';

export interface TextScanParams<Dialect> {
  dialect: Dialect;
  encoding: string;
  assumed: boolean;
  start: number;
}

interface RecordPlace {
  number: number;
  start: number;
}

interface TextRecords extends ChunkRecords {
  /** The records that may have a problem, and where the last record ends. */
  doubted: RecordPlace[];
  end: number;
  /** The encoding that they were read in. It is `assumed` still if they are all ASCII. */
  encoding: string;
  assumed: boolean;
}

/** A worker looks this far for the start of a record. */
const SEARCHED = 64 << 10;

/** Gathers a chunk's records. A worker has one, whose room serves chunk after chunk. */
class ChunkSink implements ScanSink {
  readonly lengths = new NumberList();
  doubted: RecordPlace[] = [];
  position = 0;

  restart(position: number): void {
    this.lengths.size = 0;
    this.doubted = [];
    this.position = position;
  }

  found(end: number, mayHaveProblem?: boolean): void {
    if (mayHaveProblem) this.doubted.push({ number: this.lengths.size, start: this.position });
    this.lengths.push(end - this.position);
    this.position = end;
  }

  foundMany(lengths: Uint32Array, end: number): void {
    this.lengths.append(lengths);
    this.position = end;
  }
}

const gathered = new ChunkSink();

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
    gathered.restart(start);
    try {
      finish(scanText(bytes, start, file.path, detected, cutter, gathered, to));
    } catch (error) {
      // It may come of a wrong guess. If not, the server meets it too.
      if (error instanceof TieError) return undefined;
      throw error;
    }
    const { encoding, assumed } = detected;
    return {
      start,
      lengths: gathered.lengths.all.slice(),
      doubted: gathered.doubted,
      end: gathered.position,
      encoding: encoding.name,
      assumed,
    };
  });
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
  const counting: ScanSink = {
    found(end, mayHaveProblem) {
      sink.found(end, mayHaveProblem);
      position = end;
      count++;
    },
    foundMany(lengths, end) {
      sink.foundMany(lengths, end);
      position = end;
      count += lengths.length;
    },
  };
  return scanInParallel(bytes, {
    task: scan.task,
    params: () => ({ ...detected, encoding: detected.encoding.name, dialect: scan.dialect() }),
    position: () => position,
    scanUntil: (until) => scanText(bytes, position, path, detected, cutter, counting, until, count),
    *take({ lengths, doubted, end, encoding, assumed }, first) {
      // The first text beyond ASCII settles the encoding, and it is the server that reads that.
      if (!assumed && (detected.assumed || encoding !== detected.encoding.name)) return;
      let next = first;
      for (const { number, start } of doubted.filter((one) => one.number >= first)) {
        counting.foundMany(lengths.subarray(next, number), start);
        counting.found(start + lengths[number], true);
        next = number + 1;
      }
      counting.foundMany(lengths.subarray(next), end);
      yield;
    },
  });
}
