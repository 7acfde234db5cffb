import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';

/** The language servers of one VS Code, which are in its process group. Each window has one. */
export class LanguageServers {
  constructor(private readonly processGroup: number) {}

  /** The oldest comes first. */
  pids(): number[] {
    const processes = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,pgid=,args='], { encoding: 'utf8' });
    const own = processes
      .split('\n')
      .map((line) => /^\s*(\d+)\s+(\d+) .*dist\/server\.js/.exec(line))
      .filter((found) => Number(found?.[2]) === this.processGroup);
    assert.ok(own.length, 'No language server is running.');
    return own.map((found) => Number(found![1]));
  }

  private signal(name: NodeJS.Signals): void {
    for (const pid of this.pids()) process.kill(pid, name);
  }

  /** As a crash would. */
  kill(): void {
    this.signal('SIGKILL');
  }

  /** Makes every request a long one. */
  async whilePaused(work: () => Promise<void>): Promise<void> {
    this.signal('SIGSTOP');
    try {
      await work();
    } finally {
      this.signal('SIGCONT');
    }
  }
}
