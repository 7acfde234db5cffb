import { keyName } from '../../common/keys';

/**
 * Selects and copies a message's text. VS Code would select the whole page, and on a Mac it cannot reach into the
 * frame of HTML mail. True if the key was taken.
 */
export function takeTextKey(event: KeyboardEvent, text: HTMLElement): boolean {
  const name = keyName(event);
  const { ownerDocument } = text;
  if (name === 'ctrl+a') ownerDocument.getSelection()?.selectAllChildren(text);
  // A message cannot be cut, so the text is only copied.
  else if (name === 'ctrl+c' || name === 'ctrl+x') ownerDocument.execCommand('copy');
  else return false;
  event.preventDefault();
  event.stopPropagation();
  return true;
}
