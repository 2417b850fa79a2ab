/** Decodes on other threads, so that the engine's timing never waits for it. Jobs start in order of deadline. */
import { availableParallelism } from 'node:os';
import type { Decode } from '../../shared/modes/decode.ts';
import { settlesWithin, systemClock } from '../device/clock.ts';
import type { DecodeJob, Decoder } from '../device/decoder.ts';
import { ServiceThread } from '../runtime/service-thread.ts';
import { DeadlineQueue, type Urgency } from './deadline-queue.ts';
import { merged, partnerJobOf, withLatestPeriods, withoutCallers } from './job-parts.ts';
import type { DecoderService } from './worker.ts';

type Task = keyof DecoderService;
type DecoderThread = ServiceThread<DecoderService>;

/** Two logical processors are often one core, on which a second thread would only hold up the partner's decode. */
const PARALLEL_FROM_PROCESSORS = 3;
/** A thread that runs this far past its job's budget is taken to have hung. */
const OVERRUN_MS = 30_000;
/** Other work waits this long for the partner's job. One that takes longer is seldom going to copy anything. */
const MAX_PRECEDENCE_MS = 2000;
const YOUNG_HEAP_MB = 8;

/** One audio channel has work for two threads at most: the partner's band, and the rest of the passband. */
function usualThreadCount(): number {
  return availableParallelism() < PARALLEL_FROM_PROCESSORS ? 1 : 2;
}

/** A job's budget is counted from when it was given, even if it has to wait its turn. */
const deadlineOf = (job: DecodeJob): number => performance.now() + job.budgetMs;

export class DecoderPool implements Decoder {
  /** They are kept between jobs, since their code takes a few periods to reach full speed. */
  readonly #threads: DecoderThread[];
  readonly #queue: DeadlineQueue<DecoderThread>;
  #partnerJobs: Promise<unknown> = Promise.resolve();

  constructor(threadCount = usualThreadCount()) {
    const options = { entry: 'decoder', name: 'The decoder', maxWaitingCalls: 1, youngHeapMb: YOUNG_HEAP_MB } as const;
    this.#threads = Array.from({ length: threadCount }, () => new ServiceThread(options));
    this.#queue = new DeadlineQueue(this.#threads);
  }

  /**
   * What a transmission may be waiting for is a job of its own. In a contact that is the partner's band, which runs
   * beside the rest of the passband, or before it. With no partner, it is this period alone, before any average.
   */
  async decode(job: DecodeJob, onPartnerDone?: (decodes: readonly Decode[]) => void): Promise<Decode[]> {
    const deadlineMs = deadlineOf(job);
    const decode = (part: DecodeJob, isForPartner: boolean): Promise<Decode[]> => {
      const decoding = this.#run('decode', part, { deadlineMs, isForPartner });
      if (isForPartner) {
        this.#partnerJobs = this.#partnerJobs.then(() => settlesWithin(systemClock, MAX_PRECEDENCE_MS, decoding));
      }
      return decoding;
    };
    const reported = async (decoding: Promise<Decode[]>): Promise<Decode[]> => {
      const decodes = await decoding;
      onPartnerDone?.(decodes);
      return decodes;
    };
    const { stations, priority } = job;
    if (!stations?.dxCall || !priority) {
      if (!job.assisted || !job.earlier?.length) return decode(job, !!stations?.dxCall);
      const alone = await reported(decode(withLatestPeriods(job, 0), false));
      return merged(alone, await decode({ ...withoutCallers(job), decodedAlready: alone }, false));
    }

    const partnerJob = partnerJobOf(job, priority);
    if (job.band && !stations.callers?.length) return decode({ ...partnerJob, band: job.band }, true);
    // Deep search is made only on the partner's band, so the long list need not be copied twice.
    const othersJob = { ...job, stations: { ...stations, known: [] }, isPartnerDecodedElsewhere: true };
    const [partners, others] = await Promise.all([reported(decode(partnerJob, true)), decode(othersJob, false)]);
    return merged(partners, others);
  }

  /** Resolves once the partner's jobs have ended, in whatever way, or have had their time. Calls resolve in order. */
  async partnerDone(): Promise<void> {
    await this.#partnerJobs;
  }

  searchEarly(job: DecodeJob): Promise<DecodeJob['earlyCandidates']> {
    return this.#run('searchEarly', { ...job, earlier: [] }, { deadlineMs: deadlineOf(job), isForPartner: false });
  }

  /** Jobs under way and waiting are rejected. */
  async close(): Promise<void> {
    await Promise.all(this.#threads.flatMap((thread) => [thread.close(), thread.abort('the decoder was stopped')]));
  }

  #run<T extends Task>(task: T, job: DecodeJob, urgency: Urgency): Promise<ReturnType<DecoderService[T]>> {
    return this.#queue.run(urgency, async (thread) => {
      const budgetMs = urgency.deadlineMs - performance.now();
      const giveUp = (): void => void thread.abort('the decoder took too long');
      const timer = Number.isFinite(budgetMs) ? setTimeout(giveUp, Math.max(0, budgetMs) + OVERRUN_MS) : undefined;
      try {
        return (await thread.call<Task>(task, { ...job, budgetMs })) as ReturnType<DecoderService[T]>;
      } catch (error) {
        // An error may have left the decoder's WebAssembly memory in any state, so the next job gets a new thread.
        await thread.abort('the decoder failed');
        throw error;
      } finally {
        clearTimeout(timer);
      }
    });
  }
}
