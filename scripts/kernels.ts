import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { filesBelow, ROOT } from './project';

const COMPILER = join(ROOT, 'node_modules', 'assemblyscript');
const FLAGS = ['--optimizeLevel', '3', '--shrinkLevel', '0', '--converge', '--noAssert', '--runtime', 'stub'];
const FEATURES = ['--enable', 'simd', '--importMemory', '--noExportMemory'];

/** Compiles the kernels, which takes some seconds, unless these very sources have been compiled before. */
export async function buildKernels(target: string): Promise<void> {
  const inputs = [...filesBelow(join(ROOT, 'kernels'), '.ts'), join(COMPILER, 'package.json'), __filename];
  const hash = createHash('sha256');
  for (const path of inputs) hash.update(readFileSync(path));
  const compiled = join(
    ROOT,
    'node_modules',
    '.cache',
    'ties-kernels',
    `${hash.digest('hex').slice(0, 16)}.wasm`,
  );
  if (!existsSync(compiled)) {
    const partial = `${compiled}.${process.pid}.wasm`;
    mkdirSync(dirname(compiled), { recursive: true });
    const words = [join(COMPILER, 'bin', 'asc.js'), 'kernels/index.ts', ...FLAGS, ...FEATURES];
    await promisify(execFile)(process.execPath, [...words, '--outFile', partial], { cwd: ROOT });
    renameSync(partial, compiled);
  }
  mkdirSync(dirname(target), { recursive: true });
  copyFileSync(compiled, target);
}
