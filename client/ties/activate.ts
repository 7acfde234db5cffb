import * as vscode from 'vscode';
import type { Editors } from '../editors/editors';
import type { Server } from '../server';
import { Catalog } from './catalog';
import { registerChart } from './chart';
import { registerCommands } from './commands/register';
import { showPins } from './pins';
import { TiesTree } from './tree/tree';
import { watchCoupledCells } from './unsaved';

export function activateTies(context: vscode.ExtensionContext, server: Server, editors: Editors): void {
  const catalog = new Catalog(server);
  const tree = new TiesTree(catalog);
  registerChart(editors, catalog);
  context.subscriptions.push(
    catalog,
    tree,
    showPins(server, catalog),
    watchCoupledCells(catalog, editors),
    catalog.onDidChange(() =>
      vscode.commands.executeCommand('setContext', 'ties.defined', catalog.ties.length > 0),
    ),
    ...registerCommands({ server, editors, catalog, tree }),
  );
}
