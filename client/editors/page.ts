import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';

/** A page whose script fails before it has drawn anything says so. */
const SHOW_FAILURE = `addEventListener('error', ({ message }) => {
  if (!document.body.querySelector(':scope > :not(script)')) document.body.textContent = 'This page has failed. ' + message;
});`;

/**
 * The HTML with the bundle of client/webview/`name`/main.ts. Only that script runs, and nothing remote loads unless
 * `policy` overrules a directive.
 *
 * The script and the styles are part of it. VS Code 1.100 would fetch them through a service worker that all pages
 * share and that serves only the newest, so of two pages that start together one could stay blank.
 */
export function pageHtml(
  webview: vscode.Webview,
  extension: vscode.Uri,
  name: string,
  policy: Record<string, string> = {},
): string {
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
  const bundle = (type: string): string =>
    readFileSync(vscode.Uri.joinPath(extension, 'dist', 'webview', `${name}.${type}`).fsPath, 'utf8');
  const nonce = randomUUID();
  const directives = Object.entries({
    'default-src': "'none'",
    'script-src': `'nonce-${nonce}'`,
    'style-src': "'unsafe-inline'",
    'font-src': 'data:',
    'img-src': 'data:',
    ...policy,
  });
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <title>Ties ${name}</title>
    <meta http-equiv="Content-Security-Policy" content="${directives.map((pair) => pair.join(' ')).join('; ')}">
    <style>${bundle('css')}</style>
  </head>
  <body><script nonce="${nonce}">${SHOW_FAILURE}</script><script nonce="${nonce}">${bundle('js')}</script></body>
</html>`;
}
