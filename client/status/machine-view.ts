import * as vscode from 'vscode';
import { failureOf } from '../../shared/channel';
import type { MachineAction, MachineReport } from '../../shared/machine-messages';
import type { Cell } from '../../shared/table';
import { pageHtml } from '../editors/page';
import type { Server } from '../server';
import { figuresOf, machineName, uptimeSentence } from './machine-text';
import { machineOptions, sampleSeconds, SECTION } from './settings';

/** More than a history has. */
const ALL_ROWS = 1000;

/** The machine's figures with their recent history. It asks for them only while it is being looked at. */
export class MachineView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {}

  show(): void {
    if (this.panel) return this.panel.reveal();
    const panel = vscode.window.createWebviewPanel('ties.machine', 'Machine', vscode.ViewColumn.Beside);
    this.panel = panel;
    panel.webview.html = pageHtml(panel.webview, this.extension, 'machine');
    const listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((action: MachineAction) =>
        action === 'settings'
          ? vscode.commands.executeCommand('workbench.action.openSettings', SECTION)
          : this.update(),
      ),
      vscode.window.onDidChangeWindowState(({ focused }) =>
        focused ? this.update() : clearTimeout(this.timer),
      ),
    );
    panel.onDidDispose(() => {
      listeners.dispose();
      clearTimeout(this.timer);
      this.panel = undefined;
    });
  }

  /** A page that is shown again is loaded anew, and then asks for this. */
  private async update(): Promise<void> {
    if (!this.panel?.visible) return;
    const report = await this.report().catch((error) => ({ error: failureOf(error).message }));
    await this.panel?.webview.postMessage(report);
    clearTimeout(this.timer);
    if (!this.panel || !vscode.window.state.focused) return;
    this.timer = setTimeout(() => {
      void this.update();
    }, sampleSeconds() * 1000);
  }

  private async rowsOf(className: string): Promise<Map<string, Cell>[]> {
    const { id, columns } = await this.server.request('ties/open', {
      class: className,
      options: machineOptions(),
    });
    try {
      const { rows } = await this.server.request('ties/fetch', { id, start: 0, count: ALL_ROWS });
      return rows.map((cells) => new Map(columns.map((column, at) => [column, cells[at]])));
    } finally {
      void this.server.close(id);
    }
  }

  private async report(): Promise<MachineReport> {
    const [now] = await this.rowsOf('Machine');
    const history = await this.rowsOf('MachineHistory');
    const pointsOf = (column: string): [number, number][] =>
      history
        .filter((sample) => typeof sample.get(column) === 'number')
        .map((sample) => [Date.parse(String(sample.get('time'))), Number(sample.get(column))]);
    return {
      title: machineName(now, vscode.env.remoteName),
      about: uptimeSentence(now),
      gauges: figuresOf(now).map(({ column, ...figure }) => ({ ...figure, points: pointsOf(column) })),
      seconds: sampleSeconds(),
    };
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
