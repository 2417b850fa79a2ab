/**
 * Passes events and replies to a window that may stop reading for any length of time. One batch is on its way at most,
 * and what waits behind it is bounded, so a stopped window neither blocks the engine nor fills its memory.
 */
import type { Reply } from '../../shared/contract/commands.ts';
import type { EngineEvent } from '../../shared/contract/events.ts';
import type { ForConsole } from './engine-messages.ts';

export interface OutboxParts {
  readonly send: (items: ForConsole[]) => void;
  /** Gives the listener `reset` at once, and then every event. Returns a function that ends that. */
  readonly subscribe: (listener: (event: EngineEvent) => void) => () => void;
}

/** About a minute's worth in CW, the busiest mode. A window that is further behind starts afresh from `reset`. */
export const MAX_WAITING_EVENTS = 250;

const isEvent = (item: ForConsole): boolean => 'event' in item;
const isState = (item: ForConsole): boolean => 'event' in item && item.event.type === 'state';

export class Outbox {
  readonly #parts: OutboxParts;
  #waiting: ForConsole[] = [];
  /** `sent`: a batch is not yet acknowledged. `overflowed`: the same, and events have been dropped meanwhile. */
  #phase: 'idle' | 'sent' | 'overflowed' = 'idle';
  #unsubscribe = (): void => undefined;

  constructor(parts: OutboxParts) {
    this.#parts = parts;
  }

  /** Starts the events afresh, from `reset`. */
  listen(): void {
    this.#dropEvents();
    this.#unsubscribe = this.#parts.subscribe((event) => this.#addEvent(event));
  }

  /** A reply is never dropped. A window that is stopped sends no commands, so replies cannot pile up. */
  addReply(id: number, reply: Reply): void {
    this.#waiting.push({ id, reply });
    this.#sendIfIdle();
  }

  noteReceived(): void {
    const hasOverflowed = this.#phase === 'overflowed';
    this.#phase = 'idle';
    if (hasOverflowed) this.listen();
    this.#sendIfIdle();
  }

  #addEvent(event: EngineEvent): void {
    // Each state is whole, so it replaces any earlier one.
    if (event.type === 'state') this.#waiting = this.#waiting.filter((item) => !isState(item));
    this.#waiting.push({ event });
    this.#sendIfIdle();
    if (this.#waiting.filter(isEvent).length <= MAX_WAITING_EVENTS) return;
    this.#dropEvents();
    this.#phase = 'overflowed';
  }

  #dropEvents(): void {
    this.#unsubscribe();
    this.#waiting = this.#waiting.filter((item) => !isEvent(item));
  }

  #sendIfIdle(): void {
    if (this.#phase !== 'idle' || this.#waiting.length === 0) return;
    this.#phase = 'sent';
    this.#parts.send(this.#waiting.splice(0));
  }
}
