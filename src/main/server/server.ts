/** Serves the console and the contract to a browser on this computer. */
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import sirv from 'sirv';
import { type WebSocket, WebSocketServer } from 'ws';
import { SOCKET_PATH, type SocketMessage } from '../../shared/contract/bridge.ts';
import { MAX_COMMAND_BYTES } from '../../shared/contract/commands.ts';
import { messageOf } from '../../shared/errors.ts';
import type { Application } from '../app/application.ts';
import { RENDERER_DIR } from '../entry-points.ts';

export interface ConsoleServer {
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const MAX_CLIENTS = 16;
const MAX_COMMANDS_PER_SECOND = 100;
const MAX_UNSENT_BYTES = 16e6;
const HEADERS = {
  // The page carries the rest of its policy. In a frame, another site could steer the operator's clicks.
  'Content-Security-Policy': "frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
};

/** Any port will do, so that a tunnel works. Any other name could be a stranger's, pointed at loopback. */
function isOurHost({ headers }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '');
}

/** Browsers let every page open a WebSocket to loopback, but say truly which page it is. */
function isOurPage(request: IncomingMessage): boolean {
  return (
    isOurHost(request) && request.headers.origin?.toLowerCase() === `http://${request.headers.host?.toLowerCase()}`
  );
}

function attend(socket: WebSocket, application: Application): void {
  const send = (message: SocketMessage): void =>
    socket.bufferedAmount > MAX_UNSENT_BYTES ? socket.terminate() : socket.send(JSON.stringify(message));
  let second = { index: 0, count: 0 };
  socket
    .on('error', () => undefined)
    .on(
      'close',
      application.subscribe((event) => send({ event })),
    );
  socket.on('message', (data: Buffer) => {
    const index = Math.floor(performance.now() / 1000);
    second = { index, count: index === second.index ? second.count + 1 : 1 };
    if (second.count > MAX_COMMANDS_PER_SECOND)
      return socket.close(1008, `More than ${MAX_COMMANDS_PER_SECOND} commands in a second`);
    try {
      const { id, command } = JSON.parse(data.toString()) as { id?: unknown; command?: unknown };
      void application.handle(command).then((reply) => send({ id: typeof id === 'number' ? id : null, reply }));
    } catch {
      send({ id: null, reply: { ok: false, error: 'A message must be a JSON object with an id and a command' } });
    }
  });
}

/** Port 0 takes any free port. */
export async function serveConsole(application: Application, port: number): Promise<ConsoleServer> {
  const files = sirv(RENDERER_DIR, { dev: true });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_COMMAND_BYTES });
  const server = createServer((request, response) => {
    response.setHeaders(new Map(Object.entries(HEADERS)));
    if (isOurHost(request)) files(request, response);
    else response.writeHead(403).end('Libration answers only as 127.0.0.1 or localhost.\n');
  });
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => undefined);
    if (request.url === SOCKET_PATH && isOurPage(request) && sockets.clients.size < MAX_CLIENTS) {
      sockets.handleUpgrade(request, socket, head, (client) => attend(client, application));
    } else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new Error(
      `Cannot listen on port ${port}: ${isTaken ? 'it is in use. Choose another with --port' : messageOf(error)}`,
      { cause: error },
    );
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      for (const client of sockets.clients) client.terminate();
      server.close().closeAllConnections();
    },
  };
}
