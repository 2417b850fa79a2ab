/** One decoder thread. It is kept between jobs, since its code takes a few periods to reach full speed. */
import { Worker } from 'node:worker_threads';
import type { DecodeJob } from '../device/decoder.ts';
import { entryPath } from '../runtime/entry-points.ts';
import { Queue } from '../runtime/queue.ts';
import type { TASKS } from './worker.ts';

type Task = keyof typeof TASKS;
type Result<T extends Task> = ReturnType<(typeof TASKS)[T]>;

const OVERRUN_MS = 30_000;
/** Longer than any wait between two periods of a minute. After it the thread ends, and gives its memory back. */
const IDLE_MS = 150_000;

export class Thread {
  readonly #queue = new Queue();
  #worker: Worker | null = null;
  #idleTimer: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** The job's budget is counted from now, even if it has to wait its turn. */
  run<T extends Task>(task: T, job: DecodeJob): Promise<Result<T>> {
    const deadlineMs = performance.now() + job.budgetMs;
    return this.#queue.run(async () => {
      if (this.#isClosed) throw new Error('the decoder was stopped');
      clearTimeout(this.#idleTimer);
      const worker = (this.#worker ??= new Worker(entryPath('decoder'), {
        resourceLimits: { maxYoungGenerationSizeMb: 8 },
      }));
      let timer: NodeJS.Timeout | undefined;
      try {
        return await new Promise<Result<T>>((resolve, reject) => {
          worker.removeAllListeners('error').removeAllListeners('exit').once('message', resolve).on('error', reject);
          worker.once('exit', () => {
            if (this.#worker === worker) this.#worker = null;
            reject(new Error('the decoder was stopped'));
          });
          if (Number.isFinite(job.budgetMs))
            timer = setTimeout(reject, job.budgetMs + OVERRUN_MS, new Error('the decoder took too long'));
          worker.ref();
          worker.postMessage({ task, ...job, budgetMs: deadlineMs - performance.now() });
        });
      } catch (error) {
        await this.#end();
        throw error;
      } finally {
        clearTimeout(timer);
        worker.unref();
        this.#idleTimer = setTimeout(() => void this.#end(), IDLE_MS).unref();
      }
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#end();
  }

  async #end(): Promise<void> {
    const worker = this.#worker;
    this.#worker = null;
    await worker?.terminate();
  }
}
