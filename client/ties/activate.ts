import type * as vscode from 'vscode';
import type { Editors } from '../editors/editors';
import type { Server } from '../server';

export function activateTies(_context: vscode.ExtensionContext, _server: Server, _editors: Editors): void {}
