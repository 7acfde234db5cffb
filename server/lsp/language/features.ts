import {
  type CodeAction,
  type CodeLens,
  type CompletionItem,
  type Diagnostic,
  DiagnosticSeverity,
  type DocumentLink,
  type DocumentSymbol,
  type FoldingRange,
  type Hover,
  type Location,
  MarkupKind,
  type Range,
  type SemanticTokens,
  type TextEdit,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Work } from '../../base/work';
import type { Mistake, Span } from '../../definitions/document';

/** More would be of no use to read, and slow the editor down. */
export const MAX_DIAGNOSTICS = 1000;

/** What a language does for one open text. Places are offsets into it. */
export interface Features {
  mistakes(): Work<Mistake[]>;
  /** `snippets` says whether the editor takes them. */
  complete?(offset: number, snippets: boolean): Work<CompletionItem[]>;
  hover?(offset: number): Work<Hover | undefined>;
  definition?(offset: number): Location | undefined;
  references?(offset: number, withDeclaration: boolean): Location[];
  /** What a rename there would change. */
  renamed?(offset: number): { range: Range; placeholder: string } | undefined;
  rename?(offset: number, name: string): TextEdit[] | undefined;
  outline?(): Work<DocumentSymbol[]>;
  folds?(): Work<FoldingRange[]>;
  /** A lens with no command is finished by `resolveLens`. */
  lenses?(): Work<CodeLens[]>;
  resolveLens?(lens: CodeLens): Work<CodeLens>;
  links?(): DocumentLink[];
  fixes?(span: Span): Work<CodeAction[]>;
  tokens?(span: Span): Work<SemanticTokens>;
  close?(): void;
}

/** Gives nothing for a text of another language. `outdated` asks for the mistakes and lenses to be found again. */
export type Language = (document: TextDocument, outdated: () => void) => Features | undefined;

export const TOKEN_TYPES = ['property', 'keyword'] as const;

export function rangeOf(document: TextDocument, { offset, length }: Span): Range {
  return { start: document.positionAt(offset), end: document.positionAt(offset + length) };
}

export function spanOf(document: TextDocument, { start, end }: Range): Span {
  const offset = document.offsetAt(start);
  return { offset, length: document.offsetAt(end) - offset };
}

/** A place just after the span counts too, since that is where the cursor stands after typing it. */
export function touches({ offset, length }: Span, place: number): boolean {
  return place >= offset && place <= offset + length;
}

export function diagnosticOf(document: TextDocument, mistake: Mistake): Diagnostic {
  return {
    range: rangeOf(document, mistake),
    message: mistake.message,
    severity: mistake.warning ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error,
    source: 'Ties',
  };
}

/** Text from a file, as Markdown that shows just that text on one line. */
export function literal(text: string, most = 200): string {
  const short = text.length > most ? `${text.slice(0, most)}…` : text;
  // A space of no width keeps an address from becoming a link, and `$(name)` an icon.
  return short
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>|#~&!]/g, '\\$&')
    .replace(/:(?=\/\/)|\$(?=\()|www(?=\.)|@/gi, '$&\u200b');
}

export function hoverOf(document: TextDocument, span: Span, ...paragraphs: (string | undefined)[]): Hover {
  return {
    range: rangeOf(document, span),
    contents: { kind: MarkupKind.Markdown, value: paragraphs.filter(Boolean).join('\n\n') },
  };
}
