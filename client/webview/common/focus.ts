/** A page takes the focus only where the user has given it. Otherwise keys would reach a file that the user is not in. */

/** For after a wait, in which the user may have gone on to another editor. */
export function moveFocus(focus: () => void): void {
  if (document.hasFocus()) focus();
}

/** Calls `focus` whenever the page has the focus and none of its parts does. */
export function focusByDefault(focus: () => void): void {
  const take = (): void => {
    if (document.activeElement === document.body) moveFocus(focus);
  };
  window.addEventListener('focus', () => setTimeout(take));
  take();
}
