import * as vscode from 'vscode';
import type { ChartRequests } from '../../shared/chart-messages';
import type { Editors } from '../editors/editors';
import { openInGrid } from '../grid/api';
import type { Catalog } from './catalog';
import { openTie } from './opening';

export const CHART = 'ties.chart';

export function registerChart(editors: Editors, catalog: Catalog): void {
  editors.register({
    viewType: CHART,
    page: 'chart',
    attach(editor) {
      const { uri, name = '' } = editor.document.address;
      editor.handle<ChartRequests>({
        'chart/showRows': async ({ query }) => {
          const { from = '' } = (await catalog.find(uri, name)).definition;
          const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
          await openTie(editors, await catalog.find(uri, from), { query }, beside);
        },
        'chart/showTable': async () => void (await openInGrid(editors, { uri, name })),
      });
    },
  });
}
