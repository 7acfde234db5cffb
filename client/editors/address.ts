import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { OpenParams } from '../../shared/core-requests';

/** What an editor shows: a data file, or the tie `name` of a definitions file. */
export interface Address {
  uri: vscode.Uri;
  name?: string;
  /** A view of it that has no definition. */
  view?: { title: string; open: OpenParams };
}

const VIEW = 'view-';

/** `of` is the view's file. Tabs of version 0.1 lack it, and have that file as the folder of their path. */
type StoredView = NonNullable<Address['view']> & { of?: string };

/** Whether it is a data file itself. */
export function isFile({ name, view }: Address): boolean {
  return name === undefined && !view;
}

const DEFINITIONS = /[/.]ties\.jsonc$/i;

export function addressOf(resource: vscode.Uri): Address {
  const { dir, base } = posix.parse(resource.path);
  if (resource.query.startsWith(VIEW)) {
    const json = Buffer.from(resource.query.slice(VIEW.length), 'base64url').toString();
    const { of, ...view } = JSON.parse(json) as StoredView;
    if (!of) return { uri: resource.with({ path: dir, query: '' }), view };
    const address = { uri: vscode.Uri.parse(of), view };
    // Save As in a remote window gives the new file the query of the old tab.
    return resourceOf(address).path === resource.path ? address : { uri: resource.with({ query: '' }) };
  }
  if (!DEFINITIONS.test(dir)) return { uri: resource };
  const name = base.replace(/%([\dA-F]{2})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return { uri: resource.with({ path: dir }), name };
}

/** The URI under which VS Code knows the editor. A defined tie is `ties.jsonc/NAME`, which gives its tab its name. */
export function resourceOf({ uri, name, view }: Address): vscode.Uri {
  if (view) {
    // The query holds all that makes the view, so its tab outlasts a reload. VS Code takes no URI with a query to be in
    // a workspace folder, and shows its whole path as the breadcrumb, so the path has only the two names.
    const stored: StoredView = { ...view, of: uri.toString() };
    const query = VIEW + Buffer.from(JSON.stringify(stored)).toString('base64url');
    const path = posix.join('/', posix.basename(uri.path), view.title.replace(/[/\\]|^\./g, '_'));
    return vscode.Uri.from({ scheme: 'file', path, query });
  }
  if (name === undefined) return uri;
  const segment = name.replace(
    /[%/\\]|^\./g,
    (found) => `%${found.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return uri.with({ path: `${uri.path}/${segment}` });
}

export function titleOf({ uri, name, view }: Address): string {
  return view?.title ?? name ?? posix.basename(uri.path);
}
