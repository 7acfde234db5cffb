import { isAscii } from 'node:buffer';
import type { Work } from '../../base/work';
import type { Bytes } from '../bytes';
import { codePagePreviews } from './guess-legacy';

const BLOCK = 1 << 20;
/** As much as detection looks at, and as many words as fit a line of a list. */
const SAMPLE = 64 << 10;
const WORDS = 8;
/** The word that holds the first byte beyond ASCII starts no further before it. */
const WORD_START = 24;

/** How each encoding would read a file's first words beyond ASCII, the likeliest first. None if it has no such word. */
export function* encodingPreviews(bytes: Bytes): Work<{ name: string; preview: string }[]> {
  for (let offset = 0; offset < bytes.size; offset += BLOCK) {
    const block = bytes.read(offset, offset + BLOCK);
    if (!isAscii(block)) {
      const start = Math.max(0, offset + block.findIndex((byte) => byte > 127) - WORD_START);
      return codePagePreviews(bytes.read(start, start + SAMPLE), WORDS);
    }
    yield offset / bytes.size;
  }
  return [];
}
