import * as vscode from 'vscode';

const SCHEME = 'ties-source';
const GONE = 'This source is no longer loaded. Show it again from its mailbox.';

/** Raw messages, in read-only text editors. */
export class MessageSources {
  private readonly texts = new Map<string, string>();

  constructor({ subscriptions }: vscode.ExtensionContext) {
    subscriptions.push(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
        provideTextDocumentContent: ({ query }) => this.texts.get(query) ?? GONE,
      }),
      vscode.workspace.onDidCloseTextDocument(
        ({ uri }) => uri.scheme === SCHEME && this.texts.delete(uri.query),
      ),
    );
  }

  async show(subject: string, text: string): Promise<void> {
    const query = crypto.randomUUID();
    const name =
      subject
        .replace(/[/\\\p{C}]+/gu, ' ')
        .trim()
        .slice(0, 60) || 'Message';
    this.texts.set(query, text);
    await vscode.window.showTextDocument(vscode.Uri.from({ scheme: SCHEME, path: `/${name}.txt`, query }));
  }
}
