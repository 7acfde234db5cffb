import { failureOf } from '../../../../shared/channel';
import type { Search } from '../../../../shared/table';
import { counted, element, iconButton } from '../../common/dom';
import { report, request } from '../../common/host';
import { LatestTask } from '../../common/latest-task';
import type { Grid } from '../grid';

const TYPING_MS = 150;

function toggle(name: string, label: string, changed: () => void): HTMLElement {
  const made = iconButton(name, label, () => {
    made.ariaPressed = String(made.ariaPressed !== 'true');
    changed();
  });
  made.ariaPressed = 'false';
  return made;
}

/** Find and replace, in all the rows of the view. */
export class FindBar {
  readonly node = element('div', { class: 'bar find-bar', role: 'search', hidden: true });
  private readonly text = element('input', {
    type: 'text',
    placeholder: 'Find',
    'aria-label': 'Find',
    spellcheck: 'false',
  });
  private readonly replacement = element('input', {
    type: 'text',
    placeholder: 'Replace',
    'aria-label': 'Replace',
    spellcheck: 'false',
  });
  private readonly result = element('span', { class: 'result', role: 'status' });
  private readonly replacing: HTMLElement;
  private readonly options = {
    matchCase: toggle('case-sensitive', 'Match Case', () => this.typed()),
    wholeCell: toggle('whole-word', 'Match Whole Cell', () => this.typed()),
    regex: toggle('regex', 'Use Regular Expression', () => this.typed()),
    inColumn: toggle('split-horizontal', 'Find in This Column', () => this.typed()),
  };
  private readonly typing = new LatestTask(TYPING_MS);
  private readonly counting = new LatestTask(2 * TYPING_MS);
  /** Steps go one after another, so that each Enter moves one match on. */
  private steps: Promise<unknown> = Promise.resolve();
  /** Counting waits for this, so that the first match has the server to itself. */
  private seeking: Promise<unknown> = Promise.resolve();
  private replaced = '';

  constructor(private readonly grid: Grid) {
    const { text, replacement } = this;
    this.replacing = element(
      'div',
      { class: 'group' },
      element('div', { class: 'box' }, replacement),
      iconButton('replace', 'Replace', () => this.queue(() => this.replace(false))),
      iconButton('replace-all', 'Replace All', () => this.queue(() => this.replace(true))),
    );
    this.node.append(
      element(
        'div',
        { class: 'group' },
        element('div', { class: 'box' }, text, ...Object.values(this.options)),
        iconButton('arrow-up', 'Previous Match', () => this.step(true)),
        iconButton('arrow-down', 'Next Match', () => this.step(false)),
      ),
      this.replacing,
      this.result,
      iconButton('close', 'Close', () => this.close()),
    );
    text.addEventListener('input', () => this.typed());
    this.node.addEventListener('keydown', ({ key, target, shiftKey, ctrlKey, metaKey, isComposing }) => {
      if (key === 'Escape' && !isComposing) this.close();
      if (key !== 'Enter' || isComposing) return;
      if (target === text) this.step(shiftKey);
      else if (target === replacement) this.queue(() => this.replace(ctrlKey || metaKey));
    });
    grid.sheet.onDidChange(() => this.count());
    grid.selection.onDidChange(() => this.count());
    Object.assign(grid.commands, {
      find: () => this.open(text),
      replace: () => this.open(text.value && grid.sheet.can('cells') ? replacement : text),
      findNext: () => (text.value ? this.step(false) : this.open(text)),
      findPrevious: () => (text.value ? this.step(true) : this.open(text)),
    });
  }

  close(): void {
    this.grid.focus();
    this.node.hidden = true;
    this.typing.cancel();
    this.counting.cancel();
    this.grid.painter.highlight();
  }

  private open(input?: HTMLInputElement): void {
    this.node.hidden = false;
    this.replacing.hidden = !this.grid.sheet.can('cells');
    input?.focus();
    input?.select();
    this.count();
  }

  private get searching(): { id: number; search: Search; columns?: number[] } {
    const { grid, options } = this;
    const on = (name: keyof typeof options): boolean => options[name].ariaPressed === 'true';
    const search = {
      text: this.text.value,
      matchCase: on('matchCase'),
      wholeCell: on('wholeCell'),
      regex: on('regex'),
    };
    return { id: grid.sheet.id, search, columns: on('inColumn') ? [grid.column] : grid.layout.restricted };
  }

  private say(text: string, failed = false): void {
    this.result.textContent = text;
    this.result.title = text;
    this.result.classList.toggle('failed', failed);
  }

  private readonly fail = (error: unknown): void => {
    const { message, cancelled, code } = failureOf(error);
    if (!cancelled && String(code) !== 'superseded') this.say(message, true);
  };

  private queue(work: () => Promise<void>): void {
    this.typing.cancel();
    this.steps = this.steps.then(work).catch(this.fail);
    this.seeking = this.steps;
  }

  private typed(): void {
    this.replaced = '';
    this.count();
    this.typing.run(this.searching, (signal) => {
      this.seeking = this.find(false, true, signal).catch(this.fail);
    });
  }

  private step(backward: boolean): void {
    this.open();
    this.queue(() => this.find(backward));
  }

  private async find(backward: boolean, here = false, signal?: AbortSignal): Promise<void> {
    const { grid, searching } = this;
    if (!searching.search.text) return;
    await grid.sheet.settled();
    const from = { row: grid.selection.active.row, column: grid.column - Number(here) };
    const found = await grid.tasks.run(
      'Searching',
      (options) => request('ties/find', { ...searching, from, backward }, options),
      signal,
    );
    if (!found || searching.id !== grid.sheet.id) return;
    await grid.sheet.reach(found.row);
    grid.goTo({ row: found.row, column: grid.layout.placeOf(found.column) });
  }

  private async replace(all: boolean): Promise<void> {
    const { grid, searching } = this;
    if (!searching.search.text) return;
    const one = all ? {} : { rows: { row: grid.selection.active.row, count: 1 }, columns: [grid.column] };
    const params = { ...searching, ...one, replacement: this.replacement.value };
    try {
      if (all) grid.checkFilter();
      else grid.checkSelection();
      const cells = await grid.tasks.run('Replacing', (options) => grid.sheet.replace(params, options));
      this.replaced = all ? `Replaced in ${counted(cells, 'cell')}. ` : '';
    } catch (error) {
      return report(error);
    }
    this.counting.cancel();
    this.count();
    if (!all) await this.find(false);
  }

  private count(): void {
    if (this.node.hidden) return;
    const { grid, searching } = this;
    const started = this.counting.run([searching, grid.sheet.shown.revision], async (signal) => {
      await this.seeking;
      if (!searching.search.text) return;
      grid.tasks
        .run('Counting matches', (options) => request('ties/count', searching, options), signal)
        .then(({ cells }) => {
          this.say(
            this.replaced + (cells ? counted(cells, 'matching cell') : 'No results'),
            !cells && !this.replaced,
          );
          this.replaced = '';
        }, this.fail);
    });
    if (!started) return;
    this.say(this.replaced);
    this.highlight(searching.search, searching.columns);
  }

  /** A pattern is left to the server, where none can hang. */
  private highlight({ text, matchCase, wholeCell, regex }: Search, columns?: number[]): void {
    const { painter, sheet } = this.grid;
    if (!text || regex) return painter.highlight();
    const fold = (value: string): string => (matchCase ? value : value.toLowerCase());
    const wanted = fold(text);
    const fits = (value: unknown): boolean =>
      wholeCell ? fold(String(value)) === wanted : fold(String(value)).includes(wanted);
    painter.highlight(
      (row, column) =>
        (columns?.includes(column) ?? true) && [sheet.cell(row, column) ?? []].flat().some(fits),
    );
  }
}
