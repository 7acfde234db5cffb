/** Finds and shows text in the reading pane and in its frames, without changing any of their nodes. */

/** More matches than this help nobody. */
export const MAX_FOUND = 2000;
/** These hold no text of the message, or none that is shown. */
const SKIPPED = 'style, .quoted > summary, .card-line, .card:not(.open), .conversation-summary, .remote';
/** The title of a conversation stays at the top of the pane. */
const TITLE_HEIGHT = 66;
const BLOCKS = 'div, p, td, th, li, dt, dd, h1, h2, h3, blockquote, body';

function textNodesIn(root: Element): Text[] {
  const nodes: Text[] = [];
  const accept = (node: Node): number =>
    node.nodeType === Node.ELEMENT_NODE && (node as Element).matches(SKIPPED)
      ? NodeFilter.FILTER_REJECT
      : NodeFilter.FILTER_ACCEPT;
  const walker = root.ownerDocument.createTreeWalker(
    root,
    NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT,
    accept,
  );
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    const inner = (node as Partial<HTMLIFrameElement>).contentDocument?.body;
    if (node.nodeType === Node.TEXT_NODE) nodes.push(node as Text);
    else if (inner) for (const text of textNodesIn(inner)) nodes.push(text);
  }
  return nodes;
}

function rangeOf([startNode, start]: [Text, number], [endNode, end]: [Text, number]): Range {
  const range = startNode.ownerDocument.createRange();
  range.setStart(startNode, start);
  range.setEnd(endNode, end);
  return range;
}

/** The places of a text, whatever its case and its line wraps. Without a text, they are the hits of the search. */
export function rangesIn(page: HTMLElement, text: string): Range[] {
  const nodes = textNodesIn(page);
  if (text === '') {
    const marked = nodes.filter((node) => node.parentElement?.closest('mark')).slice(0, MAX_FOUND);
    return marked.map((node) => rangeOf([node, 0], [node, node.length]));
  }
  const starts: number[] = [];
  let whole = '';
  for (const [at, node] of nodes.entries()) {
    if (node.parentElement?.closest(BLOCKS) !== nodes[at - 1]?.parentElement?.closest(BLOCKS)) whole += '\n';
    starts.push(whole.length);
    whole += node.data;
  }
  let at = 0;
  const nodeAt = (offset: number, isEnd: boolean): [Text, number] => {
    while (starts[at + 1] <= offset - Number(isEnd)) at++;
    return [nodes[at], offset - starts[at]];
  };
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/\s+/g, '\\s+'), 'gi');
  const ranges: Range[] = [];
  for (const { 0: found, index } of whole.matchAll(pattern)) {
    ranges.push(rangeOf(nodeAt(index, false), nodeAt(index + found.length, true)));
    if (ranges.length >= MAX_FOUND) break;
  }
  return ranges;
}

/** Each frame has highlights of its own. */
export function highlight(page: HTMLElement, ranges: Range[], current?: Range): void {
  const frames = Array.from(page.querySelectorAll('iframe'), (frame) => frame.contentDocument);
  for (const owner of [document, ...frames]) {
    const view = owner?.defaultView;
    const own = (range: Range): boolean => range.startContainer.ownerDocument === owner;
    view?.CSS.highlights.set('found', new view.Highlight(...ranges.filter(own)));
    view?.CSS.highlights.set('current', new view.Highlight(...(current ? [current].filter(own) : [])));
  }
}

/** Unfolds what hides a range, and scrolls its frame and then the page until it is in view. */
export function reveal(range: Range): void {
  const parent = range.startContainer.parentElement;
  for (let details = parent?.closest('details'); details; details = details.parentElement?.closest('details'))
    details.open = true;
  // A frame that shows its whole content takes its new height first.
  requestAnimationFrame(() => {
    const view = parent?.ownerDocument.defaultView;
    const frame = view === window ? undefined : view?.frameElement;
    if (frame) view?.scrollBy(0, distanceToView(range.getBoundingClientRect().top, view.innerHeight));
    const page = (frame ?? parent)?.closest('article');
    if (!page) return;
    const top = range.getBoundingClientRect().top + (frame?.getBoundingClientRect().top ?? 0);
    page.scrollBy(0, distanceToView(top - page.getBoundingClientRect().top, page.clientHeight));
  });
}

/** What is out of view, or at its very edge, goes to the middle. */
function distanceToView(top: number, height: number): number {
  return top < TITLE_HEIGHT || top > height - 24 ? top - height / 2 : 0;
}
