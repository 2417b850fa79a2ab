/** The contract over a WebSocket, for a browser. */
import { type Bridge, SOCKET_PATH, type SocketMessage } from '../shared/contract/bridge.ts';
import type { Reply } from '../shared/contract/commands.ts';

const RECONNECT_MS = 1000;
const LOST: Reply = { ok: false, error: 'There is no connection to the station' };

export function socketBridge(): Bridge {
  const waiting = new Map<number | null, (reply: Reply) => void>();
  let socket: WebSocket | null = null;
  let nextId = 0;

  const listen: Bridge['listen'] = (onEvent, onLost) => {
    socket = new WebSocket(`ws://${location.host}${SOCKET_PATH}`);
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as SocketMessage;
      if ('event' in message) return onEvent(message.event);
      waiting.get(message.id)?.(message.reply);
      waiting.delete(message.id);
    };
    socket.onclose = () => {
      for (const resolve of waiting.values()) resolve(LOST);
      waiting.clear();
      onLost();
      setTimeout(() => listen(onEvent, onLost), RECONNECT_MS);
    };
  };

  return {
    listen,
    // A command is never kept for later: by then it could key the transmitter at the wrong moment.
    send: (command) =>
      new Promise((resolve) => {
        if (socket?.readyState !== WebSocket.OPEN) return resolve(LOST);
        waiting.set(++nextId, resolve);
        socket.send(JSON.stringify({ id: nextId, command }));
      }),
  };
}
