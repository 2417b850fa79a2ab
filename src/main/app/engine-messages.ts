/** What the window's process and the engine's process say to each other. */
import type { Reply } from '../../shared/contract/commands.ts';
import type { EngineEvent } from '../../shared/contract/events.ts';
import type { QUIT_MESSAGE } from '../runtime/stop-requests.ts';

export type ToEngine =
  | { readonly type: 'command'; readonly id: number; readonly command: unknown }
  /** A page has loaded, and wants `reset` and all the events after it. */
  | { readonly type: 'listen' }
  /** The last batch has arrived, so the next may be sent. */
  | { readonly type: 'received' }
  | typeof QUIT_MESSAGE;

export type ForConsole = { readonly id: number; readonly reply: Reply } | { readonly event: EngineEvent };

export type FromEngine =
  | { readonly type: 'batch'; readonly items: readonly ForConsole[]; readonly isOperating: boolean }
  /** The engine is about to exit, and the operator must be told this. */
  | { readonly type: 'problem'; readonly text: string };
