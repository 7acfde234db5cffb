/** Merges sorted runs with a tournament tree. Runs past a budget of memory wait on the disk. */
import type { Work } from '../../base/work';
import { MAX_KEY_WORDS } from './key-store';
import { HEAD_WORDS, SHARED_SHIFT } from './sorted-run';

/** Where runs go that memory has no room for. */
export interface Spill {
  /** Keeps the words, and gives the function that reads some of them back into an array. */
  keep(words: Int32Array): Work<(from: number, into: Int32Array) => void>;
  close(): void;
}

/** Tests lower these. */
export const sorting = {
  /** The bytes of runs that stay in memory. */
  budget: 160 << 20,
  /** The server sorts so many rows at a time. */
  runRows: 1 << 18,
};

/** So many words of a run on the disk are in memory at a time. The longest key has a quarter of that. */
const WINDOW = 1 << 16;
const LONGEST_ENTRY = HEAD_WORDS + MAX_KEY_WORDS;
/** Rows between two yields. */
const BATCH = 1 << 14;

class Run {
  /** The present entry's place in `words`. */
  at = 0;
  /** Where its key's words would start if the shared ones were there too, and where they end. */
  key = 0;
  keyEnd = 0;
  /** How many of the run's words come before `words`. */
  private passed = 0;

  constructor(
    public words: Int32Array,
    /** The number of the row that the run's rows count from. */
    readonly base: number,
    private readonly size = words.length,
    private readonly read?: (from: number, into: Int32Array) => void,
  ) {}

  start(): void {
    if (!this.read) return;
    this.words = new Int32Array(Math.min(WINDOW, this.size));
    this.read(0, this.words);
  }

  /** Whether there is an entry at `at`. It makes sure that all of that is in memory. */
  hasEntry(): boolean {
    const { words, at, size, passed, read } = this;
    if (read && at + LONGEST_ENTRY > words.length && passed + words.length < size) {
      this.passed += at;
      this.at = 0;
      this.words = words.subarray(0, Math.min(words.length, size - this.passed));
      read(this.passed, this.words);
    }
    return this.at < this.words.length;
  }
}

const TIES = 0;
const ENDED = Infinity;

/** The code of a key that first differs from an earlier one at `depth`, where it has this word. */
function codeOf(depth: number, word: number): number {
  return (MAX_KEY_WORDS - depth + 1) * 2 ** 32 + word;
}

/**
 * Keys are compared by their offset-value codes. A code says how a key differs from one that comes before it, and of
 * two that are coded against the same key, the lower comes first. The words are read only where the codes are equal.
 */
class Tournament {
  /** Each inner node holds the run that lost there, and its code against the one that won. Node 0 holds the winner. */
  private readonly tree: Int32Array;
  private readonly codes: Float64Array;

  constructor(private readonly runs: Run[]) {
    const { length } = runs;
    this.tree = new Int32Array(length);
    this.codes = new Float64Array(length);
    const winnerOf = (node: number): void => {
      if (node >= length) return this.enter(node - length);
      winnerOf(2 * node);
      this.tree[node] = this.tree[0];
      this.codes[node] = this.codes[0];
      winnerOf(2 * node + 1);
      this.play(node);
    };
    winnerOf(1);
  }

  /** Puts a run's present entry at node 0. */
  private enter(number: number): void {
    const run = this.runs[number];
    this.tree[0] = number;
    this.codes[0] = ENDED;
    if (!run.hasEntry()) return;
    const { words, at } = run;
    const shared = words[at + 1] >> SHARED_SHIFT;
    run.key = at + HEAD_WORDS - shared;
    run.keyEnd = at + HEAD_WORDS + (words[at + 1] - (shared << SHARED_SHIFT));
    this.codes[0] = codeOf(shared, words[at + HEAD_WORDS]);
  }

  /** Plays node 0 against another, and leaves the winner at node 0. */
  private play(node: number): void {
    const { tree, codes } = this;
    const code = codes[0];
    const other = codes[node];
    if (other > code) return;
    if (other === code) return this.playWords(node);
    const loser = tree[0];
    tree[0] = tree[node];
    tree[node] = loser;
    codes[0] = other;
    codes[node] = code;
  }

  /** No key is the start of another. Of equal keys, that of the earlier run comes first. */
  private playWords(node: number): void {
    const { tree, codes, runs } = this;
    const code = codes[0];
    if (code === ENDED) return;
    const one = tree[0];
    const other = tree[node];
    const { words, key, keyEnd } = runs[one];
    const { words: otherWords, key: otherKey } = runs[other];
    const length = keyEnd - key;
    let depth = code === TIES ? length : MAX_KEY_WORDS + 2 - Math.floor(code / 2 ** 32 + 0.5);
    while (depth < length && words[key + depth] === otherWords[otherKey + depth]) depth++;
    const isTie = depth === length;
    const wins = isTie ? one < other : words[key + depth] < otherWords[otherKey + depth];
    tree[0] = wins ? one : other;
    tree[node] = wins ? other : one;
    if (isTie) codes[node] = TIES;
    else codes[node] = codeOf(depth, wins ? otherWords[otherKey + depth] : words[key + depth]);
  }

  /** Writes rows to `order` from `from` on, until `to` is reached or passed. It gives where it stopped. */
  fill(order: Uint32Array, from: number, to: number): number {
    const { tree, runs } = this;
    let filled = from;
    while (filled < to) {
      const winner = tree[0];
      const run = runs[winner];
      order[filled++] = run.base + run.words[run.at];
      run.at = run.keyEnd;
      // The rows that tie with it come before those of any later run.
      while (run.hasEntry() && run.words[run.at + 1] === 0) {
        order[filled++] = run.base + run.words[run.at];
        run.at += HEAD_WORDS;
      }
      this.enter(winner);
      for (let node = (winner + runs.length) >> 1; node > 0; node >>= 1) this.play(node);
    }
    return filled;
  }
}

export class SortedRuns {
  private readonly runs: Run[] = [];
  private rows = 0;
  private bytes = 0;

  constructor(private readonly spill: Spill) {}

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  /** Runs are added in the order of their rows. */
  *add(words: Int32Array, rows: number, base: number): Work {
    if (rows === 0) return;
    this.rows += rows;
    const fits = this.bytes + words.byteLength <= sorting.budget;
    if (fits) this.bytes += words.byteLength;
    this.runs.push(
      fits
        ? new Run(words, base)
        : new Run(new Int32Array(0), base, words.length, yield* this.spill.keep(words)),
    );
  }

  *merge(): Work<Uint32Array> {
    const order = new Uint32Array(this.rows);
    if (this.isEmpty) return order;
    for (const run of this.runs) {
      run.start();
      yield;
    }
    const tournament = new Tournament(this.runs);
    for (let filled = 0; filled < order.length;) {
      filled = tournament.fill(order, filled, Math.min(order.length, filled + BATCH));
      yield filled / order.length;
    }
    return order;
  }
}
