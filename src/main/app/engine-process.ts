/** A window's end of the engine's process. It needs only Node, so it runs the same in Electron and in the tests. */
import { type ChildProcess, fork, type ForkOptions, type SpawnOptions } from 'node:child_process';
import type { Reply } from '../../shared/contract/commands.ts';
import type { EngineEvent } from '../../shared/contract/events.ts';
import { entryPath } from '../runtime/entry-points.ts';
import { QUIT_MESSAGE } from '../runtime/stop-requests.ts';
import type { FromEngine, ToEngine } from './engine-messages.ts';

const ENDED_REPLY: Reply = { ok: false, error: 'The station has shut down' };

export class EngineProcess {
  /** Resolves once the process has ended, with what the operator must be told, or with null if all is well. */
  readonly ended: Promise<string | null>;
  readonly #child: ChildProcess;
  readonly #awaitingReply = new Map<number, (reply: Reply) => void>();
  #nextId = 1;
  #listener: ((event: EngineEvent) => void) | null = null;
  #isOperating = false;
  #problem: string | null = null;

  constructor(dataDir: string) {
    const options: ForkOptions & Pick<SpawnOptions, 'windowsHide'> = {
      // Otherwise Windows would end the engine together with the window, before it could release the transmitter.
      detached: true,
      // Electron's binary then runs as plain Node, here and in the engine's own child processes.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      windowsHide: true,
    };
    this.#child = fork(entryPath('engine'), [dataDir], options);
    this.#child.on('message', (message: FromEngine) => this.#take(message));
    this.ended = new Promise((resolve) => {
      this.#child.on('error', (error) => resolve(`The engine could not be started: ${error.message}`));
      this.#child.on('close', (code, signal) => {
        for (const answer of this.#awaitingReply.values()) answer(ENDED_REPLY);
        const cause = signal ?? `exit status ${code}`;
        const crash = `The engine has stopped (${cause}). Check that the radio is not transmitting, and start Libration again.`;
        resolve(this.#problem ?? (code === 0 ? null : crash));
      });
    });
  }

  /** Tx is enabled, or the station is not back in receive, as last heard. */
  get isOperating(): boolean {
    return this.#isOperating;
  }

  /** Replaces any earlier listener. The events start again from `reset`. */
  listen(listener: (event: EngineEvent) => void): void {
    this.#listener = (event) => {
      // What was already on its way was meant for the page before.
      if (event.type !== 'reset') return;
      this.#listener = listener;
      listener(event);
    };
    this.#tell({ type: 'listen' });
  }

  handle(command: unknown): Promise<Reply> {
    if (!this.#child.connected) return Promise.resolve(ENDED_REPLY);
    return new Promise((resolve) => {
      const id = this.#nextId++;
      this.#tell({ type: 'command', id, command });
      this.#awaitingReply.set(id, resolve);
    });
  }

  /** Asks the engine to release the transmitter in the usual order, store what it has, and exit. See `ended`. */
  quit(): void {
    this.#tell(QUIT_MESSAGE);
  }

  #tell(message: ToEngine): void {
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  #take(message: FromEngine): void {
    if (message.type === 'problem') {
      this.#problem = message.text;
      return;
    }
    this.#tell({ type: 'received' });
    this.#isOperating = message.isOperating;
    for (const item of message.items) {
      if ('event' in item) this.#listener?.(item.event);
      else {
        this.#awaitingReply.get(item.id)?.(item.reply);
        this.#awaitingReply.delete(item.id);
      }
    }
  }
}
