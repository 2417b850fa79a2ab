/** Serves the console and the contract to browsers. */
import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { WebSocketServer } from 'ws';
import { messageOf } from '../../shared/base/errors.ts';
import { ACCESS_PATH, SOCKET_PATH } from '../../shared/contract/bridge.ts';
import { MAX_COMMAND_BYTES } from '../../shared/contract/commands.ts';
import type { Application } from '../app/application.ts';
import { RENDERER_DIR } from '../runtime/entry-points.ts';
import { type Access, checkAccess, hasToken, isOurHost, isOurPage } from './access.ts';
import { serveFolder } from './console-files.ts';
import { serveSocket } from './console-socket.ts';
import { Control } from './control.ts';

export interface ConsoleServer {
  readonly url: string;
  close(): Promise<void>;
}

const MAX_CLIENTS = 16;
const MAX_CONNECTIONS = 256;
const HEADERS = {
  // The page carries the rest of its policy. In a frame, another site could steer the operator's clicks.
  'Content-Security-Policy': "frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
};

function webServer(access: Access): Server {
  // The page itself holds nothing of the station, so it needs no token.
  const files = serveFolder(RENDERER_DIR);
  const respond: RequestListener = (request, response) => {
    response.setHeaders(new Map(Object.entries(HEADERS)));
    try {
      if (!isOurHost(request, access))
        response.writeHead(403).end('Libration answers only as 127.0.0.1 or localhost.\n');
      else if (request.url !== ACCESS_PATH) files(request, response);
      else response.writeHead(200, { 'Cache-Control': 'no-store' }).end(String(hasToken(request, access)));
    } catch {
      // An odd request must not end a station that may be transmitting.
      response.destroy();
    }
  };
  try {
    return access.tls ? createTlsServer(access.tls, respond) : createServer(respond);
  } catch (error) {
    throw new Error(`The certificate and key cannot be used. Both must be PEM, and a pair: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** Port 0 takes any free port. */
export async function serveConsole(
  application: Application,
  port: number,
  access: Access = {},
): Promise<ConsoleServer> {
  checkAccess(access);
  const { host = '127.0.0.1' } = access;
  const control = access.token ? new Control(application) : null;
  if (control) application.isAttended = () => control.isHeld;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_COMMAND_BYTES });
  const server = Object.assign(webServer(access), { maxConnections: MAX_CONNECTIONS });
  server.on('upgrade', (request, socket: Socket, head) => {
    socket.on('error', () => undefined);
    const isLetIn = request.url === SOCKET_PATH && isOurPage(request, access) && hasToken(request, access);
    if (isLetIn && sockets.clients.size < MAX_CLIENTS)
      sockets.handleUpgrade(request, socket, head, (client) => serveSocket(client, socket, application, control));
    else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new Error(
      `Cannot listen on port ${port}: ${isTaken ? 'it is in use. Choose another with --port' : messageOf(error)}`,
      { cause: error },
    );
  }
  const name = host === '0.0.0.0' || host === '::' ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return {
    url: `${access.tls ? 'https' : 'http'}://${name}:${(server.address() as AddressInfo).port}/`,
    async close() {
      for (const client of sockets.clients) client.terminate();
      server.close().closeAllConnections();
    },
  };
}
