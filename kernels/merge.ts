/**
 * Merges the runs that sorted-run.ts describes, with a tournament tree. Keys are compared by their offset-value codes.
 * A code says how a key differs from one that comes before it, and of two that are coded against the same key, the
 * lower comes first. The words are read only where the codes are equal.
 *
 * A node has 16 bits for the depth of the difference, 32 for the word there, and 16 for the run. Each inner node holds
 * the run that lost there, coded against the one that won, and node 0 holds the winner. The code 0 is that of a tie.
 */
import { SIGN } from './sort-keys';

const DEEPEST = 0xfffe;
const ENDED: u64 = (<u64>0xffff) << 48;
const RUN_MASK: u64 = 0xffff;

/** A run's state has these fields. Its caller keeps a window of its words in memory. */
const RUN_STATE_BYTES = 32;
/** The place of the next entry, and the end of the window. */
const AT = 0;
const LIMIT = 4;
/** Whether words are left beyond the window. */
const HAS_MORE = 8;
/** The row that its rows count from. */
const BASE = 12;
/** Where the present key's words would start if the shared ones were there too. It is 0 before the first. */
const KEY = 16;
const ROW = 20;

function stateOf(node: u64, states: usize): usize {
  return states + <usize>(node & RUN_MASK) * RUN_STATE_BYTES;
}

function nodeOf(depth: i32, word: i32, run: u64): u64 {
  return ((<u64>(DEEPEST - depth)) << 48) | ((<u64>((<u32>word) ^ SIGN)) << 16) | run;
}

/** Plays two nodes with equal codes. It stores the loser at `place`, and gives the winner. No key starts another. */
function playWords(one: u64, other: u64, place: usize, states: usize): u64 {
  const state = stateOf(one, states);
  const key = load<i32>(state, KEY);
  const otherKey = load<i32>(stateOf(other, states), KEY);
  const length = (load<i32>(state, AT) - key) >> 2;
  let depth = DEEPEST + 1 - <i32>(one >> 48);
  while (depth < length && load<i32>(key + depth * 4) === load<i32>(otherKey + depth * 4)) depth++;
  if (depth === length) {
    store<u64>(place, max(one, other) & RUN_MASK);
    return min(one, other);
  }
  const word = load<i32>(key + depth * 4);
  const otherWord = load<i32>(otherKey + depth * 4);
  const wins = word < otherWord;
  store<u64>(place, nodeOf(depth, max(word, otherWord), (wins ? other : one) & RUN_MASK));
  return wins ? one : other;
}

/** Plays a run's new entry up the tree, and gives the winner. Of equal keys, that of the earlier run comes first. */
function replay(entered: u64, tree: usize, runs: i32, states: usize): u64 {
  let winner = entered;
  for (let node = (<i32>(entered & RUN_MASK) + runs) >> 1; node > 0; node >>= 1) {
    const place = tree + node * 8;
    const other = load<u64>(place);
    if ((winner ^ other) <= RUN_MASK && winner > RUN_MASK && winner < ENDED) {
      winner = playWords(winner, other, place, states);
      continue;
    }
    // They are swapped without a branch, as the processor would guess that wrong every other time.
    const swap = (winner ^ other) & -(<u64>(other < winner));
    store<u64>(place, other ^ swap);
    winner ^= swap;
  }
  return winner;
}

/** Gives the first run below a node, and makes each inner node hold the first run of its other side. */
function plant(node: i32, tree: usize, runs: i32): i32 {
  if (node >= runs) return node - runs;
  const left = plant(2 * node, tree, runs);
  const right = plant(2 * node + 1, tree, runs);
  store<u64>(tree + node * 8, <u64>max(left, right));
  return min(left, right);
}

/** At the start, all runs tie with a key that comes before any other. */
export function startMerge(tree: usize, runs: i32): void {
  store<u64>(tree, <u64>plant(1, tree, runs));
}

/**
 * Writes up to `room` rows to `out`, and gives their number. It stops early when all are written, or when the window
 * of the run in node 0 has to be moved on.
 */
export function mergeRuns(tree: usize, runs: i32, states: usize, out: usize, room: i32): i32 {
  let winner = load<u64>(tree);
  let filled = 0;
  while (filled < room && winner < ENDED) {
    const run = winner & RUN_MASK;
    const state = stateOf(winner, states);
    const at = load<i32>(state, AT);
    const head = load<i32>(at, 4);
    const end = at + 8 + (head & 0xffff) * 4;
    let entered = ENDED | run;
    if (end <= load<i32>(state, LIMIT)) {
      const row = load<i32>(state, BASE) + load<i32>(at);
      store<i32>(state, end, AT);
      // A row that ties with the one before it comes before those of any later run.
      if (head === 0) {
        store<i32>(out + filled++ * 4, row);
        continue;
      }
      store<i32>(state, at + 8 - (head >> 16) * 4, KEY);
      store<i32>(state, row, ROW);
      entered = nodeOf(head >> 16, load<i32>(at, 8), run);
    } else if (load<i32>(state, HAS_MORE) !== 0) break;
    winner = inline.always(replay(entered, tree, runs, states));
    const next = stateOf(winner, states);
    if (winner < ENDED && load<i32>(next, KEY) !== 0) store<i32>(out + filled++ * 4, load<i32>(next, ROW));
  }
  store<u64>(tree, winner);
  return filled;
}
