import { Desk, type WindowOptions } from './window';
import type { Workbench } from './workbench';

/** It serves every file that this process runs, and ends with the process. */
const desk = new Desk();

/**
 * Call it in a `describe`. Its tests share one window on a scratch workspace, in a VS Code that has only
 * the VSIX installed. After each test the editors are closed, and a failure leaves a screenshot.
 */
export function useVsCode(options: WindowOptions = {}): Workbench {
  const [code, open] = desk.window(options);

  before(function () {
    this.timeout(900_000); // The first run installs VS Code.
    return open();
  });

  afterEach(async function () {
    if (this.currentTest?.state === 'failed') await code.screenshot(`failed ${this.currentTest.title}`);
    await code.closeEditors();
  });

  after(() => code.detach());
  return code;
}
