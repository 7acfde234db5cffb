/** Scrolls an element to the top of its pane. `scrollIntoView` would also move the editor around the page. */
export function scrollToTop(target: Element): void {
  const { defaultView, scrollingElement } = target.ownerDocument;
  const frame = target.ownerDocument === document ? null : defaultView?.frameElement;
  if (frame) scrollingElement?.scrollBy(0, target.getBoundingClientRect().top);
  const top = target.getBoundingClientRect().top + (frame?.getBoundingClientRect().top ?? 0);
  for (let outer = (frame ?? target).parentElement; outer; outer = outer.parentElement) {
    if (!/auto|scroll/.test(getComputedStyle(outer).overflowY)) continue;
    outer.scrollBy(0, top - outer.getBoundingClientRect().top);
    return;
  }
}
