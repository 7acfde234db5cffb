import { type ReadingOption, SEPARATORS } from '../../../../shared/grid-messages';
import { button, counted, element, icon, iconButton } from '../../common/dom';
import { reporting, request } from '../../common/host';
import { LatestTask } from '../../common/latest-task';
import { ask } from '../asking';
import { caveatsOf } from '../caveats';
import { figuresOf } from '../figures';
import type { Grid } from '../grid';
import { areasOf } from '../model/selection';
import type { Task } from '../model/tasks';
import { problemsOf } from '../panes/problems-pane';

const SELECTING_MS = 120;

function setText(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** The size of the table, progress, the figures of the selection, and how the file is read. */
export class Footer {
  readonly node = element('div', { class: 'footer' });
  private readonly size = element('span', { class: 'size' });
  private readonly notices = element('span', { class: 'group' });
  private readonly label = element('span');
  private readonly progress = element('progress');
  private readonly cancel = iconButton('debug-stop', 'Cancel', () => this.task?.cancel?.());
  private readonly working = element('span', { class: 'group task' }, this.label, this.progress, this.cancel);
  private readonly stats = element('span', { class: 'group stats', role: 'status' });
  private readonly reading = element('span', { class: 'group' });
  private readonly summing = new LatestTask(SELECTING_MS);
  private drawn = '';

  /** `chosen` is missing where the reading is not the user's to change. */
  constructor(
    private readonly grid: Grid,
    private readonly chosen: Record<string, unknown> | undefined,
  ) {
    this.node.append(this.size, this.notices, this.working, this.stats, this.reading);
    for (const source of [grid.sheet, grid.layout, grid.tasks, grid.selection])
      source.onDidChange(() => this.update());
    this.update();
  }

  /** What is running: a request, or the server's own work on the rows. */
  get task(): Task | undefined {
    const { sheet, tasks } = this.grid;
    const { shown, base, view } = sheet;
    if (tasks.current?.cancel && (shown.complete || shown.endless)) return tasks.current;
    if (shown.complete || shown.endless || shown.error) return undefined;
    const cancel = tasks.current?.cancel;
    if (shown.id === base.id) return { label: 'Reading', fraction: shown.progress, cancel };
    return {
      label: view.sort ? 'Sorting' : 'Filtering',
      fraction: shown.progress,
      cancel: cancel ?? (() => this.grid.run('show', sheet.finished === view ? {} : sheet.finished)),
    };
  }

  private update(): void {
    const { sheet, layout } = this.grid;
    const { shown, base, view } = sheet;
    const all = base.complete ? counted(base.size, 'row') : `${base.size.toLocaleString()}+ rows`;
    const rows = view.query ? `${shown.size.toLocaleString()}${shown.complete ? '' : '+'} of ${all}` : all;
    setText(this.size, `${rows}, ${counted(sheet.width, 'column')}`);

    const { task } = this;
    this.working.hidden = !task;
    this.cancel.hidden = !task?.cancel;
    this.progress.ariaLabel = task?.label ?? '';
    setText(this.label, task?.label ?? '');
    if (task?.fraction === undefined) this.progress.removeAttribute('value');
    else this.progress.value = task.fraction;

    const problems = problemsOf(this.grid).length;
    const state = JSON.stringify([problems, layout.hiddenCount, base.options, base.abilities]);
    if (state !== this.drawn) this.drawButtons(problems);
    this.drawn = state;
    this.sum();
  }

  private drawButtons(problems: number): void {
    const { grid, chosen } = this;
    const { options, abilities, readOnly } = grid.sheet.base;
    const { hiddenCount } = grid.layout;
    const notices = [
      problems &&
        button(
          { class: 'problems', title: 'Show Problems' },
          () => grid.run('showProblems'),
          icon('warning'),
          counted(problems, 'problem'),
        ),
      hiddenCount &&
        button(
          { title: 'Choose Columns' },
          () => grid.run('chooseColumns'),
          icon('eye-closed'),
          `${hiddenCount} hidden`,
        ),
      !abilities.length && element('span', { class: 'group', title: readOnly }, icon('lock'), 'Read-only'),
    ];
    this.notices.replaceChildren(...notices.filter((notice) => typeof notice === 'object'));

    const { separator, encoding, header, skip, skipBelow } = options;
    const above = skip ? ` after ${counted(Number(skip), 'line')}` : '';
    const below = skipBelow ? `, ${counted(Number(skipBelow), 'line')} hidden below` : '';
    const texts: Record<ReadingOption, string | false> = {
      separator: typeof separator === 'string' && (SEPARATORS[separator] ?? `Separator ${separator}`),
      encoding: typeof encoding === 'string' && encoding.toUpperCase(),
      header: header !== undefined && (header === true ? 'Header' : 'No header') + above + below,
    };
    const items = (Object.keys(texts) as ReadingOption[]).flatMap((option) => {
      const text = texts[option];
      if (!text || !chosen) return text ? element('span', {}, text) : [];
      const title = `Change the ${option} (${option in chosen ? 'chosen by you' : 'detected'})`;
      return button(
        { title },
        reporting(() => ask('grid/reading', { option })),
        text,
      );
    });
    // Unicode shows itself by its bytes, but a code page can only be told by how its words look.
    if (chosen && typeof encoding === 'string' && !('encoding' in chosen) && !encoding.startsWith('utf-')) {
      const title = 'The encoding is a guess. Click to see how the others read this file.';
      const choose = reporting(() => ask('grid/reading', { option: 'encoding' }));
      items.splice(texts.separator ? 2 : 1, 0, button({ class: 'guess', title }, choose, '(a guess)'));
    }
    const { sheet, sheets } = options as { sheet?: string; sheets?: string[] };
    if (chosen && sheet && sheets)
      items.push(
        button(
          { title: 'Choose another sheet' },
          reporting(() => ask('grid/sheet', { sheets })),
          `Sheet: ${sheet}`,
        ),
      );
    this.reading.replaceChildren(...items);
  }

  private sum(): void {
    const { sheet, selection, layout, tasks } = this.grid;
    const { id, revision, size, complete, endless } = sheet.shown;
    const waiting = !complete && !endless && selection.boxes.some(({ bottom }) => bottom >= size);
    const areas = selection.single || waiting ? [] : areasOf(selection.boxes, size, layout.columns);
    const started = this.summing.run([id, revision, areas], async (signal) => {
      if (!areas.length) return;
      // A failure here is one of the rows, which the grid already shows.
      const stats = await tasks
        .run(
          'Adding up',
          async (options) => {
            const result = await request('ties/stats', { id, areas }, options);
            options.signal?.throwIfAborted();
            return result;
          },
          signal,
        )
        .catch(() => undefined);
      if (!stats) return;
      const figures = [['Count', stats.count.toLocaleString()], ...figuresOf(stats)];
      const columns = [...new Set(areas.flatMap((area) => area.columns))];
      const summarize = (): void => this.grid.run('summarizeColumn');
      const title = stats.notes?.join('\n');
      this.stats.replaceChildren(
        ...caveatsOf(this.grid, stats, columns),
        title ? button({ class: 'caveat', title }, summarize, icon('question'), 'Reading assumed') : '',
        ...figures.map(([name, value]) => element('span', {}, `${name}: ${value} `)),
      );
    });
    if (started) this.stats.replaceChildren();
  }
}
