import { type ClientCapabilities, type Connection, TextDocuments } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { codeOf, messageOf } from '../../base/errors';
import { perform } from '../../base/work';
import { diagnosticOf, type Features, type Language, MAX_DIAGNOSTICS } from './features';

/** Lets a burst of typing end before the text is checked. */
const SETTLE_MS = 150;

export interface OpenText {
  document: TextDocument;
  features: Features;
}

/** The texts that are open in the editor, each with its language. It keeps their diagnostics current. */
export class OpenTexts {
  capabilities: ClientCapabilities = {};
  private readonly texts = new Map<string, OpenText>();
  private readonly checks = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly connection: Connection,
    languages: Language[],
  ) {
    const documents = new TextDocuments(TextDocument);
    documents.onDidOpen(({ document }) => {
      this.close(document.uri);
      for (const language of languages) {
        const features = language(document, () => this.checkSoon(document.uri, true));
        if (features) {
          this.texts.set(document.uri, { document, features });
          return;
        }
      }
    });
    documents.onDidChangeContent(({ document }) => this.checkSoon(document.uri, false));
    documents.onDidClose(({ document }) => this.close(document.uri));
    documents.listen(connection);
  }

  get(uri: string): OpenText | undefined {
    return this.texts.get(uri);
  }

  private checkSoon(uri: string, lenses: boolean): void {
    const text = this.texts.get(uri);
    if (!text) return;
    clearTimeout(this.checks.get(uri));
    const check = setTimeout(() => {
      if (lenses && this.capabilities.workspace?.codeLens?.refreshSupport)
        this.connection.sendRequest('workspace/codeLens/refresh').catch(() => undefined);
      void this.check(text, () => this.checks.get(uri) !== check);
    }, SETTLE_MS);
    this.checks.set(uri, check);
  }

  private async check({ document, features }: OpenText, cancelled: () => boolean): Promise<void> {
    const { uri, version } = document;
    try {
      const mistakes = await perform(features.mistakes(), { cancelled });
      const diagnostics = mistakes.slice(0, MAX_DIAGNOSTICS).map((one) => diagnosticOf(document, one));
      if (mistakes.length > MAX_DIAGNOSTICS)
        diagnostics[MAX_DIAGNOSTICS - 1].message += ' Problems further down are not listed.';
      if (!cancelled()) await this.connection.sendDiagnostics({ uri, version, diagnostics });
    } catch (error) {
      if (codeOf(error) !== 'cancelled') this.connection.console.error(`${uri}: ${messageOf(error)}`);
    }
  }

  private close(uri: string): void {
    const text = this.texts.get(uri);
    if (!text) return;
    clearTimeout(this.checks.get(uri));
    this.checks.delete(uri);
    this.texts.delete(uri);
    text.features.close?.();
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }
}
