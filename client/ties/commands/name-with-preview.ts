import * as vscode from 'vscode';
import { failureOf } from '../../../shared/channel';
import type { Preview } from '../../../shared/definition-requests';
import { plain } from '../../plain-text';
import { promptOverWebview } from '../../prompts';
import { answered, nameMistake } from './asking';

function warning(text: string): vscode.QuickPickItem {
  return { label: `$(warning) ${plain(text)}` };
}

function linesOf(preview: Preview | null): vscode.QuickPickItem[] {
  if (!preview) return [];
  const line = (cells: string[]): string => plain(cells.join('  ·  ').replace(/[\r\n]+/g, ' '));
  return [
    { label: `$(table) Preview: ${plain(preview.extent)}`, description: line(preview.columns) },
    ...preview.rows.map((cells) => ({ label: `$(blank) ${line(cells)}` })),
    ...preview.notes.map(warning),
  ];
}

/** Asks for a new tie's name, and shows below it what the tie will give, or why it will not work. */
export async function askNameWithPreview(
  title: string,
  suggested: string,
  taken: string[],
  preview: Promise<Preview | null>,
): Promise<string> {
  const box = vscode.window.createQuickPick();
  let lines: vscode.QuickPickItem[] = [];
  const update = (): void => {
    const mistake = nameMistake(box.value, taken);
    const create = {
      label: `$(add) Create ${plain(box.value.trim())}`,
      description: "The tie's name is typed above.",
    };
    box.items = [mistake ? warning(mistake) : create, ...lines].map((item) => ({
      ...item,
      alwaysShow: true,
    }));
  };
  const showPreview = (items: vscode.QuickPickItem[]): void => {
    lines = items;
    box.busy = false;
    update();
  };
  preview.then(
    (made) => showPreview(linesOf(made)),
    (error: unknown) =>
      showPreview([{ ...warning('It will not work yet.'), detail: plain(failureOf(error).message) }]),
  );
  Object.assign(box, {
    title,
    value: suggested,
    placeholder: "The tie's name",
    ignoreFocusOut: true,
    busy: true,
  });
  box.onDidChangeValue(update);
  update();
  const name = new Promise<string | undefined>((resolve) => {
    box.onDidAccept(() => {
      if (!nameMistake(box.value, taken)) resolve(box.value.trim());
    });
    box.onDidHide(() => resolve(undefined));
  });
  const show = (): Promise<string | undefined> => {
    box.show();
    return name;
  };
  try {
    return await answered(promptOverWebview(show));
  } finally {
    box.dispose();
  }
}
