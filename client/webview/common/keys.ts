/** Such as `ctrl+shift+k`. On a keyboard without Latin letters, a letter is known by its place. */
export function keyName({ key, code, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  const own = key === ' ' ? 'space' : /^[^ -~]$/.test(key) && code.startsWith('Key') ? code.slice(3) : key;
  return [(ctrlKey || metaKey) && 'ctrl', shiftKey && 'shift', altKey && 'alt', own.toLowerCase()]
    .filter(Boolean)
    .join('+');
}
