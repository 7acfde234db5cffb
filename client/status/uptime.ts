import * as vscode from 'vscode';
import type { Server } from '../server';
import { StatusTie } from './status-tie';
import { fillTemplate, type Values } from './template';

const SECTION = 'ties.uptime';

/** Loads keep two decimals, so that the item does not change its width. */
function fill(template: string, values: Values): string {
  const steady = [...values].map(
    ([name, value]) =>
      [name, name.startsWith('load.') && typeof value === 'number' ? value.toFixed(2) : value] as const,
  );
  return fillTemplate(template, new Map(steady));
}

function tooltip(values: Values): string {
  const lines = ['Up {uptime}'];
  if (values.get('users') !== null) lines.push('Users logged in: {users}');
  if (values.get('load.one') !== null)
    lines.push('Load average: {load.one} (1 min), {load.five} (5 min), {load.fifteen} (15 min)');
  return fill(lines.join('\n'), values);
}

function defaultTemplate(values: Values): string {
  return values.get('load.one') === null ? '$(pulse) up {uptime}' : '$(pulse) up {uptime}, load {load.one}';
}

function showUptime(server: Server): StatusTie | undefined {
  const settings = vscode.workspace.getConfiguration(SECTION);
  if (!settings.get('enabled')) return undefined;
  const seconds = Math.min(86_400, Math.max(1, Number(settings.get('interval')) || 5));
  return new StatusTie(server, {
    id: 'uptime',
    name: 'Uptime',
    // Less than the interval, or a timer that fires early would get the last sample again.
    open: { class: 'Uptime', options: { cacheSeconds: seconds / 2 } },
    template: (values) => fill(settings.get<string>('text') || defaultTemplate(values), values),
    tooltip,
    seconds,
    command: { title: 'Uptime Settings', command: 'workbench.action.openSettings', arguments: [SECTION] },
  });
}

export function activateUptime(context: vscode.ExtensionContext, server: Server): void {
  let item = showUptime(server);
  context.subscriptions.push(
    { dispose: () => item?.dispose() },
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (!change.affectsConfiguration(SECTION)) return;
      item?.dispose();
      item = showUptime(server);
    }),
  );
}
