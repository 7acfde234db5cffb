const fs = process.getBuiltinModule('node:fs');

const SECTOR = 512;

/** Every call by which a save reaches the disk. */
const CALLS = [
  'openSync',
  'readSync',
  'writeSync',
  'fsyncSync',
  'ftruncateSync',
  'fchmodSync',
  'renameSync',
  'linkSync',
  'unlinkSync',
  'writeFileSync',
];

/**
 * Runs `action`, and calls `strike` in place of its `step`th call to the disk; a write is made up to the end
 * of its first sector. Gives the name of that call, or nothing if there were fewer.
 */
exports.withFault = (step, strike, action, calls = CALLS) => {
  const real = Object.fromEntries(calls.map((name) => [name, fs[name]]));
  let struck;
  let count = 0;
  for (const name of calls) {
    fs[name] = (...given) => {
      if (++count !== step) return real[name](...given);
      struck = name;
      const [fd, data, offset, length, position] = given;
      const first = SECTOR - (position % SECTOR);
      if (name === 'writeSync' && first < length) real[name](fd, data, offset, first, position);
      strike();
    };
  }
  try {
    action();
  } finally {
    Object.assign(fs, real);
  }
  return struck;
};

/** A kill between two of these leaves the same on the disk, whatever is read meanwhile. */
exports.WRITES = CALLS.filter((name) => name !== 'readSync' && name !== 'openSync');
