import { addsToSelection, keyName, opensMenu } from '../../common/keys';
import type { Commands } from '../commands';
import type { Mailbox } from '../model/mailbox';
import type { Gesture, Selection } from '../model/selection';
import type { ListView } from './list-view';

interface Parts {
  mailbox: Mailbox;
  selection: Selection;
  commands: Commands;
  list: ListView;
}

const GESTURES: Record<string, Gesture> = {
  '': 'only',
  'shift+': 'extend',
  'ctrl+': 'keep',
  'ctrl+shift+': 'extend',
};

function movesFor({ mailbox, selection, list }: Parts): Record<string, () => unknown> {
  const by = (step: () => number) => (): number => (selection.cursor ? selection.cursor.row + step() : 0);
  const targets = {
    arrowdown: by(() => 1),
    arrowup: by(() => -1),
    pagedown: by(() => list.pageRows),
    pageup: by(() => -list.pageRows),
    home: () => 0,
    end: () => mailbox.list.size - 1,
  };
  const moves: Record<string, () => unknown> = {};
  for (const [key, target] of Object.entries(targets)) {
    for (const [held, gesture] of Object.entries(GESTURES)) {
      const jumps = held === 'ctrl+' && /home|end/.test(key);
      // Ctrl+Page Up and Down are VS Code's, for its tabs.
      if (!held.startsWith('ctrl') || !key.startsWith('page'))
        moves[held + key] = () => selection.moveTo(target(), jumps ? 'only' : gesture);
    }
  }
  return moves;
}

function gestureOf(event: MouseEvent, onChosen: boolean): Gesture {
  if (opensMenu(event)) return onChosen ? 'keep' : 'only';
  if (event.shiftKey) return 'extend';
  return addsToSelection(event) ? 'toggle' : 'only';
}

/** The list's own keys and its mouse, as in VS Code's lists. */
export function listenToList(parts: Parts): void {
  const { mailbox, selection, commands, list } = parts;
  const fold = (folded: boolean) => () => selection.cursor && commands.fold(folded, selection.cursor.row);
  const keys: Record<string, () => unknown> = {
    ...movesFor(parts),
    arrowleft: fold(true),
    arrowright: fold(false),
    'ctrl+a': () => selection.selectAll(),
    'ctrl+space': () => selection.moveTo(selection.cursor?.row ?? 0, 'toggle'),
  };

  list.node.addEventListener('keydown', (event) => {
    const work = keys[keyName(event)];
    if (!work) return;
    event.preventDefault();
    event.stopPropagation();
    selection.inTurn(async () => {
      await selection.follow();
      await work();
    });
  });

  list.node.addEventListener('mousedown', (event) => {
    const index = list.rowAt(event);
    const row = index === undefined ? undefined : mailbox.row(index);
    if (index === undefined || !row) return;
    event.preventDefault();
    list.focus();
    const gesture = gestureOf(event, selection.has(row.origin));
    const onGutter = (event.target as Element).closest('.gutter') !== null;
    const folds = !opensMenu(event) && row.thread > 1 && (onGutter || event.detail === 2);
    selection.inTurn(async () => {
      await selection.moveTo(index, gesture, row.origin);
      if (folds) await commands.fold(!row.folded, index);
    });
  });
}
