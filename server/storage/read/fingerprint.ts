import { createHash } from 'node:crypto';
import type { Bytes } from '../bytes';

const SAMPLES = 32;
const SAMPLE = 8 << 10;

/** Up to this size, a fingerprint covers every byte. */
export const WHOLE_FINGERPRINT = SAMPLES * SAMPLE;

/**
 * A hash of evenly spread samples of the first `size` bytes, both ends among them. Any change that
 * moves later bytes shows in it, at a cost that does not grow with the file.
 */
export function fingerprint(bytes: Bytes, size = bytes.size): string {
  const hash = createHash('sha256');
  if (size <= WHOLE_FINGERPRINT) hash.update(bytes.read(0, size));
  else {
    for (let sample = 0; sample < SAMPLES; sample++) {
      const start = Math.floor(((size - SAMPLE) * sample) / (SAMPLES - 1));
      hash.update(bytes.read(start, start + SAMPLE));
    }
  }
  return hash.digest('hex');
}
