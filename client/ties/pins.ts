import * as vscode from 'vscode';
import type { TieInfo } from '../../shared/table';
import { plain } from '../plain-text';
import type { Server } from '../server';
import { StatusTie } from '../status/status-tie';
import type { DefinitionsFiles } from './definitions-files';
import type { LiveTie } from './live-tie';

export const POLL_SECONDS = 5;

function usualTemplate(name: string, { shape, columns }: TieInfo): string {
  return `${plain(name)}: {${shape === 'scalar' ? columns[0] : 'size'}}`;
}

function pin(server: Server, { uri, name, definition: { statusBar, warn }, silent }: LiveTie): StatusTie {
  const target = { uri: uri.toString(), name };
  return new StatusTie(server, {
    id: `${vscode.workspace.asRelativePath(uri)}#${name}`,
    name,
    open: target,
    template: typeof statusBar === 'string' ? statusBar : (_, info) => usualTemplate(name, info),
    warn,
    seconds: silent ? POLL_SECONDS : undefined,
    command: { title: 'Open Tie', command: 'ties.tie.open', arguments: [target] },
  });
}

/** Keeps an item in the status bar for each definition that has `statusBar`. */
export function showPins(server: Server, catalog: DefinitionsFiles): vscode.Disposable {
  let items = new Map<string, StatusTie>();
  const listener = catalog.onDidChange(() => {
    const keyOf = ({ uri, name, definition, silent }: LiveTie): string =>
      JSON.stringify([uri.toString(), name, definition.statusBar, definition.warn, silent]);
    const wanted = new Map(
      catalog.ties.filter((tie) => tie.definition.statusBar).map((tie) => [keyOf(tie), tie]),
    );
    for (const [key, item] of items) {
      if (wanted.has(key)) item.refresh();
      else item.dispose();
    }
    items = new Map([...wanted].map(([key, tie]) => [key, items.get(key) ?? pin(server, tie)]));
  });
  return new vscode.Disposable(() => {
    for (const one of [listener, ...items.values()]) one.dispose();
  });
}
