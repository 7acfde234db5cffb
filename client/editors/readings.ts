import type * as vscode from 'vscode';
import type { OpenParams } from '../../shared/core-requests';
import { PerFile } from './per-file';

/** How the user wants a file read, where that differs from what is detected. */
export type Reading = Pick<OpenParams, 'class' | 'options'>;

/** The remembered reading of each file. */
export class Readings extends PerFile<Reading> {
  constructor(state: vscode.Memento) {
    super(state, 'readings.v1');
  }

  override get(uri: vscode.Uri): Reading {
    return super.get(uri) ?? {};
  }

  override set(uri: vscode.Uri, reading: Reading): Promise<void> {
    return super.set(uri, reading.class || Object.keys(reading.options ?? {}).length ? reading : undefined);
  }
}
