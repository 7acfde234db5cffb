const CHUNK_BITS = 16;
const CHUNK = 1 << CHUNK_BITS;
/** Every 16th record's offset is stored; the others are summed from lengths. */
const STRIDE_BITS = 4;
const STRIDE = 1 << STRIDE_BITS;

/** A record's length has to fit in 32 bits. */
export const MAX_RECORD = 2 ** 32 - 1;

export type Lengths = Uint8Array | Uint16Array | Uint32Array;

interface Chunk {
  lengths: Lengths;
  offsets: Float64Array;
}

function arrayFor(bytesEach: number, count: number): Lengths {
  if (bytesEach === 1) return new Uint8Array(count);
  return bytesEach === 2 ? new Uint16Array(count) : new Uint32Array(count);
}

/** Where each record of a file lies. Rows under 256 bytes cost one and a half bytes each. */
export class RecordIndex {
  count = 0;
  /** Where the last record ends. */
  end: number;
  private readonly chunks: Chunk[] = [];
  /** The last chunk's arrays; it is narrowed once it is full. */
  private lengths = new Uint32Array(STRIDE);
  private offsets = new Float64Array(1);
  /** The bits that any of its lengths has. */
  private bits = 0;

  constructor(start: number) {
    this.end = start;
    this.chunks.push({ lengths: this.lengths, offsets: this.offsets });
  }

  add(length: number): void {
    const slot = this.count & (CHUNK - 1);
    if (slot === this.lengths.length) this.widen();
    else if (slot === 0 && this.count > 0) this.startChunk();
    if ((slot & (STRIDE - 1)) === 0) this.offsets[slot >> STRIDE_BITS] = this.end;
    this.lengths[slot] = length;
    this.bits |= length;
    this.end += length;
    this.count++;
  }

  /** As `add` for each. */
  addMany(lengths: Lengths): void {
    for (let at = 0; at < lengths.length;) {
      this.add(lengths[at++]);
      const slot = ((this.count - 1) & (CHUNK - 1)) + 1;
      const part = lengths.subarray(at, at + this.lengths.length - slot);
      this.lengths.set(part, slot);
      this.takeIn(slot, slot + part.length);
      at += part.length;
    }
  }

  /** Counts in the lengths that have been put into these slots. */
  private takeIn(from: number, to: number): void {
    const { lengths, offsets } = this;
    let { end, bits } = this;
    for (let slot = from; slot < to; slot++) {
      if ((slot & (STRIDE - 1)) === 0) offsets[slot >> STRIDE_BITS] = end;
      end += lengths[slot];
      bits |= lengths[slot];
    }
    this.end = end;
    this.bits = bits;
    this.count += to - from;
  }

  /** Moves the end of the last record, which may grow when a file is appended to. */
  setEnd(end: number): void {
    const slot = (this.count - 1) & (CHUNK - 1);
    this.lengths[slot] += end - this.end;
    this.bits |= this.lengths[slot];
    this.end = end;
  }

  length(record: number): number {
    return this.chunks[record >>> CHUNK_BITS].lengths[record & (CHUNK - 1)];
  }

  /** A copy of the lengths of `count` records from `from` on. It is as narrow as they are kept. */
  lengthsOf(from: number, count: number): Lengths {
    const chunks = this.chunks.slice(from >>> CHUNK_BITS, ((from + count - 1) >>> CHUNK_BITS) + 1);
    const lengths = arrayFor(Math.max(...chunks.map((chunk) => chunk.lengths.BYTES_PER_ELEMENT)), count);
    for (let done = 0; done < count;) {
      const slot = (from + done) & (CHUNK - 1);
      const part = this.chunks[(from + done) >>> CHUNK_BITS].lengths.subarray(
        slot,
        Math.min(CHUNK, slot + count - done),
      );
      lengths.set(part, done);
      done += part.length;
    }
    return lengths;
  }

  /** How many of the `most` records from `from` on fit in `bytes`; one at least. */
  countWithin(from: number, most: number, bytes: number): number {
    const limit = this.start(from) + bytes;
    let [low, high] = [1, most];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.start(from + middle) <= limit) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** `record` may be `count`, which gives the end. */
  start(record: number): number {
    if (record >= this.count) return this.end;
    const { lengths, offsets } = this.chunks[record >>> CHUNK_BITS];
    const slot = record & (CHUNK - 1);
    let offset = offsets[slot >> STRIDE_BITS];
    for (let before = slot & -STRIDE; before < slot; before++) offset += lengths[before];
    return offset;
  }

  /** The first chunk starts small, as most files are. */
  private widen(): void {
    const { lengths, offsets } = this;
    this.lengths = new Uint32Array(lengths.length * 4);
    this.lengths.set(lengths);
    this.offsets = new Float64Array(offsets.length * 4);
    this.offsets.set(offsets);
    this.chunks[0] = { lengths: this.lengths, offsets: this.offsets };
  }

  private startChunk(): void {
    const bits = this.bits >>> 0;
    this.bits = 0;
    const Short = bits < 1 << 8 ? Uint8Array : Uint16Array;
    const Narrow = bits < 1 << 16 ? Short : Uint32Array;
    this.chunks[this.chunks.length - 1].lengths = new Narrow(this.lengths);
    this.offsets = new Float64Array(CHUNK / STRIDE);
    this.chunks.push({ lengths: this.lengths, offsets: this.offsets });
  }
}
