import type * as vscode from 'vscode';
import type { OpenParams } from '../../shared/core-requests';
import { PerFile } from './per-file';

/** How the user wants a file read, where that differs from what is detected. */
export type OpenSettings = Pick<OpenParams, 'class' | 'options'>;

/** The remembered reading of each file. */
export class RememberedSettings extends PerFile<OpenSettings> {
  constructor(state: vscode.Memento) {
    super(state, 'readings.v1');
  }

  override get(uri: vscode.Uri): OpenSettings {
    return super.get(uri) ?? {};
  }

  override set(uri: vscode.Uri, reading: OpenSettings): Promise<void> {
    return super.set(uri, reading.class || Object.keys(reading.options ?? {}).length ? reading : undefined);
  }
}
