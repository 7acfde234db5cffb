import * as vscode from 'vscode';
import type { MailPageRequests } from '../../../shared/mail-messages';
import { plain } from '../../plain-text';
import { promptOverWebview } from '../../prompts';
import { change, checkWritable, type ActionTarget, showInformation } from './target';

const GROUPS = [
  { group: 'list', label: 'Mailing List', description: 'List-Id, List-Post, X-Mailman-Version…' },
  { group: 'resent', label: 'Delivery Route', description: 'Received, Return-Path, Resent-From…' },
  { group: 'spam', label: 'Spam Verdicts', description: 'X-Spam-Status, X-Rspamd-Score…' },
] as const;

const FIELD = /^\s*([!-9;-~]+)\s*:\s*(.*)$/s;

export async function addField(target: ActionTarget): Promise<void> {
  await checkWritable(target);
  const text = await promptOverWebview(() =>
    vscode.window.showInputBox({
      title: 'Add Header Field',
      placeHolder: 'Name: value',
      validateInput: (given) => (FIELD.test(given) ? undefined : 'Type a name, a colon and a value.'),
    }),
  );
  const [, name, value] = FIELD.exec(text ?? '') ?? [];
  if (name) await change(target, 'Add Field', { kind: 'field', name, value, add: true });
}

export async function editField(
  target: ActionTarget,
  { index, name, value: old }: MailPageRequests['mail/editField'][0],
): Promise<void> {
  const value = await promptOverWebview(() =>
    vscode.window.showInputBox({ title: plain(`Edit ${name}`), value: old }),
  );
  if (value !== undefined) await change(target, 'Edit Field', { kind: 'field', index, name, value });
}

export async function removeGroup(target: ActionTarget): Promise<void> {
  await checkWritable(target);
  const choice = await promptOverWebview(() =>
    vscode.window.showQuickPick(GROUPS, { title: 'Remove Header Group' }),
  );
  if (choice && !(await change(target, `Remove ${choice.label}`, { kind: 'ungroup', group: choice.group })))
    showInformation('None of these messages has such fields.');
}
