import {
  type CancellationToken,
  CodeActionKind,
  type Connection,
  type Position,
  type ServerCapabilities,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { done, perform, type Work } from '../../base/work';
import { replyFor } from '../routes';
import { type Features, spanOf, TOKEN_TYPES } from './features';
import type { OpenTexts } from './open-texts';

export const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ['"', '/', '{'] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: { label: 'Ties' },
  foldingRangeProvider: true,
  codeLensProvider: { resolveProvider: true },
  documentLinkProvider: {},
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  semanticTokensProvider: {
    legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [] },
    full: true,
    range: true,
  },
};

interface About {
  textDocument: { uri: string };
  position?: Position;
}

/** Passes LSP's standard requests to the language of their text. What that lacks is answered with null. */
export function routeLanguages(connection: Connection, texts: OpenTexts): void {
  const ask =
    <P extends About, R>(
      handler: (features: Features, offset: number, params: P, document: TextDocument) => Work<R> | undefined,
    ) =>
    async (params: P, token: CancellationToken): Promise<NonNullable<R> | null> => {
      const text = texts.get(params.textDocument.uri);
      if (!text) return null;
      const { document, features } = text;
      try {
        const work = handler(
          features,
          params.position ? document.offsetAt(params.position) : 0,
          params,
          document,
        );
        return (work && (await perform(work, { cancelled: () => token.isCancellationRequested }))) ?? null;
      } catch (error) {
        throw replyFor(connection, error);
      }
    };

  const takesSnippets = (): boolean =>
    texts.capabilities.textDocument?.completion?.completionItem?.snippetSupport === true;

  connection.onCompletion(ask((features, offset) => features.complete?.(offset, takesSnippets())));
  connection.onHover(ask((features, offset) => features.hover?.(offset)));
  connection.onDefinition(ask((features, offset) => done(features.definition?.(offset))));
  connection.onReferences(
    ask((features, offset, { context }) => done(features.references?.(offset, context.includeDeclaration))),
  );
  connection.onPrepareRename(ask((features, offset) => done(features.renamed?.(offset))));
  connection.onRenameRequest(
    ask((features, offset, { newName }, { uri }) => {
      const edits = features.rename?.(offset, newName);
      return done(edits && { changes: { [uri]: edits } });
    }),
  );
  connection.onDocumentSymbol(ask((features) => features.outline?.()));
  connection.onFoldingRanges(ask((features) => features.folds?.()));
  connection.onDocumentLinks(ask((features) => done(features.links?.())));
  connection.onCodeAction(
    ask((features, _, { range }, document) => features.fixes?.(spanOf(document, range))),
  );
  connection.onCodeLens(ask((features) => features.lenses?.()));
  connection.onCodeLensResolve(async (lens, token) => {
    const textDocument = { uri: String((lens.data as { uri?: string } | undefined)?.uri) };
    return (await ask((features) => features.resolveLens?.(lens))({ textDocument }, token)) ?? lens;
  });
  const { semanticTokens } = connection.languages;
  semanticTokens.on(async (params, token) => {
    const whole = ask((features) => features.tokens?.({ offset: 0, length: Infinity }));
    return (await whole(params, token)) ?? { data: [] };
  });
  semanticTokens.onRange(async (params, token) => {
    const part = ask((features, _, __, document) => features.tokens?.(spanOf(document, params.range)));
    return (await part(params, token)) ?? { data: [] };
  });
}
