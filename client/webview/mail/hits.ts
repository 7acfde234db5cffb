import { request } from '../common/host';

export type Hits = [start: number, end: number][];

/** Where each text holds what the query looks for. The server knows, as it matches them too. */
export async function findHits(id: number, query: string, texts: string[]): Promise<Hits[]> {
  return query ? (await request('ties/mail/hits', { id, query, texts })).hits : [];
}

/** The text with its hits in `<mark>`. */
export function marked(text: string, hits: Hits = []): (string | HTMLElement)[] {
  const pieces: (string | HTMLElement)[] = [];
  let done = 0;
  for (const [start, end] of hits) {
    if (end <= done) continue;
    const mark = document.createElement('mark');
    mark.textContent = text.slice(Math.max(start, done), end);
    pieces.push(text.slice(done, start), mark);
    done = end;
  }
  return [...pieces, text.slice(done)];
}

/** Marks the hits in all the text below `root`. */
export async function markHits(root: Element, id: number, query: string): Promise<void> {
  if (!query) return;
  const nodes: Text[] = [];
  for (const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT); walker.nextNode();) {
    const node = walker.currentNode as Text;
    if (node.data.trim() && !node.parentElement?.closest('style, mark')) nodes.push(node);
  }
  const found = await findHits(
    id,
    query,
    nodes.map(({ data }) => data),
  );
  found.forEach((hits, at) => hits.length && nodes[at].replaceWith(...marked(nodes[at].data, hits)));
}
