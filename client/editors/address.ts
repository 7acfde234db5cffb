import { posix } from 'node:path';
import type * as vscode from 'vscode';

/** What an editor shows: a data file, or the tie `name` of a definitions file. */
export interface Address {
  uri: vscode.Uri;
  name?: string;
}

const PREFIX = 'tie=';

export function addressOf(resource: vscode.Uri): Address {
  if (!resource.query.startsWith(PREFIX)) return { uri: resource };
  const uri = resource.with({ path: posix.dirname(resource.path), query: '' });
  return { uri, name: resource.query.slice(PREFIX.length) };
}

/** The URI under which VS Code knows the editor. Its last segment is the tab's label. */
export function resourceOf({ uri, name }: Address): vscode.Uri {
  if (name === undefined) return uri;
  const label = name.replace(/[/\\]|^\.*$/g, '_');
  return uri.with({ path: `${uri.path}/${label}`, query: PREFIX + name });
}

export function titleOf({ uri, name }: Address): string {
  return name ?? posix.basename(uri.path);
}
