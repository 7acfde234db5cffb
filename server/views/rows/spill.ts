import { fileError } from '../../base/errors';
import type { Spill } from '../../core/sort/merge-runs';
import { bytesOf } from '../../storage/bytes';
import { folders } from '../../storage/folders';
import { Scratch } from '../../storage/scratch';

/** A sort that is left off is never told so. Its file is closed when nothing refers to it any more. */
const abandoned = new FinalizationRegistry<Scratch>((scratch) => scratch.close());

function bufferOf(words: Int32Array): Buffer {
  return Buffer.from(words.buffer, words.byteOffset, words.byteLength);
}

export function spillToScratch(): Spill {
  const scratch = new Scratch();
  const spill: Spill = {
    *keep(words) {
      try {
        const kept = yield* scratch.append(bytesOf(bufferOf(words)));
        return (from, into) => kept.read(from * 4, from * 4 + into.byteLength, bufferOf(into));
      } catch (error) {
        throw fileError('keep the keys of a sort in', folders.scratch, error);
      }
    },
    close: () => scratch.close(),
  };
  abandoned.register(spill, scratch);
  return spill;
}
