import {
  type CodeAction,
  type CompletionItem,
  CompletionItemKind,
  type DocumentSymbol,
  type FoldingRange,
  type SemanticTokens,
  SemanticTokensBuilder,
  SymbolKind,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Work } from '../../../base/work';
import type { Mistake, Span } from '../../../definitions/document';
import { FieldVals } from '../../../formats/fieldvals/fieldvals';
import { breakBefore } from '../../../storage/text/text-scan';
import { type Features, type Language, MAX_DIAGNOSTICS, rangeOf, TOKEN_TYPES } from '../features';
import { fixesFor, mistakeOf } from './fixes';
import { recordsIn, type TextRecord } from './records';

/** VS Code folds no more than this, and a longer outline helps nobody. */
const MAX_LISTED = 5000;
const MAX_LABEL = 80;

const label = (text: string): string => text.split('\n', 1)[0].trim().slice(0, MAX_LABEL);

class FieldValsText implements Features {
  constructor(private readonly document: TextDocument) {}

  /** What `make` gives for each record, until there are more than `most`. */
  private *collect<T>(make: (record: TextRecord) => T[], most = Infinity, within?: Span): Work<T[]> {
    const all: T[] = [];
    for (const record of recordsIn(this.document.getText(), within)) {
      for (const item of make(record)) {
        all.push(item);
        if (all.length > most) return all;
      }
      yield;
    }
    return all;
  }

  /** From `start` to `end` in a record, without the last line break. */
  private lines({ offset }: TextRecord, start: number, end: number): Span {
    const length = end - start - breakBefore(this.document.getText(), offset + end).length;
    return { offset: offset + start, length: Math.max(0, length) };
  }

  mistakes(): Work<Mistake[]> {
    return this.collect((record) => record.oddities.map((one) => mistakeOf(record, one)), MAX_DIAGNOSTICS);
  }

  fixes(span: Span): Work<CodeAction[]> {
    const fixes = (record: TextRecord): CodeAction[] =>
      record.oddities
        .filter(({ line }) => {
          const start = record.offset + line.start;
          return start <= span.offset + span.length && span.offset <= start + line.text.length;
        })
        .flatMap((oddity) => fixesFor(this.document, record, oddity));
    return this.collect(fixes, MAX_DIAGNOSTICS, span);
  }

  /** At the start of a line: the declared names, first those that the record lacks. */
  *complete(offset: number): Work<CompletionItem[]> {
    const { document } = this;
    const text = document.getText();
    const start = offset - document.positionAt(offset).character;
    const record = (yield* this.collect((one) => [one], 2, { offset: start, length: 0 })).at(-1);
    const beyond = record?.terminated && start >= record.offset + record.length;
    if (!record || (record.number === 0 && !beyond) || !/^[\w-]*$/.test(text.slice(start, offset))) return [];
    const rest = /^[\w-]*:/.exec(text.slice(offset, offset + MAX_LABEL))?.[0].length ?? 0;
    const range = rangeOf(document, { offset: start, length: offset - start + rest });
    return record.names.map((name, at) => ({
      label: name,
      kind: CompletionItemKind.Field,
      sortText: `${Number(!beyond && record.values.some((value) => value.name === name))}${String(at).padStart(5, '0')}`,
      textEdit: { range, newText: `${name}:` },
    }));
  }

  outline(): Work<DocumentSymbol[]> {
    const symbol = (name: string, detail: string, kind: SymbolKind, span: Span): DocumentSymbol => {
      const range = rangeOf(this.document, span);
      return { name, detail, kind, range, selectionRange: { start: range.start, end: range.start } };
    };
    return this.collect((record) => {
      const { number, values, length, terminated } = record;
      if (!terminated && values.length === 0) return [];
      const [first, second = ''] = values.map(({ text }) => label(text)).filter(Boolean);
      const name = number ? (first ?? `Record ${number}`) : 'Fields';
      const children = values.map((value) =>
        symbol(value.name, label(value.text), SymbolKind.Field, this.lines(record, value.start, value.end)),
      );
      return [{ ...symbol(name, second, SymbolKind.Struct, this.lines(record, 0, length)), children }];
    }, MAX_LISTED);
  }

  folds(): Work<FoldingRange[]> {
    return this.collect(
      (record) =>
        [{ start: 0, end: record.bodyEnd }, ...record.values.filter(({ start }) => start > 0)]
          .map(({ start, end }) => rangeOf(this.document, this.lines(record, start, end)))
          .filter(({ start, end }) => end.line > start.line)
          .map(({ start, end }) => ({ startLine: start.line, endLine: end.line })),
      MAX_LISTED,
    );
  }

  /** Only a declared name is coloured, so a slip in one shows at once. */
  *tokens(span: Span): Work<SemanticTokens> {
    const builder = new SemanticTokensBuilder();
    const add = (offset: number, length: number, type: (typeof TOKEN_TYPES)[number]): void => {
      const { line, character } = this.document.positionAt(offset);
      builder.push(line, character, length, TOKEN_TYPES.indexOf(type), 0);
    };
    for (const { offset, values, terminated, bodyEnd } of recordsIn(this.document.getText(), span)) {
      for (const { start, name } of values) add(offset + start, name.length + 1, 'property');
      if (terminated) add(offset + bodyEnd, 1, 'keyword');
      yield;
    }
    return { data: builder.build().data };
  }
}

export const fieldValsLanguage: Language = (document) =>
  document.languageId === 'fieldvals' || FieldVals.about.opens(document.uri, Buffer.alloc(0))
    ? new FieldValsText(document)
    : undefined;
