import * as vscode from 'vscode';
import type { Server } from '../server';
import { machineTooltip } from './machine-text';
import { MachineView } from './machine-view';
import { machineOptions, sampleSeconds, SECTION } from './settings';
import { StatusTie } from './status-tie';
import { fillTemplate, type Values } from './template';

/** Loads keep two decimals, so that the item does not change its width. */
function fill(template: string, values: Values): string {
  const padded = [...values].map(
    ([name, value]) =>
      [name, name.startsWith('load.') && typeof value === 'number' ? value.toFixed(2) : value] as const,
  );
  return fillTemplate(template, new Map(padded));
}

function defaultTemplate(values: Values): string {
  return values.get('load.one') === null ? '$(pulse) up {up}' : '$(pulse) up {up}, load {load.one}';
}

function showUptime(server: Server): StatusTie | undefined {
  const settings = vscode.workspace.getConfiguration(SECTION);
  if (!settings.get('enabled')) return undefined;
  return new StatusTie(server, {
    id: 'uptime',
    name: 'Uptime',
    open: { class: 'Machine', options: machineOptions() },
    template: (values) => fill(settings.get<string>('text') || defaultTemplate(values), values),
    tooltip: (values) => machineTooltip(values, vscode.env.remoteName),
    warn: settings.get<string>('warn'),
    seconds: sampleSeconds(),
    command: { title: 'Show Machine', command: 'ties.showMachine' },
  });
}

export function activateUptime(context: vscode.ExtensionContext, server: Server): void {
  let item = showUptime(server);
  const view = new MachineView(server, context.extensionUri);
  context.subscriptions.push(
    view,
    vscode.commands.registerCommand('ties.showMachine', () => view.show()),
    { dispose: () => item?.dispose() },
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (!change.affectsConfiguration(SECTION)) return;
      item?.dispose();
      item = showUptime(server);
    }),
  );
}
