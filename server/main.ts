import { createConnection, ProposedFeatures } from 'vscode-languageserver/node';
import { version } from '../package.json';
import { startServer } from './lsp/start';

if (process.argv.some((argument) => /^--(stdio|node-ipc|socket|pipe)/.test(argument))) {
  startServer(createConnection(ProposedFeatures.all));
} else if (process.argv.includes('--version')) {
  console.log(version);
} else {
  console.error('Usage: ties-language-server --stdio | --version');
  process.exitCode = 2;
}
