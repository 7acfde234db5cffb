import type * as vscode from 'vscode';
import type { OpenParams } from '../../shared/core-requests';

/** How the user wants a file read, where that differs from what is detected. */
export type Reading = Pick<OpenParams, 'class' | 'options'>;

const KEY = 'readings.v1';
/** VS Code loads the whole list at every start; the oldest choices are forgotten. */
const MAX_FILES = 500;

/** The remembered reading of each file. */
export class Readings {
  constructor(private readonly state: vscode.Memento) {}

  private get all(): [string, Reading][] {
    return this.state.get(KEY, []);
  }

  get(uri: vscode.Uri): Reading {
    return this.all.find(([file]) => file === uri.toString())?.[1] ?? {};
  }

  async set(uri: vscode.Uri, reading: Reading): Promise<void> {
    const others = this.all.filter(([file]) => file !== uri.toString());
    const chosen = reading.class || Object.keys(reading.options ?? {}).length;
    await this.state.update(KEY, chosen ? [...others, [uri.toString(), reading]].slice(-MAX_FILES) : others);
  }
}
