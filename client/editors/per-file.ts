import type * as vscode from 'vscode';

/** VS Code loads the whole list at every start; the oldest choices are forgotten. */
const MAX_FILES = 500;

/** What the user has chosen for each file, kept from one session to the next. `key` carries the format's version. */
export class PerFile<T> {
  constructor(
    private readonly state: vscode.Memento,
    private readonly key: string,
  ) {}

  private get all(): [string, T][] {
    return this.state.get(this.key, []);
  }

  get(uri: vscode.Uri): T | undefined {
    return this.all.find(([file]) => file === uri.toString())?.[1];
  }

  /** Without a `choice`, the file is forgotten. */
  async set(uri: vscode.Uri, choice?: T): Promise<void> {
    const others = this.all.filter(([file]) => file !== uri.toString());
    await this.state.update(
      this.key,
      choice ? [...others, [uri.toString(), choice]].slice(-MAX_FILES) : others,
    );
  }
}
