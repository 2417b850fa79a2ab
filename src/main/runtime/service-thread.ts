/**
 * Calls the methods of an object that lives on another thread. The thread starts at the first call, takes calls in
 * order, and ends when it has long been idle, which gives its memory back. `serve-calls.ts` is the other end.
 */
import { Worker, type WorkerOptions } from 'node:worker_threads';
import { messageOf } from '../../shared/base/errors.ts';
import { type EntryName, entryPath } from './entry-points.ts';
import type { Call, Outcome } from './serve-calls.ts';

type MethodName<Service> = {
  [Name in keyof Service]: Service[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Service] &
  string;
type ArgumentsOf<Method> = Method extends (...args: infer Arguments) => unknown ? Arguments : never;
type ResultOf<Method> = Method extends (...args: never[]) => infer Result ? Result : never;

export interface ServiceThreadOptions extends Pick<WorkerOptions, 'workerData'> {
  readonly entry: EntryName;
  /** The subject of an error's sentence, such as "The log". */
  readonly name: string;
  /** Further calls are refused, so that a thread that is stuck cannot fill the memory. */
  readonly maxWaitingCalls: number;
  /** The size of the heap for short-lived objects. A larger one is quicker for work that makes many. */
  readonly youngHeapMb?: number;
  /** Buffers among a call's arguments that are handed over instead of copied. */
  readonly buffersToMove?: (args: unknown[]) => ArrayBuffer[];
}

/** Longer than any wait between two periods of a minute, so a thread stays while a contact goes on. */
const IDLE_MS = 150_000;

export class ServiceThread<Service> {
  readonly #options: ServiceThreadOptions;
  /** The oldest first, which is the order of the answers. */
  readonly #waiting: ((outcome: Outcome) => void)[] = [];
  #lastCall: Promise<unknown> = Promise.resolve();
  #worker: Worker | null = null;
  #idleTimer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(options: ServiceThreadOptions) {
    this.#options = options;
  }

  get waitingCalls(): number {
    return this.#waiting.length;
  }

  async call<Name extends MethodName<Service>>(
    method: Name,
    ...args: ArgumentsOf<Service[Name]>
  ): Promise<ResultOf<Service[Name]>> {
    const { name, maxWaitingCalls, buffersToMove } = this.#options;
    if (this.#isClosed) throw new Error('The station is shutting down');
    if (this.#waiting.length >= maxWaitingCalls) throw new Error(`${name} is busy. Try again in a moment`);
    const worker = (this.#worker ??= this.#start());
    worker.postMessage({ method, args } satisfies Call, buffersToMove?.(args));
    worker.ref();
    clearTimeout(this.#idleTimer);
    const answer = new Promise<Outcome>((resolve) => this.#waiting.push(resolve));
    // Only the moment is kept, since a result may be large.
    this.#lastCall = answer.then(() => undefined);
    const outcome = await answer;
    if ('error' in outcome) throw new Error(outcome.error);
    return outcome.result as ResultOf<Service[Name]>;
  }

  /** Ends the thread now. Calls that are waiting reject with the reason, and the next one starts a new thread. */
  async abort(reason: string): Promise<void> {
    const worker = this.#worker;
    this.#worker = null;
    clearTimeout(this.#idleTimer);
    for (const answer of this.#waiting.splice(0)) answer({ error: reason });
    await worker?.terminate();
  }

  /** What was already asked for is finished first. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#lastCall;
    await this.abort('The station is shutting down');
  }

  #start(): Worker {
    const { entry, name, youngHeapMb } = this.#options;
    const worker = new Worker(entryPath(entry), {
      workerData: this.#options.workerData as unknown,
      resourceLimits: youngHeapMb === undefined ? undefined : { maxYoungGenerationSizeMb: youngHeapMb },
    });
    const isCurrent = (): boolean => this.#worker === worker;
    worker.on('message', (outcome: Outcome) => isCurrent() && this.#takeAnswer(worker, outcome));
    worker.on('error', (error) => isCurrent() && void this.abort(`${name} failed: ${messageOf(error)}`));
    worker.on('exit', () => isCurrent() && void this.abort(`${name} has stopped`));
    return worker;
  }

  #takeAnswer(worker: Worker, outcome: Outcome): void {
    this.#waiting.shift()?.(outcome);
    if (this.#waiting.length > 0) return;
    worker.unref();
    this.#idleTimer = setTimeout(() => void this.abort('It was idle'), IDLE_MS).unref();
  }
}
