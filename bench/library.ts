/** The library in a program of its own, beside a streaming parser that does the same. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/project';
import { scratchFile } from '../test/support/scratch';
import { installed, type Peer } from './peers';
import { CITY, type Sample } from './samples';

export interface Measure {
  seconds: number;
  megabytes: number;
}

/** The script finds a copy of the sample at `path`, and counts the rows of one city in `hits`. */
function runOnCopy(script: string, { path: original, hits }: Sample): Measure {
  const path = scratchFile('copy.csv');
  copyFileSync(original, path);
  const whole = `const path = ${JSON.stringify(path)};
    let hits = 0;
    const change = (row) => {
      const { city } = row;
      if (city === '${CITY}') hits++;
      row.city = city.toUpperCase();
    };
    process.on('exit', () => console.log(hits, process.resourceUsage().maxRSS));
    ${script}`;
  try {
    const start = performance.now();
    const printed = execFileSync(process.execPath, ['-e', whole], { encoding: 'utf8' });
    const seconds = (performance.now() - start) / 1000;
    const [found, kilobytes] = printed.split(' ').map(Number);
    assert.equal(found, hits);
    return { seconds, megabytes: (kilobytes * 1024) / 1e6 };
  } finally {
    for (const file of [path, `${path}.new`]) rmSync(file, { force: true });
  }
}

export async function storeToEveryRow(sample: Sample): Promise<Measure> {
  const script = `const { Csv, tie, untie } = require(${JSON.stringify(join(ROOT, 'dist', 'library.js'))});
    const rows = tie(Csv, path, { header: true });
    for (const row of rows) change(row);
    untie(rows);`;
  return runOnCopy(script, sample);
}

export const PAPA_PARSE: Peer = {
  name: 'Papa Parse',
  async seconds(sample) {
    const library = await installed('papaparse', 'papaparse');
    if (!library) return undefined;
    const script = `const Papa = require(${JSON.stringify(library)});
      const output = fs.createWriteStream(path + '.new');
      let header = true;
      Papa.parse(fs.createReadStream(path, 'utf8'), {
        header: true,
        skipEmptyLines: true,
        chunk({ data }) {
          data.forEach(change);
          output.write(Papa.unparse(data, { header, newline: '\\n' }) + '\\n');
          header = false;
        },
        complete: () => output.end(),
      });`;
    return runOnCopy(script, sample).seconds;
  },
};
