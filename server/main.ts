import { createConnection, ProposedFeatures } from 'vscode-languageserver/node';
import { startServer } from './lsp/start';

if (process.argv.some((argument) => /^--(stdio|node-ipc|socket|pipe)/.test(argument))) {
  startServer(createConnection(ProposedFeatures.all));
} else {
  console.error('Usage: ties-language-server --stdio');
  process.exitCode = 2;
}
