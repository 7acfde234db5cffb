import type { Work } from '../../base/work';
import type { Bytes } from '../bytes';
import type { ScanSink } from '../format';
import type { UnpackedFile } from '../read/unpacked';
import type { Detected } from './detect-encoding';
import { type Cutter, scanText } from './text-scan';

/** A gzipped text's format is detected from so many bytes of its content. */
export const UNPACKED_AHEAD = 4 << 20;

/** Scans the content of a packed file while it is unpacked. */
export function* scanUnpacked(
  unpacked: UnpackedFile,
  sink: ScanSink,
  { path, detected, cutter }: { path: string; detected: Detected; cutter: Cutter },
): Work {
  const content: Bytes = {
    get size() {
      return unpacked.hasEnded ? unpacked.size : Infinity;
    },
    read(start, end, spare) {
      // One byte more tells whether this is the end.
      unpacked.read(end, end + 1);
      return unpacked.read(start, end, spare);
    },
  };
  const scan = scanText(content, detected.start, path, detected, cutter, sink);
  while (!scan.next().done) yield unpacked.progress;
}
