/** Other programs doing the same work. Each is timed as a whole process, and gives undefined if it is missing. */
import assert from 'node:assert/strict';
import { execSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../scripts/cache';
import { scratchFile } from '../test/support/scratch';
import { CITY, RARE_WORD, type Sample } from './samples';

export interface Peer {
  name: string;
  seconds(sample: Sample): Promise<number | undefined>;
}

function timed(program: string, given: string[], expected?: string): number | undefined {
  const start = performance.now();
  const { error, status, stdout, stderr } = spawnSync(program, given, {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (error) return undefined;
  assert.equal(status, 0, stderr);
  if (expected !== undefined) assert.equal(stdout.trim(), expected);
  return (performance.now() - start) / 1000;
}

function installDuckDb(folder: string): void {
  writeFileSync(join(folder, 'package.json'), '{}');
  execSync('npm install @duckdb/node-api --ignore-scripts --no-audit --no-fund', {
    cwd: folder,
    stdio: 'ignore',
  });
}

/** `statements` read the file as FILE, and end with one that gives `answer`. */
function duckDb(statements: string, answer: (sample: Sample) => unknown): Peer {
  return {
    name: 'DuckDB',
    async seconds(sample) {
      const folder = await cached('duckdb', installDuckDb).catch(() => undefined);
      if (!folder) return undefined;
      const sql = statements.replace('FILE', `read_csv('${sample.path.replaceAll("'", "''")}')`);
      const script = `require(${JSON.stringify(join(folder, 'node_modules/@duckdb/node-api'))}).DuckDBInstance.create()
        .then((database) => database.connect())
        .then((connection) => connection.runAndReadAll(${JSON.stringify(sql)}))
        .then((result) => console.log(String(result.getRows()[0][0])))`;
      return timed(process.execPath, ['-e', script], String(answer(sample)));
    },
  };
}

/** Like a sorted view, it keeps the order of all rows and not their content. */
const sorting = (column: string): string =>
  `CREATE TABLE sorted AS SELECT id, ${column} FROM FILE ORDER BY ${column}; SELECT ${column} FROM sorted LIMIT 1`;

function mutt(order: string): Peer {
  return {
    name: 'mutt',
    async seconds({ path }) {
      if (timed('mutt', ['-v']) === undefined) return undefined;
      const settings = scratchFile('muttrc', `set folder=/ sort=${order} quit=yes\npush <exit>\n`);
      // It runs only on a terminal.
      return timed('script', ['-qec', `TERM=vt100 mutt -n -R -F '${settings}' -f '${path}'`, '/dev/null']);
    },
  };
}

export const PEERS = {
  count: duckDb('SELECT count(*) FROM FILE', ({ records }) => records),
  filter: duckDb(`SELECT count(*) FROM FILE WHERE city = '${CITY}'`, ({ hits }) => hits),
  sortNumbers: duckDb(sorting('amount'), ({ least }) => least),
  sortText: duckDb(sorting('email'), ({ first }) => first),
  byDate: mutt('date'),
  threads: mutt('threads'),
  grep: {
    name: 'grep -c',
    seconds: async ({ path, hits }) => timed('grep', ['-c', RARE_WORD, path], String(hits)),
  },
  copy: {
    name: 'cp and sync',
    async seconds({ path }) {
      const copy = scratchFile('copy');
      try {
        return timed('sh', ['-c', 'cp --reflink=never "$0" "$1" && sync "$1"', path, copy]);
      } finally {
        rmSync(copy, { force: true });
      }
    },
  },
} satisfies Record<string, Peer>;
