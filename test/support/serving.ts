/** A server that lasts as long as one Vitest test. */
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { scratchDir } from './counterparts.ts';
import { startServe } from './serve.ts';

export async function serving(options = {}, dir = scratchDir()) {
  const server = await startServe(dir, options);
  onTestFinished(() => server.stop('SIGTERM'));
  return server;
}

export function opens(url, headers, more = {}) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}engine`, { headers, ...more });
  return once(socket, 'open').then(
    () => (socket.close(), true),
    () => false,
  );
}
