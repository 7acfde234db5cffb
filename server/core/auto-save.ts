import type { History } from './history';
import type { Tied } from './tied';

/** So many saves may follow one another at once. A loop that awaits would otherwise cost a save for each turn. */
const BURST = 3;
/** After those, a tie waits this long between saves, or this many times as long as its last save took. */
const INTERVAL_MS = 1000;
const INTERVAL_IN_SAVES = 10;

/** How much a file has been saved lately. All the ties on a file share it. */
class Budget {
  /** The time at which the saves so far would have ended, had each waited its interval. */
  private paidAt = -Infinity;
  private interval = INTERVAL_MS;

  get delay(): number {
    return this.paidAt - (BURST - 1) * this.interval - performance.now();
  }

  spend(save: () => void): void {
    const started = performance.now();
    save();
    const ended = performance.now();
    this.interval = Math.max(INTERVAL_MS, INTERVAL_IN_SAVES * (ended - started));
    this.paidAt = Math.max(this.paidAt, ended) + this.interval;
  }
}

const budgets = new WeakMap<object, Budget>();

/** When a tie is saved by itself. */
class Schedule {
  private readonly history?: History;
  private readonly budget: Budget;
  private timer?: NodeJS.Timeout;
  isWaiting = false;

  constructor(private readonly tie: Tied) {
    this.history = tie.shape === 'handle' ? undefined : tie.table.history;
    this.budget = budgets.get(this.history ?? tie) ?? new Budget();
    budgets.set(this.history ?? tie, this.budget);
  }

  request(): void {
    if (this.isWaiting) return;
    this.isWaiting = true;
    if (waiting.size === 0) process.on('exit', saveAllWaiting);
    waiting.add(this);
    const { delay } = this.budget;
    if (delay <= 0) queueMicrotask(() => this.save());
    else this.timer = setTimeout(() => this.save(), delay).unref();
  }

  cancel(): void {
    this.isWaiting = false;
    clearTimeout(this.timer);
    waiting.delete(this);
    if (waiting.size === 0) process.off('exit', saveAllWaiting);
  }

  /** A tie that fails to save keeps its edits. */
  save(): void {
    if (!this.isWaiting) return;
    this.cancel();
    if (this.history?.dirty === false) this.tie.saveUnasked();
    else this.budget.spend(() => this.tie.saveUnasked());
  }
}

const schedules = new WeakMap<Tied, Schedule>();
const waiting = new Set<Schedule>();

function saveAllWaiting(): void {
  const failures: unknown[] = [];
  for (const schedule of [...waiting]) {
    try {
      schedule.save();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length === 0) return;
  process.exitCode ||= 1;
  throw failures.length > 1 ? new AggregateError(failures) : (failures[0] as Error);
}

function scheduleOf(tie: Tied): Schedule {
  const schedule = schedules.get(tie) ?? new Schedule(tie);
  schedules.set(tie, schedule);
  return schedule;
}

/** Saves the tie at the end of the current tick, or a little later if it has just been saved several times. */
export function saveSoon(tie: Tied): void {
  scheduleOf(tie).request();
}

/** Follows a tie's changes. A handle has none to follow: it asks for a save when it prints. */
export function saveEachTick(tie: Tied): void {
  const schedule = scheduleOf(tie);
  tie.onClose(() => schedule.cancel());
  if (tie.shape === 'handle') return;
  const stop = tie.table.changed.on(({ kind }) => {
    if (kind !== 'status' && !schedule.isWaiting && tie.autoSave) schedule.request();
  });
  tie.onClose(stop);
}
