import Mocha from 'mocha';

export interface Tally {
  passed: number;
  failed: number;
}

/** Only a guard against hangs: no test depends on how quick the machine is. */
const TIMEOUT_MS = 180_000;

export function runMocha(files: string[], grep?: string): Promise<Tally> {
  const mocha = new Mocha({ timeout: TIMEOUT_MS, slow: 10_000, grep, forbidOnly: Boolean(process.env.CI) });
  for (const file of files) mocha.addFile(file);
  return new Promise((resolve) => {
    const runner = mocha.run((failed) => resolve({ passed: runner.stats?.passes ?? 0, failed }));
  });
}
