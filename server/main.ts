import { Console } from 'node:console';
import {
  type Connection,
  createConnection,
  ProposedFeatures,
  StreamMessageReader,
} from 'vscode-languageserver/node';
import { version } from '../package.json';
import { startServer } from './lsp/start';
import { StreamWriter } from './lsp/stream-writer';

function connectOverStdio(): Connection {
  // A line that a library prints must not come between the messages.
  globalThis.console = new Console(process.stderr);
  // As the protocol has it, a server that ends without having been shut down has failed.
  process.exitCode = 1;
  process.stdin.on('close', () => process.exit());
  process.stdin.on('end', () => process.exit());
  const reader = new StreamMessageReader(process.stdin);
  return createConnection(ProposedFeatures.all, reader, new StreamWriter(process.stdout));
}

if (process.argv.includes('--stdio')) {
  startServer(connectOverStdio());
} else if (process.argv.some((argument) => /^--(node-ipc|socket|pipe)/.test(argument))) {
  startServer(createConnection(ProposedFeatures.all));
} else if (process.argv.includes('--version')) {
  console.log(version);
} else {
  console.error('Usage: ties-language-server --stdio | --version');
  process.exitCode = 2;
}
