import * as vscode from 'vscode';
import type { Preview, PreviewedMessage } from '../../../shared/mail-requests';
import { byteSize } from '../../../shared/units';
import { LOCALE } from '../../locale';
import { plain } from '../../plain-text';
import { promptOverWebview } from '../../prompts';
import { messages, type ActionTarget } from './target';

type Item = vscode.QuickPickItem & { rows: number[] };

function itemFor({ subject, from, date, folder, flags = [], files }: PreviewedMessage, row: number): Item {
  const day = date && new Date(date).toLocaleDateString(LOCALE, { dateStyle: 'medium' });
  return {
    label: plain(subject || '(no subject)'),
    description: plain([from, day, folder && `in ${folder}`, ...flags].filter(Boolean).join(', ')),
    detail: files && plain(files.map(({ name, size }) => `${name} (${byteSize(size)} stored)`).join(', ')),
    rows: [row],
    picked: true,
  };
}

/** Shows what a change would take. It gives the messages that the user leaves ticked, if any. */
export async function review(
  target: ActionTarget,
  preview: Preview,
  title: string,
): Promise<ActionTarget | undefined> {
  const items = preview.messages.map((message, at) => itemFor(message, preview.rows[at]));
  const rest = preview.rows.slice(items.length);
  if (rest.length)
    items.push({ label: `And ${messages(rest.length, 'more message')}`, rows: rest, picked: true });
  const chosen = await promptOverWebview(() =>
    vscode.window.showQuickPick(items, {
      title,
      placeHolder: 'Untick the messages to leave as they are',
      canPickMany: true,
      matchOnDescription: true,
      matchOnDetail: true,
    }),
  );
  if (!chosen?.length) return undefined;
  const rows = chosen.flatMap((item) => item.rows);
  return { ...target, picked: { id: target.picked.id, rows, exact: true, numbering: preview.numbering } };
}
