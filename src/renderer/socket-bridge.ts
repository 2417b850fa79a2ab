/** Carries commands and events over a WebSocket, when the console runs in a browser. */
import { ACCESS_PATH, type Bridge, SOCKET_PATH, type SocketMessage, tokenProtocol } from '../shared/contract/bridge.ts';
import type { Reply } from '../shared/contract/commands.ts';

const RECONNECT_MS = 1000;
const NO_CONNECTION: Reply = { ok: false, error: 'There is no connection to the station' };

const TOKEN_KEY = 'token';

/** The access token is kept until the tab is closed. */
export const storedToken = (): string | null => sessionStorage.getItem(TOKEN_KEY);
export const storeToken = (token: string): void => sessionStorage.setItem(TOKEN_KEY, token);

/**
 * Asks over HTTP whether the station accepts a token, since a browser does not say why a WebSocket failed. Rejects
 * if the station cannot be reached.
 */
export async function hasAccess(token: string | null): Promise<boolean> {
  if (token && /[^\x21-\x7e]/.test(token)) return false;
  const response = await fetch(ACCESS_PATH, { headers: token ? { Authorization: `Bearer ${token}` } : {} });
  return (await response.text()) !== 'false';
}

export function socketBridge(): Bridge {
  const pendingReplies = new Map<number | null, (reply: Reply) => void>();
  let socket: WebSocket | null = null;
  let nextId = 0;

  const listen: Bridge['listen'] = (onEvent, onLost) => {
    const token = storedToken();
    let hasOpened = false;
    socket = new WebSocket(`${location.origin.replace('http', 'ws')}${SOCKET_PATH}`, token ? tokenProtocol(token) : []);
    socket.onopen = () => (hasOpened = true);
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as SocketMessage;
      if ('event' in message) return onEvent(message.event);
      pendingReplies.get(message.id)?.(message.reply);
      pendingReplies.delete(message.id);
    };
    socket.onclose = () => {
      for (const resolve of pendingReplies.values()) resolve(NO_CONNECTION);
      pendingReplies.clear();
      if (hasOpened) onLost();
      else
        hasAccess(storedToken()).then(
          (isAllowed) => onLost(!isAllowed),
          () => onLost(),
        );
      setTimeout(() => listen(onEvent, onLost), RECONNECT_MS);
    };
  };

  return {
    listen,
    // A command is never queued while disconnected: sent late, it could key the transmitter at the wrong moment.
    send: (command) =>
      new Promise((resolve) => {
        if (socket?.readyState !== WebSocket.OPEN) return resolve(NO_CONNECTION);
        pendingReplies.set(++nextId, resolve);
        socket.send(JSON.stringify({ id: nextId, command }));
      }),
  };
}
