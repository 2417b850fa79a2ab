/** The built `libration serve`, and a client of its WebSocket. */
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import WebSocket from 'ws';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import { lookAtMoon } from '../../src/shared/moon/position.ts';
import { start, until } from './processes.ts';

export const BIN = resolve(import.meta.dirname, '../../bin/libration.js');

export async function startServe(
  dataDir,
  { settings = null, env = {}, args = ['serve'], port = 0, bin = BIN, node = process.execPath } = {},
) {
  if (settings) writeFileSync(join(dataDir, 'settings.json'), JSON.stringify(settings));
  const server = start(node, [bin, ...args, '--port', port, '--data-dir', dataDir], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stderr = '';
  server.child.stderr.on('data', (text) => (stderr += text));
  const [url] = await Promise.race([
    once(createInterface(server.child.stdout), 'line'),
    once(server.child, 'close').then(() => Promise.reject(new Error(stderr))),
  ]);
  return { ...server, url, stderr: () => stderr };
}

export async function connectTo(url, options = {}) {
  const socket = new WebSocket(new URL('engine', url.replace('http', 'ws')), {
    origin: new URL(url).origin,
    ...options,
  });
  const waiting = new Map();
  let nextId = 0;
  const client = {
    socket,
    state: null,
    settings: null,
    holder: null,
    lines: [],
    onEvent: null,
    send: (command) =>
      new Promise((resolve) => {
        waiting.set(++nextId, resolve);
        socket.send(JSON.stringify({ id: nextId, command }));
      }),
    async ask(command) {
      const reply = await client.send(command);
      if (!reply.ok) throw new Error(reply.error);
      return reply.result;
    },
    until: (check, limitMs?) =>
      until(
        () => check(client.state),
        () => `${check} ${JSON.stringify([client.state, client.lines])}`,
        limitMs,
      ),
  };
  socket.on('error', () => undefined);
  socket.on('message', (data) => {
    const { id, reply, event } = JSON.parse(data);
    if (reply) return waiting.get(id)?.(reply);
    client.state = event.state ?? client.state;
    client.settings = event.settings ?? client.settings;
    client.holder = event.holder ?? client.holder;
    client.lines.push(...(event.lines ?? []));
    client.onEvent?.(event);
  });
  await until(() => client.state, 'the first state');
  return client;
}

/** Locators where the real Moon is now well up, and not near the zenith or due north. */
export function gridsUnderMoon(utcMs = Date.now()) {
  const fields = [...'ABCDEFGHIJKLMNOPQR'];
  return fields
    .flatMap((longitude) => fields.map((latitude) => `${longitude}${latitude}44`))
    .filter((grid) => {
      const { azimuthDeg, elevationDeg } = lookAtMoon(placeOf(grid), utcMs);
      return elevationDeg > 15 && elevationDeg < 50 && azimuthDeg > 20 && azimuthDeg < 110;
    });
}
