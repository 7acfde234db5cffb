import { join } from 'node:path';

/** Tests over the public files in the folder that TIES_CORPUS names. `define` gets the path of `folder` in it. */
export function describeCorpus(title: string, folder: string, define: (path: string) => void): void {
  const root = process.env.TIES_CORPUS;
  describe(title, () => {
    if (root) define(join(root, folder));
    else it.skip('skipped: TIES_CORPUS does not name the folder of public test files');
  });
}
