import { TieError } from '../../base/errors';

/** A page holds so many words. */
const PAGE_BITS = 18;
const PAGE = 1 << PAGE_BITS;
/** Places are 31-bit numbers. */
const MAX_PAGES = 2 ** (31 - PAGE_BITS);
/** Text is ordered by this many bytes; what agrees so far stays in file order. */
const MAX_TEXT = 1024;
export const MAX_KEY_WORDS = 1 << 14;
/** With this bit flipped, words are in order as signed numbers, which JavaScript keeps without allocating. */
const SIGN = 1 << 31;
const ZERO = 48;

/**
 * Sort keys as bytes, so that comparing bytes gives the wanted order whatever the columns and directions.
 * No key is the start of another. They are kept as 32-bit words, each key after the number of its words, so
 * millions of them take a few large arrays and no objects.
 */
export class KeyStore {
  /** The number of words in all keys. */
  words = 0;
  private readonly pages: Int32Array[] = [];
  private page = new Int32Array(0);
  private used = 0;
  /** The key that is being made, and its length so far. */
  private readonly draft: Buffer;
  private readonly view: DataView;
  private at = 0;

  constructor(parts: number) {
    const room = parts * (MAX_TEXT + 2) + 4;
    if (room > MAX_KEY_WORDS * 4) throw new TieError(`${parts} columns are too many to sort by.`);
    this.draft = Buffer.alloc(room);
    this.view = new DataView(this.draft.buffer, this.draft.byteOffset);
  }

  /** Keeps what has been added as one key, and gives its place. */
  end(): number {
    if (this.used + ((this.at + 3) >> 2) >= this.page.length) this.turnPage();
    const { used } = this;
    const length = this.moveKey(this.page, used);
    this.used += length + 1;
    this.words += length;
    return ((this.pages.length - 1) << PAGE_BITS) + used;
  }

  /** Writes what has been added elsewhere, after the number of its words, and gives that number. */
  moveKey(target: Int32Array, start: number): number {
    const { view } = this;
    const length = (this.at + 3) >> 2;
    view.setInt32(this.at, 0);
    target[start] = length;
    for (let word = 0; word < length; word++) target[start + 1 + word] = view.getInt32(word * 4) ^ SIGN;
    this.at = 0;
    return length;
  }

  private turnPage(): void {
    if (this.pages.length === MAX_PAGES)
      throw new TieError('There is too much text to sort. Filter the rows first.');
    this.page = new Int32Array(PAGE);
    this.pages.push(this.page);
    this.used = 0;
  }

  /** What is not a number follows the numbers, and what is empty follows that, in both directions. */
  addNumber(value: number, empty: boolean, reverse: boolean): void {
    const { view, at } = this;
    this.at += 8;
    if (Number.isNaN(value)) {
      view.setInt32(at, empty ? -1 : -2);
      view.setInt32(at + 4, 0);
      return;
    }
    view.setFloat64(at, (reverse ? -value : value) + 0);
    const high = view.getInt32(at);
    view.setInt32(at, high < 0 ? ~high : high ^ SIGN);
    if (high < 0) view.setInt32(at + 4, ~view.getInt32(at + 4));
  }

  /** `fold` gives the form of a text beyond ASCII that is compared; ASCII is put in lower case here. */
  addText(text: string, fold: (text: string) => string, reverse: boolean): void {
    const { draft, at } = this;
    if (text === '') {
      draft[this.at++] = 0xff;
      return;
    }
    let length = Math.min(text.length, MAX_TEXT);
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) {
        length = draft.write(fold(text), at, MAX_TEXT);
        break;
      }
      draft[at + index] = code >= 65 && code <= 90 ? code + 32 : code;
    }
    // 0 ends the text, and 255 stands for an empty one, so neither direction may give those.
    if (reverse) for (let index = at; index < at + length; index++) draft[index] = 253 - draft[index];
    else for (let index = at; index < at + length; index++) draft[index]++;
    draft[at + length] = reverse ? 254 : 0;
    this.at += length + 1;
  }

  /** The fast path to `addText` of a text's `naturalForm`. It gives false unless the text is short, plain ASCII. */
  addNatural(text: string, reverse: boolean): boolean {
    const end = text.length;
    if (end === 0 || end > MAX_TEXT / 2) return false;
    const { draft } = this;
    const base = reverse ? 253 : 1;
    const sign = reverse ? -1 : 1;
    let { at } = this;
    for (let index = 0; index < end;) {
      const code = text.charCodeAt(index);
      if (code > 127) return false;
      if (!isDigit(code)) {
        draft[at++] = base + sign * (code >= 65 && code <= 90 ? code + 32 : code);
        index++;
        continue;
      }
      while (text.charCodeAt(index) === ZERO && index + 1 < end && isDigit(text.charCodeAt(index + 1)))
        index++;
      const lengthAt = at++;
      while (index < end && isDigit(text.charCodeAt(index)))
        draft[at++] = base + sign * text.charCodeAt(index++);
      if (at - lengthAt > 9) return false;
      draft[lengthAt] = base + sign * (ZERO + at - lengthAt - 1);
    }
    draft[at] = reverse ? 254 : 0;
    this.at = at + 1;
    return true;
  }

  /** The number of a key's words. */
  length(place: number): number {
    return this.pages[place >> PAGE_BITS][place & (PAGE - 1)];
  }

  /** `depth` is less than the key's length. */
  word(place: number, depth: number): number {
    return this.pages[place >> PAGE_BITS][(place & (PAGE - 1)) + 1 + depth];
  }

  /** The first word from `depth` on in which two keys differ. If they are equal, it is their length. */
  mismatch(one: number, other: number, depth = 0): number {
    const length = this.length(one);
    let at = depth;
    while (at < length && this.word(one, at) === this.word(other, at)) at++;
    return at;
  }

  /** Above 0 if `one` comes after `other`. They agree in their first `depth` words. */
  compare(one: number, other: number, depth = 0): number {
    const at = this.mismatch(one, other, depth);
    if (at === this.length(one)) return 0;
    return this.word(one, at) > this.word(other, at) ? 1 : -1;
  }
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= ZERO + 9;
}
