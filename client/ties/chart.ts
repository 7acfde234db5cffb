import * as vscode from 'vscode';
import type { ChartRequests } from '../../shared/chart-messages';
import type { Editors } from '../editors/editors';
import { openInGrid } from '../grid/api';
import { promptOverWebview } from '../prompts';

export const CHART = 'ties.chart';

export function registerChart(editors: Editors): void {
  editors.register({
    viewType: CHART,
    page: 'chart',
    attach(editor) {
      const { address, title } = editor.document;
      editor.handle<ChartRequests>({
        'chart/showTable': async () => {
          await openInGrid(editors, address);
        },
        'chart/saveImage': async ({ png }) => {
          const defaultUri = vscode.Uri.joinPath(
            address.uri,
            '..',
            `${title.replace(/[^\p{L}\d._-]+/gu, '-')}.png`,
          );
          const target = await promptOverWebview(() =>
            vscode.window.showSaveDialog({ defaultUri, filters: { PNG: ['png'] } }),
          );
          if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(png, 'base64'));
        },
      });
    },
  });
}
