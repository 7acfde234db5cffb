import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

let root: string | undefined;

/** A new folder that holds `files`, and is removed when the tests end. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}): string {
  if (!root) {
    const made = (root = realpathSync(mkdtempSync(join(tmpdir(), 'ties-test-'))));
    process.on('exit', () => {
      try {
        rmSync(made, { recursive: true, force: true, maxRetries: 5 });
      } catch (error) {
        // Windows keeps a folder for as long as this process has a file in it open.
        if (process.platform !== 'win32') throw error;
      }
    });
  }
  const folder = mkdtempSync(join(root, 'f'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The path of a file that is alone in a new folder. Without `content`, it does not exist. */
export function scratchFile(name: string, content?: string | Uint8Array): string {
  return join(scratchFolder(content === undefined ? {} : { [name]: content }), name);
}
