/** How a console reaches the engine: the preload script in Electron, a WebSocket in a browser. */
import type { Command, Reply } from './commands.ts';
import type { EngineEvent } from './events.ts';

export interface Bridge {
  send(command: Command): Promise<Reply>;
  /** Called once for the life of a page. */
  listen(onEvent: (event: EngineEvent) => void, onLost: (needsToken?: boolean) => void): void;
}

export const IPC_CHANNELS = {
  command: 'libration:command',
  listen: 'libration:listen',
  event: 'libration:event',
} as const;

export const SOCKET_PATH = '/engine';
/** A console sends `{ id, command }`, and gets these. */
export type SocketMessage = { readonly id: number | null; readonly reply: Reply } | { readonly event: EngineEvent };

/** Answers `true` if a request's `Authorization: Bearer` token would be let in, or none is needed. */
export const ACCESS_PATH = '/access';

/** A browser can add no header to a WebSocket, so the token goes as its subprotocol. */
export function tokenProtocol(token: string): string {
  return `token.${[...new TextEncoder().encode(token)].map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}
