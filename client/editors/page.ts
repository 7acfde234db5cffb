import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

/** A page whose script fails before it has drawn anything says so. */
const SHOW_FAILURE = `addEventListener('error', ({ message }) => {
  if (!document.body.querySelector(':scope > :not(script)')) document.body.textContent = 'This page has failed. ' + message;
});`;

/**
 * The HTML that loads the bundle of client/webview/`name`/main.ts. Only that script runs, and nothing
 * remote loads unless `policy` overrules a directive.
 */
export function pageHtml(
  webview: vscode.Webview,
  extension: vscode.Uri,
  name: string,
  policy: Record<string, string> = {},
): string {
  const folder = vscode.Uri.joinPath(extension, 'dist', 'webview');
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] };
  const asset = (type: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(folder, `${name}.${type}`)).toString();
  const nonce = randomUUID();
  const directives = Object.entries({
    'default-src': "'none'",
    'script-src': `'nonce-${nonce}'`,
    'style-src': `${webview.cspSource} 'unsafe-inline'`,
    'font-src': webview.cspSource,
    'img-src': 'data:',
    ...policy,
  });
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <title>Ties ${name}</title>
    <meta http-equiv="Content-Security-Policy" content="${directives.map((pair) => pair.join(' ')).join('; ')}">
    <link rel="stylesheet" href="${asset('css')}">
  </head>
  <body><script nonce="${nonce}">${SHOW_FAILURE}</script><script nonce="${nonce}" src="${asset('js')}"></script></body>
</html>`;
}
