/**
 * Sorts the entries that sort-keys.ts describes, a word at a time. An item has an entry's present word in its upper
 * half and the entry's place in its lower one, so items are in a stable order if they are in order as numbers.
 */
import { SIGN } from './sort-keys';

/** Up to this many items are sorted by inserting them. */
const FEW = 40;

function entryOf(item: usize): usize {
  return load<u32>(item);
}

/** Fetches each item's word at `depth`, and gives the bits in which those differ. */
function loadWords(from: usize, to: usize, depth: i32): u32 {
  const first = load<u32>(entryOf(from) + depth * 4, 8);
  let varying: u32 = 0;
  for (let item = from; item < to; item += 8) {
    const entry = entryOf(item);
    const word = load<u32>(entry + depth * 4, 8);
    store<u64>(item, ((<u64>(word ^ SIGN)) << 32) | (<u64>entry));
    varying |= word ^ first;
  }
  return varying;
}

function insertionSort(from: usize, to: usize): void {
  for (let next = from + 8; next < to; next += 8) {
    const item = load<u64>(next);
    let at = next;
    for (; at > from && load<u64>(at - 8) > item; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, item);
  }
}

/** Copies items to `target` in the order of one digit. */
function scatter(source: usize, bytes: usize, target: usize, counts: usize, shift: u64, mask: u32): void {
  const end = source + bytes;
  memory.fill(counts, 0, (mask + 1) * 4);
  for (let item = source; item < end; item += 8) {
    const slot = counts + ((<u32>(load<u64>(item) >> shift)) & mask) * 4;
    store<u32>(slot, load<u32>(slot) + 8);
  }
  for (let digit: u32 = 0, next = target; digit <= mask; digit++) {
    const size = load<u32>(counts + digit * 4);
    store<u32>(counts + digit * 4, next);
    next += size;
  }
  for (let at = source; at < end; at += 8) {
    const item = load<u64>(at);
    const slot = counts + ((<u32>(item >> shift)) & mask) * 4;
    const place = load<u32>(slot);
    store<u64>(place, item);
    store<u32>(slot, place + 8);
  }
}

/** A wider digit takes fewer passes, but each has more counts to clear and to add up. */
function digitBitsFor(items: usize): u32 {
  if (items > 2048) return 11;
  return items > 256 ? 8 : 5;
}

/** Counting sorts from the lowest digit up, leaving out the bits that are the same in all. */
function radixSort(from: usize, to: usize, varying: u32, spare: usize, counts: usize): void {
  const bits = digitBitsFor((to - from) / 8);
  let source = from;
  for (let left = <u64>varying; left !== 0;) {
    const shift = ctz(left);
    const target = source === from ? spare : from;
    scatter(source, to - from, target, counts, shift + 32, (1 << bits) - 1);
    source = target;
    left &= ~(<u64>0) << (shift + bits);
  }
  if (source !== from) memory.copy(from, source, to - from);
}

/** These keys agree in their first `agreed` words, so if one of them ends there, they all do. */
function sortGroup(from: usize, to: usize, agreed: i32, spare: usize, counts: usize): void {
  let depth = agreed;
  let varying: u32 = 0;
  while (varying === 0) {
    if (load<i32>(entryOf(from), 4) === depth) return;
    varying = loadWords(from, to, depth++);
  }
  if (to - from <= <usize>FEW * 8) insertionSort(from, to);
  else radixSort(from, to, varying, spare, counts);
  for (let start = from, end = from + 8; start < to; start = end, end += 8) {
    while (end < to && load<u32>(end, 4) === load<u32>(start, 4)) end += 8;
    if (end - start > 8) sortGroup(start, end, depth, spare, counts);
  }
}

/** Writes the items as the run that sorted-run.ts describes, and gives its end. */
function packRun(from: usize, to: usize, out: usize): usize {
  let at = out;
  for (let item = from; item < to; item += 8) {
    const entry = entryOf(item);
    const length = load<i32>(entry, 4);
    let shared = 0;
    if (item > from) {
      const before = entryOf(item - 8);
      while (shared < length && load<u32>(entry + shared * 4, 8) === load<u32>(before + shared * 4, 8))
        shared++;
    }
    store<i32>(at, load<i32>(entry));
    store<i32>(at, shared === length ? 0 : (shared << 16) | (length - shared), 4);
    at += 8;
    for (let depth = shared; depth < length; depth++, at += 4)
      store<u32>(at, load<u32>(entry + depth * 4, 8));
  }
  return at;
}

/**
 * Makes a run at `out` of the `count` entries at `entries`, and gives the number of its words. `items` needs room for
 * 8 bytes an entry, `counts` for 8 KB, and `out` for as much as the entries take.
 */
export function sortEntries(entries: usize, count: i32, items: usize, counts: usize, out: usize): i32 {
  const end = items + count * 8;
  for (let item = items, entry = entries; item < end; item += 8) {
    store<u64>(item, <u64>entry);
    entry += 8 + load<i32>(entry, 4) * 4;
  }
  if (count > 1) sortGroup(items, end, 0, out, counts);
  return <i32>((packRun(items, end, out) - out) / 4);
}
