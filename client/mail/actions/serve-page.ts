import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Long enough to answer VS Code's question about the address, and to load the page again. */
const SERVED_MS = 5 * 60 * 1000;
const HEADERS = {
  'Content-Type': 'text/html; charset=utf-8',
  // Through a remote window's proxy, the page has the origin of the workbench. The sandbox takes that away.
  'Content-Security-Policy':
    "sandbox allow-modals allow-popups allow-popups-to-escape-sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'",
  'Cache-Control': 'no-store',
};

/** Serves one page to this machine for a while, under a path that nobody can guess. */
export async function servePage(page: Uint8Array): Promise<{ origin: string; path: string }> {
  const path = `/${randomUUID()}`;
  const server = createServer((request, response) => {
    if (request.url === path) response.writeHead(200, HEADERS).end(page);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  setTimeout(() => server.close(), SERVED_MS).unref();
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, path };
}
