import { TieError } from '../../base/errors';

const PAGE_BITS = 20;
const PAGE = 1 << PAGE_BITS;
/** Places are 32-bit numbers. */
const MAX_PAGES = 2 ** (32 - PAGE_BITS);
/** Text is ordered by this many bytes; what agrees so far stays in file order. */
const MAX_TEXT = 1024;

/**
 * Sort keys as bytes, so that comparing bytes gives the wanted order whatever the columns and directions.
 * No key is the start of another. Millions of them take a few large buffers and no objects.
 */
export class KeyStore {
  /** The length of the longest key. */
  longest = 0;
  private readonly pages: Buffer[] = [];
  private page = Buffer.alloc(0);
  private view = new DataView(this.page.buffer);
  private at = 0;
  private start = 0;
  private readonly room: number;

  constructor(parts: number) {
    // Each key has its length before it, and can be read a word past its end.
    this.room = 2 + parts * (MAX_TEXT + 2) + 4;
    if (this.room > 0xffff) throw new TieError(`${parts} columns are too many to sort by.`);
  }

  /** Starts a key, and gives its place. */
  begin(): number {
    if (this.at + this.room > this.page.length) {
      if (this.pages.length === MAX_PAGES)
        throw new TieError('There is too much text to sort. Filter the rows first.');
      this.pages.push((this.page = Buffer.alloc(PAGE)));
      this.view = new DataView(this.page.buffer, this.page.byteOffset);
      this.at = 0;
    }
    this.start = this.at;
    this.at += 2;
    return (this.pages.length - 1) * PAGE + this.start;
  }

  end(): void {
    const length = this.at - this.start - 2;
    this.view.setUint16(this.start, length);
    if (length > this.longest) this.longest = length;
  }

  /** What is not a number follows the numbers, and what is empty follows that, in both directions. */
  addNumber(value: number, empty: boolean, reverse: boolean): void {
    const { view, at } = this;
    this.at += 8;
    if (Number.isNaN(value)) {
      view.setUint32(at, empty ? 0xffffffff : 0xfffffffe);
      return;
    }
    view.setFloat64(at, (reverse ? -value : value) + 0);
    const high = view.getInt32(at);
    view.setInt32(at, high < 0 ? ~high : high ^ 0x80000000);
    if (high < 0) view.setInt32(at + 4, ~view.getInt32(at + 4));
  }

  /** `fold` gives the form of a text beyond ASCII that is compared; ASCII is put in lower case here. */
  addText(text: string, fold: (text: string) => string, reverse: boolean): void {
    const { page, at } = this;
    if (text === '') return void (page[this.at++] = 0xff);
    let length = Math.min(text.length, MAX_TEXT);
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) {
        length = page.write(fold(text), at, MAX_TEXT);
        break;
      }
      page[at + index] = code >= 65 && code <= 90 ? code + 32 : code;
    }
    // 0 ends the text, and 255 stands for an empty one, so neither direction may give those.
    if (reverse) for (let index = at; index < at + length; index++) page[index] = 253 - page[index];
    else for (let index = at; index < at + length; index++) page[index]++;
    page[at + length] = reverse ? 254 : 0;
    this.at += length + 1;
  }

  length(place: number): number {
    const page = this.pages[place >>> PAGE_BITS];
    const at = place & (PAGE - 1);
    return (page[at] << 8) | page[at + 1];
  }

  key(place: number): Buffer {
    const start = (place & (PAGE - 1)) + 2;
    return this.pages[place >>> PAGE_BITS].subarray(start, start + this.length(place));
  }

  /** The four bytes of a key from `depth` on, with zeros past its end. */
  word(place: number, depth: number): number {
    const page = this.pages[place >>> PAGE_BITS];
    const start = place & (PAGE - 1);
    const left = ((page[start] << 8) | page[start + 1]) - depth;
    if (left <= 0) return 0;
    const at = start + 2 + depth;
    const word = (page[at] << 24) | (page[at + 1] << 16) | (page[at + 2] << 8) | page[at + 3];
    return (left >= 4 ? word : word & (-1 << (8 * (4 - left)))) >>> 0;
  }
}
