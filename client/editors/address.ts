import { posix } from 'node:path';
import type * as vscode from 'vscode';

/** What an editor shows: a data file, or the tie `name` of a definitions file. */
export interface Address {
  uri: vscode.Uri;
  name?: string;
}

const DEFINITIONS = /[/.]ties\.jsonc$/i;

export function addressOf(resource: vscode.Uri): Address {
  const { dir, base } = posix.parse(resource.path);
  if (!DEFINITIONS.test(dir)) return { uri: resource };
  const name = base.replace(/%([\dA-F]{2})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return { uri: resource.with({ path: dir }), name };
}

/** The URI under which VS Code knows the editor. A defined tie is `ties.jsonc/NAME`, which gives its tab its name. */
export function resourceOf({ uri, name }: Address): vscode.Uri {
  if (name === undefined) return uri;
  const segment = name.replace(
    /[%/\\]|^\./g,
    (found) => `%${found.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return uri.with({ path: `${uri.path}/${segment}` });
}

export function titleOf({ uri, name }: Address): string {
  return name ?? posix.basename(uri.path);
}
