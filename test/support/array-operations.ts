/** What a program can do to an array. Each operation takes the array, two small integers and some new elements. */

const text = (value) => JSON.stringify(value) ?? '';
const byText = (a, b) => text(a).localeCompare(text(b), 'en');
const testFor = (a) => (value, index) => (text(value).length + index + a) % 3 === 0;
const inside = (array, at) => Math.abs(at) % Math.max(1, array.length);
const calling = (name) => (array, a) => array[name](testFor(a));
const searching = (name) => (array, a, b) => [
  array[name](array.at(a)),
  array[name](array.at(a), b),
  array[name]({}),
];
const folding = (name) => (array) => array[name]((all, value, index) => all + index + text(value), '');

export const READS = {
  at: (array, a) => [array.at(a), array.at(a + 0.5), array.at()],
  concat: (array, _a, _b, values) => [array.concat(values), [0].concat(array)],
  entries: (array) => [...array.entries()],
  every: calling('every'),
  filter: calling('filter'),
  find: calling('find'),
  findIndex: calling('findIndex'),
  findLast: calling('findLast'),
  findLastIndex: calling('findLastIndex'),
  flat: (array) => array.flat(),
  flatMap: (array) => array.flatMap((value, index) => [index, value]),
  forEach(array) {
    const seen = [];
    array.forEach((value, index, all) => seen.push(index, value, all === array));
    return seen;
  },
  includes: searching('includes'),
  indexOf: searching('indexOf'),
  join: (array) => array.join('|'),
  keys: (array) => [...array.keys()],
  lastIndexOf: searching('lastIndexOf'),
  map: (array) => array.map((value, index) => [index, value]),
  reduce: folding('reduce'),
  reduceRight: folding('reduceRight'),
  slice: (array, a, b) => [array.slice(a, b), array.slice(a), Object.keys(array.slice())],
  some: calling('some'),
  toLocaleString: (array) => array.toLocaleString(),
  toReversed: (array) => array.toReversed(),
  toSorted: (array) => array.toSorted(byText),
  toSpliced: (array, a, b, values) => array.toSpliced(a, b, ...values),
  toString: (array) => `${array}`,
  values: (array) => [...array.values()],
  with: (array, a) => array.with(a, 0),
  length: (array) => array.length,
  constructor: (array) => [array.constructor === Array, array instanceof Array, Array.isArray(array)],
  index: (array, a) => [array[Math.abs(a)], Math.abs(a) in array, Object.hasOwn(array, Math.abs(a))],
  identity: (array, a) => [array.at(a) === array.at(a), new Set([...array, ...array]).size],
  spread: (array) => [[...array], Array.from(array), { ...array }, JSON.stringify(array)],
  destructure: ([first, , third, ...rest]) => [first, third, rest],
  forIn(array) {
    const keys = [];
    for (const key in array) keys.push(key);
    return keys;
  },
  object: (array) => [
    Object.keys(array),
    Object.values(array),
    Object.entries(array),
    Object.getOwnPropertyNames(array),
    Object.getOwnPropertySymbols(array),
    Object.getOwnPropertyDescriptors(array),
    Object.getPrototypeOf(array) === Array.prototype,
    [Object.isFrozen(array), Object.isSealed(array), Object.isExtensible(array)],
  ],
};

export const REMOVALS = {
  pop: (array) => array.pop(),
  shift: (array) => array.shift(),
  cut: (array, a, b) => array.splice(a, b),
  cutRest: (array, a) => array.splice(a),
  shrink(array, a) {
    array.length = Math.min(array.length, Math.abs(a));
  },
  removeFound(array, a) {
    const found = array.find(testFor(a));
    return found === undefined ? [] : array.splice(array.indexOf(found), 1);
  },
};

export const ADDITIONS = {
  push: (array, _a, _b, values) => array.push(...values),
  unshift: (array, _a, _b, values) => array.unshift(...values),
  splice: (array, a, b, values) => array.splice(a, b, ...values),
  rotate: (array) => array.length > 0 && array.push(array.shift()),
};

export const STORES = {
  store(array, a, _b, [value]) {
    if (array.length > 0 && value !== undefined) array[inside(array, a)] = value;
  },
  assign: (array, _a, _b, values) => Object.assign(array, values.slice(0, array.length)) === array,
  defineProperty(array, a, _b, [value]) {
    if (inside(array, a) in array && value !== undefined)
      Object.defineProperty(array, inside(array, a), { value });
  },
};

/** These keep the length, and put elements in places of the program's choice. */
export const PLACINGS = {
  copyWithin: (array, a, b) => array.copyWithin(a, b) === array,
  fill: (array, a, b, [value]) => value !== undefined && array.fill(value, a, b) === array,
  reverse: (array) => array.reverse() === array,
  sort: (array, a) => (a < 0 ? array.sort() : array.sort(byText)) === array,
};

export const SWAPS = {
  swap(array, a, b) {
    const [one, other] = [inside(array, a), inside(array, b)];
    if (one in array && other in array) [array[one], array[other]] = [array[other], array[one]];
  },
};

export const GAPS = {
  erase: (array, a) => delete array[Math.abs(a)],
  grow(array) {
    array.length += 2;
  },
  storePastEnd(array, _a, _b, [value]) {
    if (value !== undefined) array[array.length + 1] = value;
  },
};

/** No tied value can do these. */
export const IMPOSSIBLE = {
  freeze: (array) => Object.freeze(array),
  seal: (array) => Object.seal(array),
  preventExtensions: (array) => Object.preventExtensions(array),
  setPrototypeOf: (array) => Object.setPrototypeOf(array, null),
  defineGetter: (array) => Object.defineProperty(array, 0, { get: () => 1 }),
};

export const OPERATIONS = {
  ...READS,
  ...REMOVALS,
  ...ADDITIONS,
  ...STORES,
  ...PLACINGS,
  ...SWAPS,
  ...GAPS,
  ...IMPOSSIBLE,
};
