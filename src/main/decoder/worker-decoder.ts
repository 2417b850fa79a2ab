/** Decodes on another thread, so that the engine's timing never waits for it. */
import { Worker } from 'node:worker_threads';
import type { Decode } from '../../shared/decode.ts';
import { entryPath } from '../entry-points.ts';
import { Queue } from '../queue.ts';
import type { DecodeJob, Decoder } from './decoder.ts';

const OVERRUN_MS = 30_000;

/** Each period gets a thread of its own, which gives all of its memory back. */
export class WorkerDecoder implements Decoder {
  readonly #queue = new Queue();
  #worker: Worker | null = null;
  #isClosed = false;

  decode(job: DecodeJob): Promise<Decode[]> {
    return this.#queue.run(async () => {
      if (this.#isClosed) throw new Error('the decoder was stopped');
      const worker = (this.#worker = new Worker(entryPath('decoder'), {
        resourceLimits: { maxYoungGenerationSizeMb: 8 },
      }));
      let timer: NodeJS.Timeout | undefined;
      try {
        return await new Promise<Decode[]>((resolve, reject) => {
          worker.once('message', resolve).once('error', reject);
          worker.once('exit', () => reject(new Error('the decoder was stopped')));
          if (Number.isFinite(job.budgetMs))
            timer = setTimeout(reject, job.budgetMs + OVERRUN_MS, new Error('the decoder took too long'));
          worker.postMessage(job);
        });
      } finally {
        clearTimeout(timer);
        await worker.terminate();
      }
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#worker?.terminate();
  }
}
