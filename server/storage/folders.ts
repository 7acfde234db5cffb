import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

/** Where storage keeps what is not beside the user's files. The server sets these once, at its start. */
export const folders: { scratch: string; cache?: string } = { scratch: tmpdir() };

/** For journals that cannot lie beside their file. Every program that uses Ties must find them. */
export function journalFolder(): string {
  const state = process.env.XDG_STATE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.local', 'state');
  return join(state, 'ties', 'journals');
}
