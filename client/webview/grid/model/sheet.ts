import { Emitter, ResponseError } from 'vscode-jsonrpc';
import type { View } from '../../../../shared/editor-messages';
import type { Params, Result } from '../../../../shared/protocol';
import type { Ability, Cell, Edit, TieInfo } from '../../../../shared/table';
import { listen, request, type RequestOptions } from '../../common/host';
import { RowCache } from '../../common/row-cache';

interface Typed {
  row: number;
  column: number;
  value: Cell;
}

/** These leave every row where it is. */
const CELL_EDITS: Edit['op'][] = ['store', 'fill'];

function valuesOf(edit: Edit): Cell[] {
  if (edit.op === 'store') return [edit.value];
  if (edit.op === 'fill') return edit.values;
  if (edit.op === 'splice') return edit.rows.flat();
  return 'name' in edit ? [edit.name] : [];
}

/**
 * The rows that the grid shows: those of the editor's tie, or of a selection of it. Every row number in the page
 * counts as of `shown.revision`. A state in which something else has moved rows waits in `ahead`, until the
 * selection can move with them.
 */
export class Sheet {
  /** The selection if there is a view, else the tie itself. */
  shown: TieInfo;
  /** The newest state of what is shown, while it has yet to be taken. */
  ahead?: TieInfo;
  view: View = {};
  /** The last view whose rows were all found, to go back to when the next is cancelled. */
  finished: View = {};
  /** Why rows could not be fetched. */
  failure?: string;
  readonly cache: RowCache;
  /** Sees the values of each step before they are sent, and throws to stop it. */
  beforeStoring?: (values: Cell[]) => Promise<void>;

  private readonly changed = new Emitter<void>();
  private readonly loaded = new Emitter<void>();
  private readonly swapping = new Emitter<void>();
  private readonly swapped = new Emitter<void>();
  private readonly outrun = new Emitter<void>();
  private readonly strayed = new Emitter<void>();
  private readonly resized = new Emitter<void>();
  readonly onDidChange = this.changed.event;
  /** Cells are to be drawn again. */
  readonly onDidLoad = this.loaded.event;
  /** Row numbers are about to mean other rows. */
  readonly onWillShow = this.swapping.event;
  readonly onDidShow = this.swapped.event;
  /** The number of rows is not what the page's own edits led it to expect. */
  readonly onDidResize = this.resized.event;
  /** There is a state in `ahead`. */
  readonly onDidFallBehind = this.outrun.event;
  /** The page's row numbers no longer say which rows were meant. */
  readonly onDidLoseRows = this.strayed.event;

  /** What was typed and has not yet come back from the server. */
  private typed: Typed[] = [];
  /** The number of rows once the edits that are on their way have added theirs. */
  private expected = 0;
  private widest = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private queued = 0;
  private views = 0;
  /** An edit is with the server, so it is not yet known who has moved rows. */
  private sending = false;
  /** How often the row numbers have lost their meaning. */
  private losses = 0;

  constructor(public base: TieInfo) {
    this.shown = base;
    this.cache = new RowCache({
      fetch: async (id, start, count) => {
        const { revision } = this.shown;
        const result = await request('ties/fetch', { id, start, count, revision, marks: true });
        this.widest = Math.max(this.widest, ...result.rows.map(({ length }) => length));
        this.failure = undefined;
        return result;
      },
      loaded: () => this.loaded.fire(),
      failed: (error) => {
        this.failure = (error as Error).message;
        this.changed.fire();
      },
    });
    this.cache.update(base);
    listen('ties/changed', (info) => this.hear(info));
  }

  get id(): number {
    return this.shown.id;
  }

  get size(): number {
    return this.typed.reduce(
      (size, { row }) => Math.max(size, row + 1),
      Math.max(this.shown.size, this.expected),
    );
  }

  /** With the cells that some rows have past the last name. */
  get width(): number {
    return Math.max(this.base.columns.length, this.widest);
  }

  /** Whether an empty row stands after the last, to type a new one into. */
  get growable(): boolean {
    return (
      this.can('rows') && this.can('cells') && this.shown.complete && !this.shown.error && this.width > 0
    );
  }

  /** The rows that the cursor can be in. */
  get length(): number {
    return this.size + Number(this.growable);
  }

  get busy(): boolean {
    return this.queued > 0;
  }

  /** Whether any cell may hold several values. */
  get multiValued(): boolean {
    return this.base.traits.includes('severalValues');
  }

  can(ability: Ability): boolean {
    return (ability === 'columns' ? this.base : this.shown).abilities.includes(ability);
  }

  /** Throws unless the tie lets one change this. */
  need(ability: Ability): void {
    if (this.can(ability)) return;
    const { readOnly, abilities } = this.base;
    throw new Error(
      readOnly ?? (abilities.length ? `The ${ability} of this tie are fixed.` : 'This tie is read-only.'),
    );
  }

  isTyped(row: number, column: number): boolean {
    return this.typed.some((one) => one.row === row && one.column === column);
  }

  /** Undefined while its row is being fetched. */
  cell(row: number, column: number): Cell | undefined {
    const typed = this.typed.findLast((one) => one.row === row && one.column === column);
    if (typed) return typed.value;
    if (row >= this.shown.size) return null;
    const cached = this.cache.get(row);
    return cached && (cached.cells[column] ?? null);
  }

  /** As `cell`, but undefined too while what is drawn there may be another row's. */
  certainCell(row: number, column: number): Cell | undefined {
    if (this.cache.isDisplaced(row) && !this.isTyped(row, column)) return undefined;
    return this.cell(row, column);
  }

  /** A row as it is once the edits so far are made. */
  async fetchRow(row: number): Promise<Cell[]> {
    await this.settled();
    return this.readRow(row);
  }

  /** A row as it is now, for an edit whose turn has come. */
  async readRow(row: number): Promise<Cell[]> {
    const { id, revision } = this.shown;
    return (await request('ties/fetch', { id, revision, start: row, count: 1 })).rows[0] ?? [];
  }

  blankRow(): Cell[] {
    return Array<Cell>(this.base.columns.length).fill(null);
  }

  /** Ends when every edit so far has been made or refused. */
  async settled(): Promise<void> {
    while (this.queued) await this.queue;
  }

  /** Waits until the number of rows is final. */
  async complete({ id, complete, endless }: TieInfo, options?: RequestOptions): Promise<void> {
    if (!complete && !endless) this.hear(await request('ties/info', { id, wait: true }, options));
  }

  /** Waits until a row is known, or known not to exist. */
  async reach(row: number, options?: RequestOptions): Promise<void> {
    const { id } = this;
    if (row < this.shown.size) return;
    await request('ties/fetch', { id, start: row, count: 1 }, options);
    this.hear(await request('ties/info', { id }));
    if (row >= this.shown.size) await this.complete(this.shown, options);
  }

  /** Makes edits as one undo step, after those before them. `plan` is asked when their turn has come. */
  edit(label: string, plan: () => Edit[] | Promise<Edit[]>, id = this.id): Promise<void> {
    const { losses } = this;
    return this.whileBusy(async () => {
      const edits = await plan();
      if (!edits.length) return;
      await this.beforeStoring?.(edits.flatMap(valuesOf));
      if (losses !== this.losses)
        throw new ResponseError(0, 'The rows have just moved, so nothing was done.', { code: 'moved' });
      const { revision } = id === this.id ? this.shown : this.base;
      const movesRows = edits.some(({ op }) => !CELL_EDITS.includes(op));
      await this.send(id, movesRows, () => request('ties/edit', { id, edits, label, revision }));
    });
  }

  /** Replaces text as one undo step, after the edits before it. It gives the number of changed cells. */
  async replace(params: Params<'ties/replace'>, options: RequestOptions): Promise<number> {
    let cells = 0;
    await this.beforeStoring?.([params.replacement]);
    await this.whileBusy(() =>
      this.send(params.id, false, async () => {
        const made = await request('ties/replace', { ...params, revision: this.shown.revision }, options);
        cells = made.cells;
        return made.tie;
      }),
    );
    return cells;
  }

  /** Has the server make a step that it works out itself, after the edits before it. */
  make(step: () => Promise<Result<'ties/edit'>>): Promise<void> {
    return this.whileBusy(() => this.send(this.id, true, step));
  }

  private async send(
    id: number,
    movesRows: boolean,
    edit: () => Promise<Result<'ties/edit'>>,
  ): Promise<void> {
    this.sending = id === this.id;
    try {
      const { followed, displaced, ...info } = await edit().finally(() => {
        this.sending = false;
      });
      if (!(followed ?? displaced) || id !== this.id) return this.take(info);
      if (!movesRows && !displaced) return this.hear(info);
      // The keys that came after the edit counted on its effect alone, and that is not all that happened.
      this.losses++;
      this.catchUp(info);
      this.strayed.fire();
    } finally {
      this.hearAgain();
    }
  }

  /** Runs work that changes the tie in its turn. The row numbers keep their meaning until it has ended. */
  private whileBusy(work: () => Promise<void>): Promise<void> {
    this.queued++;
    return this.inTurn(async () => {
      try {
        await work();
      } finally {
        if (--this.queued === 0 && this.expected) {
          this.expected = 0;
          this.changed.fire();
        }
      }
    });
  }

  /** Runs other work after the edits so far, and before later ones. */
  inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => undefined);
    return done;
  }

  /** Counts the rows that the last queued edit adds, so that the next key can already reach them. */
  expect(rows: number): void {
    this.expected = this.size + rows;
    this.changed.fire();
  }

  /** Stores a cell, which shows at once. In the row after the last, it adds a row. */
  async store(row: number, column: number, value: Cell): Promise<void> {
    const typed = { row, column, value };
    // Another program may have added a row of that number by the time that the edit is made.
    const adds = row >= this.size;
    this.typed.push(typed);
    this.changed.fire();
    this.loaded.fire();
    try {
      await this.edit('Edit Cell', () => {
        if (!adds && row < this.shown.size) return [{ op: 'store', row, column, value }];
        const cells = Array.from(Object.assign(this.blankRow(), { [column]: value }), (cell) => cell ?? null);
        return [{ op: 'splice', row: Math.min(row, this.shown.size), remove: 0, rows: [cells] }];
      });
      await this.cache.idle();
    } finally {
      this.typed = this.typed.filter((other) => other !== typed);
      this.changed.fire();
      this.loaded.fire();
    }
  }

  /** Filters and sorts. If the view has a mistake, it throws and the rows stay as they are. */
  async show({ query, sort }: View): Promise<void> {
    const turn = ++this.views;
    const view: View = { query: query?.trim() || undefined, sort: sort?.length ? sort : undefined };
    await this.settled();
    const { id } = this.base;
    const selection =
      (view.query ?? view.sort) && (await request('ties/select', { id, ...view, steady: true }));
    if (turn !== this.views) return selection ? this.close(selection.id) : undefined;
    this.swapping.fire();
    await this.settled();
    const before = this.id;
    // Its first changes may have been announced before this page knew it.
    const shown = selection ? await request('ties/info', { id: selection.id }) : this.base;
    if (turn !== this.views) return this.close(shown.id);
    this.view = view;
    this.shown = shown;
    this.take(shown);
    this.swapped.fire();
    this.loaded.fire();
    await Promise.all([this.close(before), request('editor/view', view)]);
  }

  private async close(id: number): Promise<void> {
    if (id !== this.base.id) await request('ties/close', { id });
  }

  /** Selects and sorts again. The cursor keeps its place. */
  async refresh(): Promise<void> {
    await this.settled();
    this.take(await request('ties/refresh', { id: this.id }));
  }

  /** Takes a state in which rows have moved. No edit may be waiting, for its rows count the old way. */
  catchUp(info: TieInfo): void {
    this.typed = [];
    this.take(info);
  }

  private hear(info: TieInfo): void {
    if (info.id !== this.id) return this.take(info);
    if (info.revision < (this.ahead ?? this.shown).revision) return;
    if (!this.sending && info.moved <= this.shown.revision) {
      this.ahead = undefined;
      return this.take(info);
    }
    this.ahead = info;
    if (!this.sending) this.outrun.fire();
  }

  private take(info: TieInfo): void {
    if (info.id === this.base.id) {
      if (info.columns.length !== this.base.columns.length) this.widest = 0;
      this.base = info;
    }
    if (info.id === this.id) {
      const { size } = this;
      this.shown = info;
      if (this.size !== size) this.resized.fire();
      if (info.complete) this.finished = this.view;
      this.cache.update(info);
    }
    this.changed.fire();
    this.hearAgain();
  }

  private hearAgain(): void {
    const { ahead } = this;
    if (!ahead || this.sending) return;
    this.ahead = undefined;
    if (ahead.id === this.id) this.hear(ahead);
  }
}
