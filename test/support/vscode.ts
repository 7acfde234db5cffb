import { Desk, type WindowOptions } from './window';
import type { Workbench } from './workbench';

/** It serves every file that this process runs, and ends with the process. */
const desk = new Desk();

interface SuiteOptions extends WindowOptions {
  /** The tests leave something behind that is not a file or a setting, such as a choice that Ties remembers. */
  leavesTraces?: boolean;
}

/**
 * Call it in a `describe`. Its tests share one window on a scratch workspace, in a VS Code that has only
 * the VSIX installed. After each test the editors are closed, and a failure leaves a screenshot.
 * The window is then emptied and serves another `describe`, unless there are traces in it.
 */
export function useVsCode({ leavesTraces = false, ...options }: SuiteOptions = {}): Workbench {
  const [code, open] = desk.window(options);
  let hasTraces = leavesTraces;

  before(open);

  afterEach(async function () {
    if (this.currentTest?.state === 'failed') {
      hasTraces = true;
      await code.savePicture(`failed ${this.currentTest.title}`);
    }
    await code.closeEditors();
  });

  after(() => (hasTraces || !code.page ? code.detach() : desk.keep(code)));
  return code;
}
