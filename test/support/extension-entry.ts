// VS Code loads this, bundled, as its `extensionTestsPath`. The plan and the outcome lie beside it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'node:util';
import Mocha from 'mocha';
import { runMocha } from './run-mocha';

export async function run(): Promise<void> {
  const { files, grep } = JSON.parse(readFileSync(join(__dirname, 'plan.json'), 'utf8'));
  const lines: string[] = [];
  Mocha.reporters.Base.consoleLog = (...parts) => lines.push(format(...parts));
  const tally = await runMocha(files, grep);
  writeFileSync(join(__dirname, 'outcome.json'), JSON.stringify({ tally, report: lines.join('\n') }));
}
