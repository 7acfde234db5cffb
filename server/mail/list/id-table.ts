/** A map from hashes of ids to rows. It takes a fraction of the memory of a `Map`, and no time to collect. */
export class IdTable {
  private keys: Float64Array;
  private values: Uint32Array;
  private size = 0;

  constructor(expected = 0) {
    const room = Math.ceil(expected * 1.4) + 16;
    this.keys = new Float64Array(room);
    this.values = new Uint32Array(room);
  }

  /** -1 if it is not there. */
  get(key: number): number {
    const slot = this.slotOf(key);
    return this.keys[slot] ? this.values[slot] : -1;
  }

  /** The value of `key`, which becomes `value` if it has none yet. No key is 0. */
  claim(key: number, value: number): number {
    const slot = this.slotOf(key);
    if (this.keys[slot]) return this.values[slot];
    this.keys[slot] = key;
    this.values[slot] = value;
    if (++this.size > this.keys.length * 0.75) this.grow();
    return value;
  }

  private slotOf(key: number): number {
    const { keys } = this;
    let slot = (key >>> 0) % keys.length;
    while (keys[slot] !== 0 && keys[slot] !== key) if (++slot === keys.length) slot = 0;
    return slot;
  }

  private grow(): void {
    const { keys, values } = this;
    this.keys = new Float64Array(keys.length * 2);
    this.values = new Uint32Array(keys.length * 2);
    this.size = 0;
    keys.forEach((key, slot) => key && this.claim(key, values[slot]));
  }
}
