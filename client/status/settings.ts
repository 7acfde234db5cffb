import * as vscode from 'vscode';

export const SECTION = 'ties.uptime';

export function sampleSeconds(): number {
  const interval = Number(vscode.workspace.getConfiguration(SECTION).get('interval'));
  return Math.min(86_400, Math.max(1, interval || 5));
}

/** The disk is that of the workspace. */
export function machineOptions(): Record<string, unknown> {
  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file');
  // Less than the interval, or a timer that fires early would get the last sample again.
  return { file: folder?.uri.fsPath, cacheSeconds: sampleSeconds() / 2 };
}
