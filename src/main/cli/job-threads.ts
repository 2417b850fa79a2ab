/** Runs the jobs of a band's search on this thread and on others, each taking the next job as it becomes free. */
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { serialize } from 'node:v8';
import { type BandDecode, type BandJob, type BandKnowledge, decodeBandJob } from '../../shared/wideband/index.ts';
import type { BandThreadService } from '../decoder/band-worker.ts';
import { ServiceThread } from '../runtime/service-thread.ts';

type Thread = ServiceThread<BandThreadService>;

/** A period has too few hard jobs to keep more threads busy. */
const MAX_USUAL_THREADS = 6;
/**
 * Each thread compiles the decoder for itself, which takes about as long as a period's jobs. With fewer processors than
 * this, which are often one core, that pays only from the second period on.
 */
const AT_ONCE_FROM_PROCESSORS = 3;
/** This thread hands out work only between its own jobs, so the others are each given this many ahead. */
const JOBS_AHEAD = 2;

export class JobThreads {
  readonly #others: Thread[];
  #areOthersUsed: boolean;

  /** `count` includes this thread. */
  constructor(count?: number) {
    const processors = availableParallelism();
    this.#others = Array.from(
      { length: (count ?? Math.min(MAX_USUAL_THREADS, processors)) - 1 },
      () => new ServiceThread({ entry: 'band-decoder', name: 'The decoder', maxWaitingCalls: JOBS_AHEAD }),
    );
    this.#areOthersUsed = count !== undefined || processors >= AT_ONCE_FROM_PROCESSORS;
  }

  /** The decodes come in the order of their jobs. A job that fails is reported, and the rest go on. */
  async run(
    jobs: readonly BandJob[],
    knowledge: BandKnowledge,
    onError: (job: BandJob, error: unknown) => void,
  ): Promise<BandDecode[]> {
    const results: BandDecode[][] = jobs.map(() => []);
    const waiting = jobs.entries();
    const takeJobs = async (decode: (job: BandJob) => Promise<BandDecode[]>): Promise<void> => {
      for (const [index, job] of waiting) {
        await decode(job).then(
          (decodes) => (results[index] = decodes),
          (error: unknown) => onError(job, error),
        );
      }
    };
    const here = async (job: BandJob): Promise<BandDecode[]> => {
      await setImmediate();
      return decodeBandJob(job, knowledge);
    };
    const elsewhere = (this.#areOthersUsed ? this.#others : []).map((thread) => {
      let untold: BandKnowledge | null = knowledge;
      return (job: BandJob): Promise<BandDecode[]> => {
        const decoding = thread.call('decode', serialize(job), untold);
        untold = null;
        return decoding;
      };
    });
    await Promise.all([here, ...Array.from({ length: JOBS_AHEAD }, () => elsewhere).flat()].map(takeJobs));
    this.#areOthersUsed = true;
    return results.flat();
  }

  async close(): Promise<void> {
    await Promise.all(this.#others.map((thread) => thread.close()));
  }
}
