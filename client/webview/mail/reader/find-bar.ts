import { element, iconButton } from '../../common/dom';
import { report } from '../../common/host';
import { keyName } from '../../common/keys';
import { LatestTask } from '../../common/latest-task';
import { highlight, MAX_FOUND, rangesIn, reveal } from './found-text';

const TYPING_MS = 150;

/** Finds text in the open message or conversation. While its box is empty, it steps through the hits of the search. */
export class FindBar {
  readonly node: HTMLElement;
  private readonly input = element('input', {
    type: 'text',
    'aria-label': 'Find in message',
    placeholder: 'Find',
    spellcheck: 'false',
  });
  private readonly count = element('span', { class: 'about', role: 'status' });
  private readonly finding = new LatestTask(TYPING_MS);
  private ranges: Range[] = [];
  private current = 0;
  private isWhole = true;

  constructor(
    private readonly page: HTMLElement,
    /** Puts all that holds a text on the page, and gives false if it could not. */
    private readonly showHolding: (text: string) => Promise<boolean>,
    private readonly leave: () => void,
  ) {
    this.node = element(
      'div',
      { class: 'bar find', hidden: true },
      element('div', { class: 'box' }, this.input),
      this.count,
      iconButton('arrow-up', 'Previous Match (Shift+Enter)', () => this.step(-1)),
      iconButton('arrow-down', 'Next Match (Enter)', () => this.step(1)),
      iconButton('close', 'Close (Escape)', () => this.close()),
    );
    this.input.addEventListener('input', () => this.refresh());
    this.node.addEventListener('keydown', (event) => {
      const name = keyName(event);
      if (name === 'escape') this.close();
      else if (/^(shift\+)?enter$/.test(name) && event.target === this.input && !event.isComposing)
        this.step(event.shiftKey ? -1 : 1);
      else return;
      event.stopPropagation();
    });
  }

  open(): void {
    this.node.hidden = false;
    this.input.focus();
    this.input.select();
    this.refresh();
  }

  /** Finds again, as the text or the page has changed. */
  refresh(): void {
    this.finding.cancel();
    if (!this.node.hidden) this.finding.run(this.input.value, (signal) => this.find(signal).catch(report));
  }

  private close(): void {
    this.node.hidden = true;
    this.finding.cancel();
    highlight(this.page, []);
    this.leave();
  }

  private async find(signal: AbortSignal): Promise<void> {
    const text = this.input.value.trim();
    const isWhole = text === '' || (await this.showHolding(text));
    if (signal.aborted) return;
    this.isWhole = isWhole;
    this.ranges = rangesIn(this.page, text);
    this.current = 0;
    this.step(0);
  }

  private step(by: number): void {
    const { ranges } = this;
    this.current = ranges.length ? (this.current + by + ranges.length) % ranges.length : 0;
    const range = ranges.at(this.current);
    const isCut = !this.isWhole || ranges.length >= MAX_FOUND;
    const none = this.input.value.trim() ? 'No results' : '';
    this.count.textContent = range ? `${this.current + 1} of ${ranges.length}${isCut ? '+' : ''}` : none;
    highlight(this.page, ranges, range);
    if (range) reveal(range);
  }
}
