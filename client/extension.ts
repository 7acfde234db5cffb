import * as vscode from 'vscode';
import { activateAgentTools } from './agents/activate';
import { Editors } from './editors/editors';
import { activateGit } from './git/activate';
import { activateGrid } from './grid/activate';
import { activateMail } from './mail/activate';
import { Server } from './server';
import { activateSql } from './sql/activate';
import { activateUptime } from './status/uptime';
import { activateTies } from './ties/activate';

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  server = new Server(context);
  const editors = new Editors(context, server);
  context.subscriptions.push(
    vscode.commands.registerCommand('ties.showLog', () => server?.log.show()),
    vscode.commands.registerCommand('ties.restartServer', () => server?.restart()),
  );
  activateGrid(context, server, editors);
  activateGit(context, server, editors);
  activateMail(context, server, editors);
  activateTies(context, server, editors);
  activateSql(context, server, editors);
  activateAgentTools(context, server, editors);
  activateUptime(context, server);
  void editors.restoreHidden();
}

export function deactivate(): Promise<void> | undefined {
  return server?.dispose();
}
