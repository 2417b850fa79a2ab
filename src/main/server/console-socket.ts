/** One console's WebSocket: its commands in, and the engine's events out. */
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import type { SocketMessage } from '../../shared/contract/bridge.ts';
import type { Application } from '../app/application.ts';
import { rateLimit } from '../runtime/rate-limit.ts';
import type { Client, Control } from './control.ts';

const MAX_COMMANDS_PER_SECOND = 100;
const MAX_UNSENT_BYTES = 16e6;
const PING_MS = 2000;
/** A pulled cable closes nothing. A console counts as lost after this many pings with no byte from it. */
const SILENT_PINGS = 5;

function dropWhenSilent(socket: WebSocket, wire: Socket): void {
  let bytesRead = 0;
  let silentPings = 0;
  const timer = setInterval(() => {
    silentPings = wire.bytesRead === bytesRead ? silentPings + 1 : 0;
    bytesRead = wire.bytesRead;
    if (silentPings >= SILENT_PINGS) socket.terminate();
    else socket.ping();
  }, PING_MS);
  socket.on('close', () => clearInterval(timer));
}

/** With no `control`, every console is the operator's. */
export function serveSocket(socket: WebSocket, wire: Socket, application: Application, control: Control | null): void {
  // A console that falls behind with its events is dropped. A large reply still on its way does not count against it.
  let unsentReplyBytes = 0;
  const send = (message: SocketMessage): void => {
    if (socket.bufferedAmount > MAX_UNSENT_BYTES + ('event' in message ? unsentReplyBytes : 0))
      return socket.terminate();
    const text = JSON.stringify(message);
    const replyBytes = 'reply' in message ? Buffer.byteLength(text) : 0;
    unsentReplyBytes += replyBytes;
    socket.send(text, () => (unsentReplyBytes -= replyBytes));
  };
  const client: Client = { tell: (event) => send({ event }) };
  const isTooMany = rateLimit(MAX_COMMANDS_PER_SECOND);
  // A close can take half a minute to be agreed. The transmitter does not wait for that.
  const leave = (): void => control?.leave(client);
  socket
    .on('error', leave)
    .on('close', leave)
    .on(
      'close',
      application.subscribe((event) => client.tell(event)),
    );
  control?.join(client);
  if (control) dropWhenSilent(socket, wire);

  socket.on('message', (data: Buffer) => {
    if (isTooMany()) {
      leave();
      return socket.close(1008, `More than ${MAX_COMMANDS_PER_SECOND} commands in a second`);
    }
    try {
      const { id, command } = JSON.parse(data.toString()) as { id?: unknown; command?: unknown };
      void (control ? control.handle(client, command) : application.handle(command)).then((reply) =>
        send({ id: typeof id === 'number' ? id : null, reply }),
      );
    } catch {
      send({ id: null, reply: { ok: false, error: 'A message must be a JSON object with an id and a command' } });
    }
  });
}
