/** Random actions in two tabs, a file and its GroupBy, against a model. After each, the tabs' marks must be true. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { eventually } from './eventually';

export type TabName = 'file' | 'groups';

/** A window that has the two tabs, or some of them. Its rows are known by their keys, which are all different. */
export interface Tabs {
  path: string;
  open(tab: TabName): Promise<void>;
  /** Types a key over another. With `leavesOpen`, the cell stays open. */
  type(tab: TabName, old: string, typed: string, leavesOpen?: boolean): Promise<void>;
  press(tab: TabName, action: 'undo' | 'redo'): Promise<void>;
  /** With `overwrites`, a question about a conflict is expected. */
  save(tab: TabName, overwrites: boolean): Promise<void>;
  /** The user goes to another editor before the next key of a page has reached its host. */
  leaveEarly?(): void;
  revert(tab: TabName): Promise<void>;
  /** With an `answer`, the question whether to save is expected. */
  close(tab: TabName, answer?: 'Save' | "Don't Save"): Promise<void>;
  /** The other tab is hidden then. */
  reload(front: TabName): Promise<void>;
  /** It shows the tab. */
  keys(tab: TabName): Promise<string[]>;
  isMarked(tab: TabName): Promise<boolean>;
}

const ACTIONS = [
  ...['edit', 'edit', 'edit', 'undo', 'undo', 'undo', 'redo', 'redo', 'save', 'save'],
  ...['revert', 'close', 'closeTyping', 'reload', 'outside'],
] as const;

export type TabAction = [(typeof ACTIONS)[number], TabName, number];

export function tabActions(length: number): fc.Arbitrary<TabAction[]> {
  const action = fc.tuple(fc.constantFrom(...ACTIONS), fc.constantFrom<TabName>('file', 'groups'), fc.nat(5));
  return fc.array(action, { minLength: length, maxLength: length });
}

/** Change a cell, save, undo and change another: VS Code's own count then takes the tab for saved. */
export const EDIT_AFTER_UNDO: TabAction[] = [
  ['edit', 'file', 0],
  ['save', 'file', 0],
  ['undo', 'file', 0],
  ['edit', 'file', 1],
  ['close', 'file', 0],
];

/** Save from one tab after a reload, while the other has not been shown yet. */
export const SAVE_BESIDE_HIDDEN: TabAction[] = [
  ['edit', 'file', 0],
  ['reload', 'groups', 0],
  ['edit', 'groups', 1],
  ['save', 'groups', 0],
  ['undo', 'file', 0],
];

export const DEFINITIONS = (file: string): string =>
  JSON.stringify({
    version: 1,
    ties: {
      rows: { class: 'Csv', file, header: true },
      groups: { class: 'GroupBy', from: 'rows', by: ['key'] },
    },
  });

export const FIRST_KEYS = ['a', 'b', 'c'];
export const csvOf = (keys: string[]): string => `key,n\n${keys.map((key, at) => `${key},${at}\n`).join('')}`;

class Model {
  shown = FIRST_KEYS;
  /** The rows when the file was last read or saved. */
  base = FIRST_KEYS;
  disk = FIRST_KEYS;
  past: string[][] = [];
  future: string[][] = [];
  /** Undo may lead to states that are not in `past`, and redo to some that are not in `future`. */
  hasUnknown = { undo: false, redo: false };

  get isDirty(): boolean {
    return this.shown !== this.base;
  }

  get hasConflict(): boolean {
    return this.isDirty && this.disk !== this.base;
  }

  edit(row: number, key: string): void {
    this.past.push(this.shown);
    this.future = [];
    this.hasUnknown.redo = false;
    this.shown = this.shown.with(row, key);
  }

  step(action: 'undo' | 'redo'): void {
    const [from, to] = action === 'undo' ? [this.past, this.future] : [this.future, this.past];
    if (from.length === 0) return;
    to.push(this.shown);
    this.shown = from.pop()!;
  }

  save(): void {
    this.disk = this.base = this.shown;
  }

  readAnew(): void {
    Object.assign(this, new Model(), { shown: this.disk, base: this.disk, disk: this.disk });
  }

  /** Only the steps since the save are sure to be in a backup. */
  restore(): void {
    if (!this.isDirty || this.hasConflict) return this.readAnew();
    const saved = this.past.indexOf(this.base);
    this.past = saved < 0 ? [] : this.past.slice(saved);
    this.future = [];
    this.hasUnknown = { undo: true, redo: true };
  }
}

export async function runTabTrial(tabs: Tabs, actions: TabAction[]): Promise<void> {
  const model = new Model();
  const open = new Set<TabName>();
  /** A tab with unsaved edits that nobody has looked at since a reload. */
  let unseen: TabName | undefined;
  let made = 0;

  async function edit(tab: TabName, number: number, leavesOpen = false): Promise<void> {
    const [row, key] = [number % model.shown.length, `k${++made}`];
    await tabs.type(tab, model.shown[row], key, leavesOpen);
    model.edit(row, key);
  }

  /** A view leaves alone the edits of a file that has a tab of its own. */
  function revert(tab: TabName): void {
    if (model.isDirty && (tab === 'file' || !open.has('file'))) model.readAnew();
  }

  async function close(tab: TabName, saves: boolean): Promise<void> {
    const answer = saves && !model.hasConflict ? 'Save' : "Don't Save";
    await tabs.close(tab, model.isDirty ? answer : undefined);
    if (answer === 'Save') model.save();
    else revert(tab);
    open.delete(tab);
    // Whether the server has let go of the file, and so of its steps, depends on what else the window shows.
    if (open.size === 0)
      Object.assign(model, { past: [], future: [], hasUnknown: { undo: true, redo: true } });
  }

  async function act([action, tab, number]: TabAction): Promise<void> {
    if (action === 'edit') return edit(tab, number);
    if (action === 'undo' || action === 'redo') {
      const known = action === 'undo' ? model.past : model.future;
      if (known.length === 0 && model.hasUnknown[action]) return;
      if (number % 2) tabs.leaveEarly?.();
      await tabs.press(tab, action);
      model.step(action);
    } else if (action === 'save') {
      if (number % 2) tabs.leaveEarly?.();
      await tabs.save(tab, model.hasConflict);
      model.save();
    } else if (action === 'revert') {
      await tabs.revert(tab);
      revert(tab);
    } else if (action === 'close') await close(tab, number % 2 === 0);
    else if (action === 'closeTyping') {
      if (model.disk !== model.base) return;
      await edit(tab, number, true);
      await close(tab, true);
    } else if (action === 'reload') {
      await tabs.reload(tab);
      unseen = [...open].find((other) => other !== tab && model.isDirty);
      model.restore();
    } else {
      model.disk = model.disk.with(number % model.disk.length, `outside${++made}`);
      fs.writeFileSync(`${tabs.path}.new`, csvOf(model.disk));
      fs.renameSync(`${tabs.path}.new`, tabs.path);
    }
  }

  async function check(done: TabAction[]): Promise<void> {
    if (!model.isDirty && model.disk !== model.base) model.readAnew();
    await eventually(async () => {
      const after = `after ${JSON.stringify(done)}`;
      assert.equal(fs.readFileSync(tabs.path, 'utf8'), csvOf(model.disk), `the disk ${after}`);
      for (const tab of open) {
        const keys = tab === unseen ? model.shown : await tabs.keys(tab);
        const found = { keys: keys.toSorted(), isMarked: await tabs.isMarked(tab) };
        const wanted = { keys: model.shown.toSorted(), isMarked: model.isDirty };
        assert.deepEqual(found, wanted, `${tab} has ${JSON.stringify(found)} ${after}`);
      }
    });
  }

  for (const [at, action] of actions.entries()) {
    const [, tab] = action;
    if (!open.has(tab) || tab === unseen) {
      if (tab === unseen) unseen = undefined;
      else await tabs.open(tab);
      open.add(tab);
      await check(actions.slice(0, at));
    }
    await act(action);
    await check(actions.slice(0, at + 1));
  }
}
