export const MAC = navigator.userAgent.includes('Macintosh');

/** Whether Option or AltGr is held to type a character. Windows reports AltGr as Ctrl and Alt together. */
export function typesWithAlt(event: KeyboardEvent): boolean {
  const { key, ctrlKey, metaKey, altKey } = event;
  if (metaKey || !/^(.|Dead)$/u.test(key)) return false;
  if (MAC) return altKey && !ctrlKey;
  return event.getModifierState('AltGraph') || (ctrlKey && altKey && !/^[a-z\d ]$/i.test(key));
}

/** On a keyboard without Latin letters, a letter is known by its place. */
function baseKey({ key, code, keyCode, ctrlKey, metaKey }: KeyboardEvent): string {
  if (key === ' ') return 'space';
  // The browser and VS Code know their shortcuts by this number, whatever the key would type.
  const letter = String.fromCharCode(keyCode);
  if ((ctrlKey || metaKey) && /^[A-Z]$/.test(letter)) return letter;
  return /^[^ -~]$/.test(key) && code.startsWith('Key') ? code.slice('Key'.length) : key;
}

/** Such as `ctrl+shift+k`, where `ctrl` is also Cmd. A character typed with Option or AltGr is just itself. */
export function keyName(event: KeyboardEvent): string {
  const { key, ctrlKey, metaKey, shiftKey, altKey } = event;
  if (typesWithAlt(event)) return key;
  return [(ctrlKey || metaKey) && 'ctrl', shiftKey && 'shift', altKey && 'alt', baseKey(event).toLowerCase()]
    .filter(Boolean)
    .join('+');
}

/** Whether a press opens the context menu, as Ctrl+click does on a Mac. */
export function opensMenu({ button, ctrlKey }: MouseEvent): boolean {
  return button !== 0 || (MAC && ctrlKey);
}

/** Whether a press adds to the selection. */
export function addsToSelection({ ctrlKey, metaKey }: MouseEvent): boolean {
  return MAC ? metaKey : ctrlKey;
}
