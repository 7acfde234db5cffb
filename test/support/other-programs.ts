import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { finish, pause } from '../../server/base/work';

export const isLinux = process.platform === 'linux';
export const isWindows = process.platform === 'win32';

/** What stands before the flags in the name of a Maildir's file. */
export const INFO = isWindows ? ';2,' : ':2,';

/** `it` where the condition holds, and a skipped test elsewhere. */
export const itIf = (condition: boolean) => (condition ? it : it.skip);

export const read = (path: string): string => fs.readFileSync(path, 'utf8');

/** Windows refuses a rename while the file is being read, so programs there try again for a moment. */
const RENAME_PATIENCE_MS = 3000;

/** Replaces a file by a rename, as Git and most editors do. */
export function replace(path: string, text: string): void {
  fs.writeFileSync(`${path}.new`, text);
  const deadline = Date.now() + RENAME_PATIENCE_MS;
  for (;;) {
    try {
      return fs.renameSync(`${path}.new`, path);
    } catch (error) {
      if (error.code !== 'EPERM' || Date.now() > deadline) throw error;
      finish(pause(20));
    }
  }
}

/** Moves a file's time and changes no byte, as `touch` does. */
export function touch(path: string): void {
  const later = new Date(fs.statSync(path).mtimeMs + 5000);
  fs.utimesSync(path, later, later);
}

/** Overwrites bytes where they are. */
export function patch(path: string, position: number, text: string): void {
  const fd = fs.openSync(path, 'r+');
  fs.writeSync(fd, text, position);
  fs.closeSync(fd);
}

/** Starts a Node program with `fs` at hand, and waits for its first output. It ends when its input does. */
export async function startProgram(script: string): Promise<ChildProcess> {
  const child = spawn(process.execPath, ['-e', script], { stdio: ['pipe', 'pipe', 'inherit'] });
  await once(child.stdout, 'data');
  return child;
}

/** Ends the input of a program from `startProgram`, and gives what it printed after its first output. */
export async function endProgram(child: ChildProcess): Promise<string> {
  let output = '';
  child.stdout?.on('data', (data) => (output += data));
  const closed = once(child, 'close');
  child.stdin?.end();
  await closed;
  return output;
}

/** Appends the rows `log0,0`, `log1,0` and so on. It prints their number at its end. */
export function startLogger(path: string, everyMs: number, { reopens = false } = {}): Promise<ChildProcess> {
  return startProgram(`
    const target = ${reopens ? JSON.stringify(path) : `fs.openSync(${JSON.stringify(path)}, 'a')`};
    let count = 0;
    const log = () => fs.appendFileSync(target, 'log' + count++ + ',0\\n');
    const timer = setInterval(log, ${everyMs});
    log();
    console.log('started');
    process.stdin.resume().on('end', () => { clearInterval(timer); console.log(count); });`);
}
