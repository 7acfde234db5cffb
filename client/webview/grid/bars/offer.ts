import { button, element, icon, iconButton } from '../../common/dom';
import { reporting } from '../../common/host';
import { ask } from '../asking';
import type { Sheet } from '../model/sheet';

/** The line that offers to make the last edit in another way. It goes with the next change. */
export class Offer {
  readonly node = element('div', { class: 'banner informing', role: 'status' });
  private state?: string;

  constructor(
    private readonly sheet: Sheet,
    private readonly returnFocus: () => void,
  ) {
    this.node.hidden = true;
    sheet.onDidChange(() => {
      if (this.state !== this.currentState) this.node.hidden = true;
    });
  }

  private get currentState(): string {
    const { base, id } = this.sheet;
    return `${id} ${base.revision}`;
  }

  /** `instead` runs once the edit is undone. */
  show(text: string, label: string, instead: () => Promise<void>): void {
    const accept = async (): Promise<void> => {
      this.close();
      await this.undo();
      await instead();
    };
    this.state = this.currentState;
    this.node.replaceChildren(
      icon('info'),
      element('p', {}, text),
      button({ class: 'secondary' }, reporting(accept), label),
      iconButton('close', 'Dismiss', () => this.close()),
    );
    this.node.hidden = false;
  }

  private close(): void {
    this.node.hidden = true;
    this.returnFocus();
  }

  /** VS Code does not say when an undo has been made, so this waits for its change. */
  private async undo(): Promise<void> {
    const before = this.currentState;
    await ask('grid/run', { command: 'undo' });
    await new Promise<void>((resolve) => {
      const check = (): void => {
        if (this.currentState === before) return;
        listener.dispose();
        resolve();
      };
      const listener = this.sheet.onDidChange(check);
      check();
    });
  }
}
