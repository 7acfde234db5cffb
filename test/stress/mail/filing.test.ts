import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { eml, records } from '../../support/mail';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';
import { trials } from '../../support/trials';

const FOLDERS = ['a.mbox', 'b.mbox', 'c', 'd'];
const ACTIONS = [
  'move',
  'move',
  'move',
  'copy',
  'flag',
  'delete',
  'undelete',
  'undo',
  'undo',
  'undo',
  'redo',
];
const RARE_ACTIONS = ['save', 'save', 'save', 'revert', 'restart'];

interface Message {
  subject: string;
  folder: string;
  isFlagged?: boolean;
  /** What the next save does with it. */
  fate?: 'deleted' | { to: string };
}

/** The messages that have rows, and the copies that wait. */
interface State {
  messages: Message[];
  copies: Message[];
}

function saved({ messages, copies }: State): State {
  const after = messages.flatMap(({ fate, ...message }) =>
    fate === 'deleted' ? [] : { ...message, folder: fate?.to ?? message.folder },
  );
  return { messages: [...after, ...copies], copies: [] };
}

const placeOf = ({ subject, folder }: Message): string => `${subject} in ${folder}`;

const describeAll = (messages: Message[]): string[] =>
  messages
    .map(({ subject, folder, isFlagged }) => `${subject} in ${folder}${isFlagged ? ', flagged' : ''}`)
    .sort();

function mailDirectory(): string {
  const path = scratchFolder({
    'a.mbox': records('a1', 'a2'),
    'b.mbox': records('b1'),
    'c/cur/1.host;2,': eml('c1'),
    'c/new/2.host': eml('c2'),
  });
  for (const name of ['c/tmp', 'd/cur', 'd/new', 'd/tmp'])
    fs.mkdirSync(join(path, name), { recursive: true });
  return path;
}

function filesBelow(path: string): string[] {
  const names = fs.readdirSync(path, { recursive: true, encoding: 'utf8' }).sort();
  const files = names.filter((name) => fs.statSync(join(path, name)).isFile());
  return files.map((name) => `${name}\n${fs.readFileSync(join(path, name), 'utf8')}`);
}

describe('filing mail', () => {
  const server = useServer();
  const reader = useServer();

  async function messagesOf(by: typeof server, tie: { id: number }, only?: string): Promise<Message[]> {
    return (await by().rows(tie)).map((cells) => ({
      subject: cells[3],
      folder: only ?? FOLDERS.find((name) => name[0] === cells[11]),
      isFlagged: cells[5].includes('flagged'),
      fate: cells[5].includes('deleted') ? 'deleted' : undefined,
    }));
  }

  /** Read by another process, which knows of no edits. */
  async function onDisk(path: string): Promise<string[]> {
    const tie = await reader().open(path);
    const messages = await messagesOf(reader, tie);
    await reader().request('ties/close', tie);
    return describeAll(messages);
  }

  /** With `only`, that folder is open by itself. Else all are, as one mailbox. */
  async function trial(only: string | undefined, steps: [string, number, string][]): Promise<void> {
    const path = mailDirectory();
    const open = (backup?: string) => server().open(join(path, only ?? ''), { backup });
    let tie = await open();
    const first = ['a1', 'a2', 'b1', 'c1', 'c2'].map((subject) => ({
      subject,
      folder: FOLDERS.find((name) => name[0] === subject[0]),
    }));
    /** Each step's state as it was made, and what a save there has turned that into. */
    let states: { made: State; saved?: State }[] = [{ made: { messages: first, copies: [] } }];
    let at = 0;
    let disk = states[0].made;
    let files = filesBelow(path);
    /** Whether the steps before the first state, or after the last, are known to be none. */
    const mayGo = { undo: true, redo: true };
    const now = (): State => states[at].saved ?? states[at].made;
    const startAfresh = (state: State): void => {
      [states, at] = [[{ made: state }], 0];
      Object.assign(mayGo, { undo: false, redo: false });
    };

    async function edit(action: string, number: number, to: string): Promise<void> {
      const state = structuredClone(now());
      const own = state.messages.filter(({ folder }) => folder === (only ?? folder));
      const message = own[number % own.length];
      if (!message) return;
      const isTwin = (other: Message): boolean => other !== message && other.subject === message.subject;
      const isFiling = action === 'move' || action === 'copy';
      // Copies of one message cannot be told apart, so each is left alone.
      if ([...state.messages, ...state.copies].some(isTwin) || (isFiling && to === message.folder)) return;
      // Such a copy outlasts an undo, with a warning, once its original has gone.
      if (action === 'copy' && message.fate) return;
      const row = (await messagesOf(server, tie, only)).findIndex(
        ({ subject, folder }) => subject === message.subject && folder === message.folder,
      );
      // An undo need not bring back a message whose removal is saved, and belongs to an earlier step.
      const savedIn = disk.messages.find(({ subject }) => subject === message.subject)?.folder;
      const { fate } = message;
      if (row < 0 && fate && savedIn === (fate === 'deleted' ? undefined : fate.to)) return;
      assert.ok(row >= 0, `${message.subject} has no row`);
      const picked = { id: tie.id, rows: [row] };
      const flags = action === 'flag' ? { flagged: !message.isFlagged } : { deleted: action === 'delete' };
      const { count } = await (isFiling
        ? server().request('ties/mail/file', {
            ...picked,
            uri: uriOf(join(path, to)),
            move: action === 'move',
          })
        : server().request('ties/mail/change', { ...picked, change: { kind: 'mark', flags } }));
      const before = JSON.stringify(state);
      if (action === 'move') message.fate = { to };
      else if (action === 'copy') state.copies.push({ ...message, folder: to, fate: undefined });
      else if (action === 'flag') message.isFlagged = !message.isFlagged;
      else message.fate = action === 'delete' ? (message.fate ?? 'deleted') : undefined;
      assert.equal(count, Number(JSON.stringify(state) !== before));
      if (count) states.splice(++at, Infinity, { made: state });
      if (count) mayGo.redo = true;
    }

    async function save(): Promise<void> {
      const info = await server().save(tie);
      assert.deepEqual([info.dirty, info.warnings], [false, undefined]);
      const places = now().messages.map(placeOf);
      const takesBack = disk.messages.some((message) => !places.includes(placeOf(message)));
      disk = saved(now());
      assert.deepEqual(await onDisk(path), describeAll(disk.messages));
      files = filesBelow(path);
      for (const state of states.slice(at)) state.saved = undefined;
      states[at].saved = disk;
      states.length = at + 1;
      mayGo.redo = false;
      // The folder from which a copy is taken back forgets its steps.
      if (takesBack && !only) startAfresh(disk);
    }

    /** Each row that is not shown as deleted is a message that the next save leaves in that place. */
    async function checkShown(): Promise<void> {
      const places = saved(now()).messages.map(placeOf);
      for (const message of await messagesOf(server, tie))
        assert.ok(message.fate ?? places.includes(placeOf(message)), `${placeOf(message)} seems to stay`);
    }

    for (const [action, number, to] of [...steps, ['save', 0, ''] as const]) {
      if (action === 'save') await save();
      else if (action === 'undo' || action === 'redo') {
        const next = at + (action === 'undo' ? -1 : 1);
        if (states[next] || mayGo[action]) await server().request(`ties/${action}`, { id: tie.id });
        if (states[next]) at = next;
      } else if (action === 'revert') {
        await server().request('ties/revert', { id: tie.id });
        startAfresh(disk);
      } else if (action === 'restart') {
        const backup = uriOf(scratchFile('backup'));
        await server().request('ties/backup', { id: tie.id, uri: backup });
        await server().request('ties/close', tie);
        tie = await open(backup);
        startAfresh(now());
      } else await edit(action, number, to);
      if (!only) await checkShown();
      assert.deepEqual(filesBelow(path), files, 'Only a save changes a file.');
    }
    await server().request('ties/close', tie);
  }

  const steps = fc.array(
    fc.tuple(fc.constantFrom(...ACTIONS, ...RARE_ACTIONS), fc.nat(4), fc.constantFrom(...FOLDERS)),
    { maxLength: 16, size: 'max' },
  );

  for (const only of ['a.mbox', 'c', undefined]) {
    it(`leaves each message in just its place, with its flag, from ${only ?? 'a directory'}`, () =>
      fc.assert(
        fc.asyncProperty(steps, (made) => trial(only, made)),
        trials({ seed: 1, numRuns: 100 }),
      ));
  }
});
