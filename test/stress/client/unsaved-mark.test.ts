import fc from 'fast-check';
import { HeadlessTabs } from '../../support/headless-tabs';
import { useServer } from '../../support/server';
import { EDIT_AFTER_UNDO, runTabTrial, type TabAction, tabActions } from '../../support/tab-trial';
import { trials } from '../../support/trials';

describe('the documents of a file and of its GroupBy', () => {
  const server = useServer();

  async function trial(actions: TabAction[]): Promise<void> {
    const tabs = new HeadlessTabs(server());
    await runTabTrial(tabs, actions);
    await tabs.end();
  }

  it('mark an edit that follows the undo of a saved one', () => trial(EDIT_AFTER_UNDO));

  it("take an undo after a revert that has left VS Code's count past its last edit", () =>
    trial(
      ['edit', 'edit', 'save', 'undo', 'undo', 'edit', 'revert', 'undo'].map((action) => [action, 'file', 0]),
    ));

  it('have true marks and the right rows after any actions', () =>
    fc.assert(
      fc.asyncProperty(tabActions(25), trial),
      trials({
        seed: 1,
        numRuns: 60,
        endOnFailure: true,
      }),
    ));
});
