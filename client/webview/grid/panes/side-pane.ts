import { failureOf } from '../../../../shared/channel';
import { button, element, iconButton } from '../../common/dom';
import type { RequestOptions } from '../../common/host';
import { LatestTask } from '../../common/latest-task';
import type { Grid } from '../grid';

export interface Pane {
  readonly title: string;
  readonly node: HTMLElement;
  /** Called while it is shown, whenever the rows or the cursor may have changed. */
  update(): void;
  /** Called when it is no longer shown. */
  rest?(): void;
  focus?(): void;
}

export interface SideState {
  pane?: string;
  width?: string;
}

const MIN_WIDTH = 180;
const MOVING_MS = 150;

/** The part of a pane that shows the answer to a long request, or why there is none. */
export class Answer {
  readonly node = element('div', { class: 'answer' });
  private readonly latest = new LatestTask(MOVING_MS);

  constructor(
    private readonly grid: Grid,
    private readonly label: string,
  ) {}

  /** Asks, unless the last question had the same `key` and the rows are as they were. */
  ask(key: unknown, work: (options: RequestOptions) => Promise<(Node | string)[]>): void {
    const { node, grid } = this;
    const started = this.latest.run([key, grid.sheet.base.revision], async (signal) => {
      try {
        node.replaceChildren(...(await grid.tasks.run(this.label, work, signal)));
      } catch (error) {
        if (signal.aborted) return;
        const { message, cancelled } = failureOf(error);
        const retry = (): void => {
          this.cancel();
          this.ask(key, work);
        };
        const again = button({ class: 'secondary' }, retry, 'Try Again');
        node.replaceChildren(element('p', {}, cancelled ? 'Cancelled.' : message), again);
      }
      node.ariaBusy = 'false';
    });
    if (started) node.ariaBusy = 'true';
  }

  cancel(): void {
    this.latest.cancel();
  }
}

/** The pane beside the grid, with a tab for each of its uses. */
export class SidePane {
  readonly node = element('aside', { class: 'side', hidden: true });
  private readonly body = element('div', { class: 'pane', role: 'tabpanel' });
  private readonly tabs: HTMLElement[];
  private current?: Pane;

  constructor(
    private readonly grid: Grid,
    private readonly panes: Pane[],
    saved: SideState = {},
  ) {
    this.tabs = panes.map((pane) => button({ role: 'tab' }, () => this.show(pane, false), pane.title));
    const tabs = element('div', { role: 'tablist', 'aria-label': 'Side pane' }, ...this.tabs);
    const close = iconButton('close', 'Close Pane', () => this.show(undefined));
    this.node.append(this.sash(), element('div', { class: 'tabs' }, tabs, close), this.body);
    this.node.style.width = saved.width ?? '';
    this.node.addEventListener(
      'keydown',
      ({ key, isComposing }) => key === 'Escape' && !isComposing && grid.focus(),
    );
    const update = (): void => this.current?.update();
    for (const source of [grid.sheet, grid.selection, grid.layout]) source.onDidChange(update);
    grid.sheet.onDidLoad(update);
    this.show(
      panes.find(({ title }) => title === saved.pane),
      false,
    );
  }

  get state(): SideState {
    return { pane: this.current?.title, width: this.node.style.width };
  }

  toggle(pane: Pane): void {
    this.show(this.current === pane ? undefined : pane, false);
  }

  show(pane: Pane | undefined, focus = true): void {
    if (!pane && this.node.contains(document.activeElement)) this.grid.focus();
    if (pane !== this.current) {
      this.current?.rest?.();
      this.current = pane;
      this.body.replaceChildren(pane?.node ?? '');
    }
    this.node.hidden = !pane;
    this.body.ariaLabel = pane?.title ?? null;
    for (const [at, tab] of this.tabs.entries()) tab.ariaSelected = String(this.panes[at] === pane);
    pane?.update();
    if (focus) pane?.focus?.();
  }

  private sash(): HTMLElement {
    const sash = element('div', { class: 'sash' });
    sash.addEventListener('pointerdown', ({ pointerId }) => sash.setPointerCapture(pointerId));
    sash.addEventListener('pointermove', ({ pointerId, clientX }) => {
      if (sash.hasPointerCapture(pointerId))
        this.node.style.width = `${Math.max(MIN_WIDTH, innerWidth - clientX)}px`;
    });
    return sash;
  }
}
