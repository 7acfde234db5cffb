const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const server = (...folders) => `^server/(${folders.join('|')})/`;

/** The import arrows: webview -> shared <- client; lsp -> definitions -> classes -> core, storage -> base. */
module.exports = {
  forbidden: [
    forbid('shared-stands-alone', { path: '^shared/' }, { path: '^(client|server)/' }),
    forbid('client-asks-the-server', { path: '^client/' }, { path: '^server/' }),
    forbid('server-knows-no-editor', { path: '^server/' }, { path: '^client/|^vscode$|@types/vscode' }),
    forbid('webview-is-a-browser', { path: '^(client/webview|shared)/' }, { dependencyTypes: ['core'] }),
    forbid(
      'webview-knows-no-host',
      { path: '^client/webview/' },
      { path: '^client/(?!webview/)|^vscode$|@types/vscode' },
    ),
    forbid('host-knows-no-webview', { path: '^client/(?!webview/)' }, { path: '^client/webview/' }),
    forbid(
      'only-lsp-knows-lsp',
      { path: '^server/', pathNot: '^server/(lsp/|main\\.ts)' },
      { path: '^shared/|^server/lsp/|node_modules/vscode-(languageserver|jsonrpc)' },
    ),
    forbid('classes-are-below-definitions', { path: server('classes') }, { path: server('definitions') }),
    forbid(
      'core-is-below-classes',
      { path: server('core') },
      { path: server('definitions', 'classes', 'storage') },
    ),
    forbid(
      'storage-is-below-classes',
      { path: server('storage') },
      { path: server('definitions', 'classes', 'core') },
    ),
    forbid('base-is-the-bottom', { path: server('base') }, { path: '^server/(?!base/)' }),
    forbid('source-needs-no-tests', { path: '^(client|server|shared)/' }, { path: '^(test|scripts)/' }),
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
