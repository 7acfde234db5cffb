import { keyName, MAC, typesWithAlt } from './keys';

/**
 * The page runs these itself. VS Code would apply some to the whole document, and on a Mac so would its menu bar.
 * Pasting is left to them, as only they may read the clipboard.
 */
const TEXT_COMMANDS: Record<string, string | undefined> = {
  'ctrl+a': 'selectAll',
  'ctrl+c': 'copy',
  'ctrl+x': 'cut',
  'ctrl+z': 'undo',
  'ctrl+y': 'redo',
  'ctrl+shift+z': 'redo',
};

/** With Control, these letters move the caret and delete text in every text box of a Mac. */
const MAC_EDITING = /^ctrl\+(shift\+)?[abdefhknoptvy]$/;

/** The grid's idle box stands for its cells, and is no text box until something is typed. */
export function isTextBox(target: EventTarget | null): boolean {
  return target instanceof Element && target.matches('input:not([type=checkbox]), textarea:not(.idle)');
}

function keepTextKey(event: KeyboardEvent): void {
  if (typesWithAlt(event)) return event.stopPropagation();
  if (!isTextBox(event.target)) return;
  const name = keyName(event);
  if (MAC && !event.metaKey && MAC_EDITING.test(name)) return event.stopPropagation();
  const command = TEXT_COMMANDS[name];
  if (!command) return;
  event.stopPropagation();
  if (event.isComposing) return;
  event.preventDefault();
  document.execCommand(command);
}

/** Keeps the keys that type and edit text from the rest of the page, and from VS Code. */
export function keepTextKeys(): void {
  document.addEventListener('keydown', keepTextKey, { capture: true });
}
