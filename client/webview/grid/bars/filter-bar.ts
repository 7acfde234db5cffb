import { failureOf } from '../../../../shared/channel';
import type { SortKey } from '../../../../shared/table';
import type { SqlPageRequests } from '../../../../shared/view-messages';
import { button, element, icon, iconButton } from '../../common/dom';
import { moveFocus } from '../../common/focus';
import { report, requester } from '../../common/host';
import { keyName } from '../../common/keys';
import { LatestTask } from '../../common/latest-task';
import type { Grid } from '../grid';
import { sortedColumn } from '../model/sort-keys';
import { completeNames } from './completion';
import { explanationLine } from './explanation';

const TYPING_MS = 350;
const SQL_OFFER = 'Query with SQL…';
const HELP = [
  'word or "two words": in any column',
  'city:osl contains, city=Oslo equals, city!=Oslo differs',
  'amount>=10, time<2020-03, email:/\\.org$/',
  'amount=10..20, city=Oslo,Lima, city=Os*',
  'a and b both, a or b either, -a not, ( ) groups',
  'has:problem, is:edited, leftout:amount',
].join('\n');

/** The filter box, the sort, and the buttons that open the rest. */
export class FilterBar {
  readonly node = element('div', { class: 'filter-bar' });
  private readonly input = element('input', {
    type: 'text',
    'aria-label': 'Filter',
    title: HELP,
    spellcheck: 'false',
  });
  private readonly mistake = element('div', { class: 'mistake', role: 'alert', hidden: true });
  private readonly sorts = element('div', { class: 'sorts' });
  private readonly clear = iconButton('clear-all', 'Clear Filter and Sort', () => this.apply('', true));
  private readonly refresh = iconButton('refresh', 'Filter and Sort Again', () => this.grid.run('refresh'));
  private readonly typing = new LatestTask(TYPING_MS);

  constructor(private readonly grid: Grid) {
    const { input } = this;
    const names = completeNames(input, () => grid.sheet.base.columns);
    const opens = (name: string, label: string, command: string): HTMLElement =>
      iconButton(name, label, () => grid.run(command));
    this.node.append(
      element(
        'div',
        { class: 'bar', role: 'toolbar', 'aria-label': 'Grid' },
        element('div', { class: 'box filter' }, icon('filter'), input, this.refresh, this.clear, names.node),
        this.sorts,
        element(
          'div',
          { class: 'tools' },
          opens('search', 'Find and Replace', 'find'),
          opens('checklist', 'Filter by Values', 'filterByValues'),
          opens('graph', 'Summarize Column', 'summarizeColumn'),
          opens('layout-sidebar-right', 'Toggle Record Pane', 'toggleRecord'),
          opens('export', 'Export', 'export'),
        ),
      ),
      this.mistake,
      explanationLine(grid),
    );
    input.addEventListener('input', () => {
      this.compare();
      // A condition that still lacks its value would only empty the grid.
      if (/[:=<>]$/.test(input.value)) this.typing.cancel();
      else this.typing.run(input.value, () => this.apply(input.value));
    });
    input.addEventListener('keydown', (event) => {
      if (event.isComposing) return;
      const name = keyName(event);
      if (name === 'enter') this.apply(input.value, false, true);
      else if (name === 'escape') this.leave();
      else if (name === 'arrowdown') grid.focus();
    });
    input.addEventListener('blur', () => grid.unfiltered && this.apply(input.value));
    grid.sheet.onDidShow(() => this.update());
    grid.commands.filter = () => {
      input.focus();
      input.select();
    };
    this.update();
    this.describe();
  }

  /** A filter with a mistake gives way to the one that is in force. */
  private leave(): void {
    if (!this.mistake.hidden) {
      this.typing.cancel();
      this.input.value = this.grid.sheet.view.query ?? '';
      this.complain('');
    }
    this.grid.focus();
  }

  private compare(): void {
    this.grid.unfiltered = this.input.value.trim() !== (this.grid.sheet.view.query ?? '');
  }

  /** A mistake is shown under the box; after Enter, the caret goes to it. */
  private apply(query: string, unsort = false, entered = false): void {
    const { sheet } = this.grid;
    this.typing.cancel();
    if (unsort) this.input.value = '';
    const same = !unsort && query.trim() === (sheet.view.query ?? '');
    (same ? Promise.resolve() : sheet.show({ query, sort: unsort ? undefined : sheet.view.sort })).then(
      () => {
        this.complain('');
        const isAnswered =
          entered && this.input.value === query && this.node.contains(document.activeElement);
        if (isAnswered || unsort) moveFocus(() => this.grid.focus());
      },
      (error) => {
        const { message, position } = failureOf(error);
        if (this.input.value !== query) return;
        this.complain(message);
        const at = (position ?? NaN) + query.length - query.trimStart().length;
        if (entered && at >= 0) this.input.setSelectionRange(at, at);
      },
    );
  }

  private complain(message: string): void {
    const statement = (): string | undefined => /^\s*(select|with)\s.*/is.exec(this.input.value)?.[0];
    const openSql = (): void => {
      const text = statement();
      this.leave();
      requester<SqlPageRequests>()('sql/query', { text }).catch(report);
    };
    const isSql = message !== '' && (statement() !== undefined || message.startsWith('A query has no'));
    const shown = `${message}${isSql ? ` ${SQL_OFFER}` : ''}`;
    // Leaving the box complains again, and a button that is replaced then would lose its click.
    if (this.mistake.textContent !== shown)
      this.mistake.replaceChildren(
        message,
        ...(isSql ? [' ', button({ class: 'link' }, openSql, SQL_OFFER)] : []),
      );
    this.mistake.hidden = !message;
    this.input.setAttribute('aria-invalid', String(Boolean(message)));
    this.grid.node.classList.toggle('unfiltered', Boolean(message));
    this.compare();
  }

  /** The example is one that works on these rows. */
  private describe(): void {
    const { base, cache } = this.grid.sheet;
    const cells = cache.get(0)?.cells ?? [];
    const examples = base.columns
      .slice(0, 50)
      .map((name, column) => `${name}=${String(cells[column] ?? '')}`);
    const text = examples.find((one) => /^\p{L}\w{0,19}=\p{L}{2,20}$/u.test(one));
    const number = examples
      .findLast((one) => /^\p{L}\w{0,19}=[1-9][\d.]{0,9}$/u.test(one))
      ?.replace('=', '>=');
    const changed =
      base.traits.includes('changes') && base.columns.findLast((name) => /^\p{L}\w*$/u.test(name));
    const example = changed ? `change=added OR changed:${changed}` : [text, number].filter(Boolean).join(' ');
    this.input.placeholder = example ? `Filter, such as ${example}` : 'Filter';
  }

  private update(): void {
    const { sheet } = this.grid;
    const { query = '', sort = [] } = sheet.view;
    if (document.activeElement !== this.input || !document.hasFocus()) {
      this.input.value = query;
      this.complain('');
    }
    this.compare();
    this.clear.hidden = !query && !sort.length;
    this.refresh.hidden = this.clear.hidden;
    this.sorts.replaceChildren(...sort.map((key) => this.chip(key)));
    if (sort.length && sheet.base.abilities.includes('rows'))
      this.sorts.append(button({ class: 'link' }, () => this.grid.run('applySort'), 'Apply Sort to File'));
  }

  private chip(key: SortKey): HTMLElement {
    const { grid } = this;
    const { view, base } = grid.sheet;
    const column = sortedColumn(key, base.columns);
    const name = grid.layout.label(column);
    const label = `Sorted by ${name}, ${key.reverse ? 'descending' : 'ascending'}`;
    const without = { ...view, sort: view.sort?.filter((other) => other !== key) };
    return element(
      'span',
      { class: 'chip' },
      button(
        { title: label, 'aria-label': label },
        () => grid.run('sortBy', column),
        icon(key.reverse ? 'arrow-down' : 'arrow-up'),
        name,
        key.as && ` (${key.as})`,
      ),
      iconButton('close', `Stop Sorting by ${name}`, () => {
        grid.run('show', without);
        grid.focus();
      }),
    );
  }
}
