/** The scan of an mbox file, on every core if the file is large. */
import { NumberList } from '../../../base/number-list';
import type { Work } from '../../../base/work';
import { task } from '../../../base/workers/task';
import type { Bytes } from '../../../storage/bytes';
import {
  type ChunkRecords,
  scanChunk,
  scanInParallel,
  type ScanRequest,
} from '../../../storage/read/parallel-scan';
import type { RecordStart } from '../../summary/record-start';
import { type MessageSummary, summaryOf } from '../../summary/summary';
import { type PortableSummaries, SummaryIndex } from '../../summary/summary-index';
import { scanMessages } from './scan';
import { kernelSearch } from './separator-search';

interface ChunkMessages extends ChunkRecords {
  summaries: PortableSummaries;
}

/** Inside a worker: the messages of a chunk, from its first separator on. */
export function scanMboxChunk(request: ScanRequest<undefined>): ReturnType<typeof scanChunk<ChunkMessages>> {
  return scanChunk(request, (bytes) => {
    const lengths = new NumberList();
    const summaries = new SummaryIndex();
    let start: number | undefined;
    let position = request.from;
    const found = (end: number, recordStart: RecordStart): void => {
      // What comes before the first separator is the rest of a message of another chunk.
      if (start !== undefined) {
        summaries.set(lengths.size, summaryOf(recordStart, true));
        lengths.push(end - position);
      }
      start ??= end;
      position = end;
    };
    // A chunk that lies inside one large message must not be read on to the end of that.
    const limit = (): number => (start === undefined ? request.to : Infinity);
    for (const reached of scanMessages(bytes, request.from, found, {
      until: request.to,
      search: kernelSearch(),
    })) {
      if (reached >= limit()) break;
    }
    return start === undefined
      ? undefined
      : { start, lengths: lengths.all.slice(), summaries: summaries.portable };
  });
}

export function scanMbox(
  bytes: Bytes,
  from: number,
  found: (end: number, summary: MessageSummary) => void,
): Work {
  let position = from;
  const add = (end: number, summary: MessageSummary): void => {
    position = end;
    found(end, summary);
  };
  return scanInParallel(bytes, {
    task: task<typeof scanMboxChunk>('mbox.scan'),
    params: () => undefined,
    position: () => position,
    *scanUntil(until) {
      const own = (end: number, recordStart: RecordStart): void => add(end, summaryOf(recordStart, true));
      for (const reached of scanMessages(bytes, position, own, { until })) yield reached / bytes.size;
    },
    *take({ lengths, summaries }, first) {
      const index = SummaryIndex.revived(summaries);
      for (let number = first; number < lengths.length; number++) {
        add(position + lengths[number], index.get(number)!);
        if (number % 4096 === 4095) yield;
      }
    },
  });
}
