/** A child process of the engine. It gets a heartbeat, so that it can tell when the engine hangs. */
import { type ChildProcess, fork } from 'node:child_process';
import { entryPath } from './entry-points.ts';

export const BEAT_MS = 200;
export interface Beat {
  readonly type: 'beat';
}

export interface HelperOptions<In> {
  readonly entry: 'sound' | 'guard';
  readonly env?: NodeJS.ProcessEnv;
  readonly onMessage: (message: In) => void;
  readonly onBeat?: () => void;
}

export class HelperProcess<Out extends object, In> {
  /** Resolves when the process has ended, or could not start. */
  readonly exited: Promise<void>;
  readonly #child: ChildProcess;

  constructor({ entry, env, onMessage, onBeat }: HelperOptions<In>) {
    // Detached, so that Ctrl+C reaches the engine alone, and the engine shuts things down in order.
    const child = (this.#child = fork(entryPath(entry), {
      detached: true,
      env: { ...process.env, ...env },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      ...{ windowsHide: true },
    }));
    const heart = setInterval(() => {
      this.send({ type: 'beat' });
      onBeat?.();
    }, BEAT_MS);
    heart.unref();
    child.on('message', (message) => onMessage(message as In));
    this.exited = new Promise<void>((resolve) => child.once('exit', () => resolve()).on('error', () => resolve())).then(
      () => clearInterval(heart),
    );
  }

  send(message: Out | Beat): void {
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  async kill(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.exited;
  }

  /** Lets the process finish in its own time, even after ours has ended. */
  abandon(): void {
    if (this.#child.connected) this.#child.disconnect();
    this.#child.unref();
  }
}
