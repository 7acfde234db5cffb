import assert from 'node:assert/strict';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { eventually } from './eventually';
import { type TestServer, uriOf } from './server';

/** Marks the cursor in a text. */
const CURSOR = '‸';
const published = new WeakMap<TestServer, Map<string, unknown>>();

/** A text that is open in an editor which speaks LSP. */
export class OpenText {
  readonly uri: string;
  private document: TextDocument;
  private cursor = 0;

  constructor(
    private readonly server: TestServer,
    path: string,
    marked: string,
  ) {
    if (!published.has(server)) {
      const latest = new Map();
      published.set(server, latest);
      server.connection.onNotification(
        'textDocument/publishDiagnostics',
        (params) => void latest.set(params.uri, params),
      );
    }
    this.uri = uriOf(path);
    const text = this.unmarked(marked);
    this.document = TextDocument.create(this.uri, '', 1, text);
    void server.connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri: this.uri, languageId: '', version: 1, text },
    });
  }

  private unmarked(marked: string): string {
    this.cursor = Math.max(0, marked.indexOf(CURSOR));
    return marked.replace(CURSOR, '');
  }

  change(marked: string): void {
    const contentChanges = [{ text: this.unmarked(marked) }];
    const version = this.document.version + 1;
    TextDocument.update(this.document, contentChanges, version);
    void this.server.connection.sendNotification('textDocument/didChange', {
      textDocument: { uri: this.uri, version },
      contentChanges,
    });
  }

  /** Sends `textDocument/METHOD` for the cursor's place. */
  ask(method: string, more = {}) {
    const position = this.document.positionAt(this.cursor);
    const params = {
      textDocument: { uri: this.uri },
      position,
      range: { start: position, end: position },
      ...more,
    };
    return this.server.connection.sendRequest(`textDocument/${method}`, params);
  }

  at(range): string {
    return this.document.getText(range);
  }

  after(edits): string {
    return TextDocument.applyEdits(this.document, edits);
  }

  /** Waits until the diagnostics are these: for each, the text that it marks and a pattern for its message. */
  marks(...expected: [string, RegExp][]): Promise<void> {
    return eventually(() => {
      const { version, diagnostics } = published.get(this.server).get(this.uri);
      assert.equal(version, this.document.version);
      assert.deepEqual(
        diagnostics.map(({ range }) => this.at(range)),
        expected.map(([text]) => text),
        JSON.stringify(diagnostics),
      );
      expected.forEach(([, message], at) => assert.match(diagnostics[at].message, message));
    });
  }
}
