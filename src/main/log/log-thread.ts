/** Runs a `Library` on a thread apart, a task at a time. The thread ends when idle, and gives its memory back. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { entryPath } from '../runtime/entry-points.ts';
import { Queue } from '../runtime/queue.ts';
import type { LogService } from './log-service.ts';
import type { Outcome, Task } from './worker.ts';

const IDLE_MS = 150_000;
const MAX_WAITING = 64;

export class LogThread {
  readonly #dataDir: string;
  readonly #queue = new Queue();
  #worker: Worker | null = null;
  #idleTimer: NodeJS.Timeout | undefined;
  #waiting = 0;
  #isClosed = false;

  constructor(dataDir: string) {
    this.#dataDir = dataDir;
  }

  async run<T extends Task>(task: T, ...[argument]: Parameters<LogService[T]>): Promise<ReturnType<LogService[T]>> {
    if (this.#isClosed) throw new Error('The station is shutting down');
    if (this.#waiting >= MAX_WAITING) throw new Error('The log is busy. Try again in a moment');
    this.#waiting++;
    const outcome = await this.#queue.run(() => this.#ask(task, argument)).finally(() => this.#waiting--);
    if ('error' in outcome) throw new Error(outcome.error);
    return outcome.result as ReturnType<LogService[T]>;
  }

  /** What was already asked for is finished first. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.#queue.run(() => this.#end());
  }

  async #ask(task: Task, argument: unknown): Promise<Outcome> {
    clearTimeout(this.#idleTimer);
    const worker = (this.#worker ??= new Worker(entryPath('library'), { workerData: this.#dataDir }));
    try {
      // A file's bytes are handed over, since copying them would hold up the engine.
      const file = (argument as { file?: unknown } | undefined)?.file;
      worker.postMessage({ task, argument }, file instanceof Uint8Array ? [file.buffer as ArrayBuffer] : []);
      const [outcome] = (await once(worker, 'message')) as [Outcome];
      this.#idleTimer = setTimeout(() => void this.#queue.run(() => this.#end()), IDLE_MS).unref();
      return outcome;
    } catch (error) {
      await this.#end();
      throw error;
    }
  }

  async #end(): Promise<void> {
    clearTimeout(this.#idleTimer);
    const worker = this.#worker;
    this.#worker = null;
    await worker?.terminate();
  }
}
