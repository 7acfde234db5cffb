import * as vscode from 'vscode';
import type { ColumnReading } from '../../shared/grid-requests';
import { isFile } from '../editors/address';
import type { TieDocument } from '../editors/tie-document';
import { plain } from '../plain-text';
import { promptOverWebview } from '../prompts';
import { reopenWith } from './reading';

/** Without `reading`, the column is detected again. */
interface Way extends vscode.QuickPickItem {
  reading?: ColumnReading;
}

const heading = (label: string): Way => ({ label, kind: vscode.QuickPickItemKind.Separator });

const WAYS: Way[] = [
  heading('Numbers'),
  { label: 'Decimal Point', description: '1,234.56', reading: { as: 'number', decimal: '.' } },
  { label: 'Decimal Comma', description: '1.234,56', reading: { as: 'number', decimal: ',' } },
  {
    label: 'DR Is Negative',
    description: 'As on a bank statement',
    reading: { as: 'number', negative: 'debit' },
  },
  {
    label: 'CR Is Negative',
    description: 'As on a card statement',
    reading: { as: 'number', negative: 'credit' },
  },
  heading('Dates'),
  { label: 'Day First', description: '31/01/2024', reading: { as: 'date', order: 'day' } },
  { label: 'Month First', description: '01/31/2024', reading: { as: 'date', order: 'month' } },
  { label: 'Year First', description: '24/01/31', reading: { as: 'date', order: 'year' } },
  heading(''),
  { label: 'Times', description: '9:05, 1:45 PM', reading: { as: 'time' } },
  { label: 'Text', description: 'Codes and names, which are not added up', reading: { as: 'text' } },
  { label: 'Detect' },
];

/** Lets the user overrule how a column is read as numbers or dates. The choice is remembered for that file. */
export async function changeColumnReading(document: TieDocument, name: string): Promise<void> {
  if (!isFile(document.address))
    throw new Error(`How the columns of ${document.title} are read is set in its definition.`);
  const way = await promptOverWebview(() =>
    vscode.window.showQuickPick(WAYS, { title: plain(`Read ${name} as`) }),
  );
  if (!way) return;
  const readings = new Map(
    Object.entries((document.reading.options?.readings ?? {}) as Record<string, ColumnReading>),
  );
  const before = readings.get(name);
  if (!way.reading) readings.delete(name);
  else readings.set(name, before?.as === way.reading.as ? { ...before, ...way.reading } : way.reading);
  await reopenWith(document, { readings: readings.size ? Object.fromEntries(readings) : undefined });
}
