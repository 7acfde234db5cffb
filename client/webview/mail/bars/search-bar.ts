import { failureOf } from '../../../../shared/channel';
import type { MailOrder } from '../../../../shared/mail-requests';
import { element, icon, iconButton } from '../../common/dom';
import { moveFocus } from '../../common/focus';
import { report } from '../../common/host';
import { keyName } from '../../common/keys';
import { LatestTask } from '../../common/latest-task';
import type { Commands } from '../commands';
import { ALSO_ATTACHMENTS, type Listing, type Mailbox, narrowed } from '../model/mailbox';

const TYPING_MS = 350;
const HELP = [
  'word or "two words": in the header or the text',
  'from: to: with: subject: body: in: label: filename: header:',
  'content:word: inside attachments',
  'is:unread is:flagged is:deleted has:attachment',
  'after:2024/03/31 before:2025 older_than:1y larger:5M',
  'a b both, a OR b or {a b} either, -a not, from:(a OR b), /pattern/',
].join('\n');

const FILTERS = [
  ['mail', 'Only Unread', 'is:unread'],
  ['star-empty', 'Only Flagged', 'is:flagged'],
  ['attach', 'Only With Attachments', 'has:attachment'],
  ['file-text', 'Search Inside Attachments', ALSO_ATTACHMENTS],
];

const ORDERS: [label: string, by: MailOrder, ascending: boolean][] = [
  ['Newest first', 'date', false],
  ['Oldest first', 'date', true],
  ['Sender, A to Z', 'from', true],
  ['Sender, Z to A', 'from', false],
  ['Subject, A to Z', 'subject', true],
  ['Subject, Z to A', 'subject', false],
  ['Largest first', 'size', false],
  ['Smallest first', 'size', true],
];

/** The search box with its quick filters, the order, and the switch for threads. */
export class SearchBar {
  readonly node = element('div', { class: 'search-bar' });
  private readonly input = element('input', {
    type: 'text',
    'aria-label': 'Search mail',
    placeholder: 'Search, such as: invoice from:ann larger:5M',
    title: HELP,
    spellcheck: 'false',
  });
  private readonly mistake = element('div', { class: 'mistake', role: 'alert', hidden: true });
  private readonly clear = iconButton('close', 'Clear Search', () => this.search('', true));
  private readonly filters = FILTERS.map(([name, label, term]) =>
    iconButton(name, label, () => this.toggle(term)),
  );
  private readonly order = element(
    'select',
    { 'aria-label': 'Order' },
    ...ORDERS.map(([label]) => element('option', {}, label)),
  );
  private readonly threads: HTMLElement;
  private readonly once = iconButton('copy', 'Show Each Message Once', () => {
    this.mailbox.show({ once: !this.mailbox.listing.once }).catch(report);
  });
  private readonly typing = new LatestTask(TYPING_MS);
  private shown?: Listing;
  /** The query that the box itself last asked for. */
  private typed?: string;

  constructor(
    private readonly mailbox: Mailbox,
    commands: Commands,
    private readonly leave: () => void,
    overviewSwitch: HTMLElement,
  ) {
    const { input, order } = this;
    this.threads = iconButton('list-tree', 'Show Threads', () => commands.toggleThreads());
    this.node.append(
      element(
        'div',
        { class: 'bar', role: 'search' },
        element('div', { class: 'box filter' }, icon('search'), input, this.clear, ...this.filters),
        element(
          'div',
          { class: 'tools' },
          order,
          this.threads,
          this.once,
          overviewSwitch,
          iconButton('export', 'Export Listed Messages', () => commands.actOnList('export')),
        ),
      ),
      this.mistake,
    );
    input.addEventListener('input', () => {
      this.compare();
      this.typing.run(input.value, () => this.search(input.value));
    });
    input.addEventListener('keydown', (event) => {
      if (event.isComposing) return;
      const name = keyName(event);
      if (name === 'enter') this.search(input.value, true);
      else if (name === 'escape') this.search('', true);
      else if (name === 'arrowdown') leave();
    });
    input.addEventListener('blur', () => mailbox.unsearched && this.search(input.value));
    order.addEventListener('change', () => {
      const [, by, ascending] = ORDERS[order.selectedIndex];
      mailbox.show({ by, ascending }).catch(report);
    });
    mailbox.onDidChange(() => this.update());
    this.update();
  }

  focus(): void {
    this.input.focus();
    this.input.select();
  }

  /** A mistake is shown under the box. Once `entered`, the caret goes to it, or else the focus to the list. */
  search(text: string, entered = false): void {
    const { mailbox, input } = this;
    const query = text.trim();
    this.typed = query;
    this.typing.cancel();
    if (input.value !== text) input.value = text;
    this.compare();
    const done = query === mailbox.listing.query && !mailbox.counts.partial;
    (done ? Promise.resolve() : mailbox.show({ query })).then(
      () => {
        this.showMistake('');
        if (entered && input.value === text) moveFocus(() => this.leave());
      },
      (error) => {
        const { message, position } = failureOf(error);
        if (input.value !== text) return;
        this.showMistake(message);
        const at = (position ?? NaN) + text.indexOf(query);
        if (entered && at >= 0) input.setSelectionRange(at, at);
      },
    );
  }

  private toggle(term: string): void {
    const words = this.input.value.trim().split(' ');
    const others = words.filter((word) => word !== term).join(' ');
    this.search(words.includes(term) ? others : narrowed(others, term));
  }

  private showMistake(message: string): void {
    this.mistake.textContent = message;
    this.mistake.hidden = !message;
    this.input.ariaInvalid = String(Boolean(message));
    document.documentElement.classList.toggle('unsearched', Boolean(message));
    this.compare();
  }

  private compare(): void {
    this.mailbox.unsearched = this.input.value.trim() !== this.mailbox.listing.query.trim();
  }

  private update(): void {
    const { listing } = this.mailbox;
    if (listing === this.shown) return;
    if (listing.query !== this.shown?.query && listing.query !== this.typed) {
      this.input.value = listing.query;
      this.typed = undefined;
      this.showMistake('');
    }
    this.shown = listing;
    this.compare();
    this.clear.hidden = !listing.query;
    for (const [at, filter] of this.filters.entries())
      filter.ariaPressed = String(listing.query.split(' ').includes(FILTERS[at][2]));
    this.order.selectedIndex = ORDERS.findIndex(
      ([, by, up]) => by === listing.by && up === listing.ascending,
    );
    this.threads.ariaPressed = String(listing.threads);
    this.once.ariaPressed = String(listing.once);
    this.once.hidden = !this.mailbox.hasFolders;
  }
}
