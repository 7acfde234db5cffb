import type { CodeLens } from 'vscode-languageserver/node';
import { codeOf } from '../../../base/errors';
import type { Work } from '../../../base/work';

import { rangeOf } from '../features';
import type { Draft } from './draft';
import { extentOf, loadUntil } from './preview';

/** What is not counted by then is left to `codeLens/resolve`. */
const PATIENCE_MS = 300;

function* sizeLens(
  { graph, document: { uri } }: Draft,
  lens: CodeLens,
  name: string,
  deadline: number,
): Work<CodeLens> {
  const titled = (title: string): CodeLens => ({
    ...lens,
    // The space of no width keeps a value's `$(name)` from being an icon.
    command: { title: title.replaceAll('$(', '$\u200b('), command: '' },
  });
  const { made } = graph.outcome(name);
  if (!made) return titled('fails');
  const release = made.hold();
  try {
    const { table } = made.tie;
    yield* loadUntil(table, deadline);
    return table.complete || table.endless ? titled(extentOf(made.tie)) : { ...lens, data: { uri, name } };
  } catch (error) {
    if (codeOf(error) === 'cancelled') throw error;
    return titled('fails');
  } finally {
    release();
  }
}

export function* lenses(draft: Draft): Work<CodeLens[]> {
  const { graph, document, file } = draft;
  const deadline = performance.now() + PATIENCE_MS;
  const all: CodeLens[] = [];
  for (const { name, key } of graph.document.ties.values()) {
    const { made } = graph.outcome(name);
    if (!made) continue;
    const range = rangeOf(document, key);
    const opening = (title: string, command: string): CodeLens => ({
      range,
      command: { title, command, arguments: [{ uri: document.uri, name }] },
    });
    all.push(yield* sizeLens(draft, { range }, name, deadline));
    // Editors show ties as they are saved.
    if (!file.document.ties.has(name)) continue;
    all.push(opening('Open', 'ties.tie.open'));
    if (made.tie.traits.includes('chart')) all.push(opening('Chart', 'ties.tie.chart'));
  }
  return all;
}

export function resolveLens(draft: Draft, lens: CodeLens): Work<CodeLens> {
  return sizeLens(draft, lens, String((lens.data as { name?: string }).name), Infinity);
}
