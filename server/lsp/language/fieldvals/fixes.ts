import { type CodeAction, CodeActionKind } from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { nearest } from '../../../base/suggest';
import { type Mistake, mistakeAt } from '../../../definitions/document';
import type { RecordProblem } from '../../../formats/fieldvals/record';
import { diagnosticOf, rangeOf } from '../features';
import { recordsIn, type TextRecord } from './records';

type Fix = [title: string, offset: number, length: number, newText: string];

export function mistakeOf(
  { offset }: TextRecord,
  { kind, message, line, name = '' }: RecordProblem,
): Mistake {
  const length = kind === 'undeclared' || kind === 'twice' ? name.length : line.text.length;
  return mistakeAt(
    { offset: offset + line.start, length },
    message[0].toUpperCase() + message.slice(1),
    true,
  );
}

function waysOut(
  text: string,
  { offset, number, names }: TextRecord,
  { kind, line, name = '' }: RecordProblem,
): Fix[] {
  const start = offset + line.start;
  const lineBreak = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  const removal: Fix = ['Remove this line', start, line.end - line.start, ''];
  switch (kind) {
    case 'undeclared': {
      const [header] = recordsIn(text);
      const near = nearest(name, names);
      const declare: Fix = [`Declare "${name}"`, header.offset + header.bodyEnd, 0, `${name}:${lineBreak}`];
      return near ? [[`Change to "${near}"`, start, name.length, near], declare] : [declare];
    }
    case 'loose':
      return number && names.length
        ? [[`Make it a value of "${names[0]}"`, start, 0, `${names[0]}:`], removal]
        : [removal];
    case 'padded':
      return [['Remove the blanks', start + 1, line.text.length - 1, '']];
    case 'twice':
      return [removal];
    case 'valued':
      return [
        [
          'Add a header above, so that this record is data',
          offset,
          0,
          [...names.map((one) => `${one}:`), '=', ''].join(lineBreak),
        ],
        ['Remove the value', start + name.length + 1, line.text.length - name.length - 1, ''],
      ];
  }
}

/** The likeliest first. */
export function fixesFor(document: TextDocument, record: TextRecord, oddity: RecordProblem): CodeAction[] {
  return waysOut(document.getText(), record, oddity).map(([title, offset, length, newText], at) => ({
    title,
    kind: CodeActionKind.QuickFix,
    isPreferred: at === 0,
    diagnostics: [diagnosticOf(document, mistakeOf(record, oddity))],
    edit: { changes: { [document.uri]: [{ range: rangeOf(document, { offset, length }), newText }] } },
  }));
}
