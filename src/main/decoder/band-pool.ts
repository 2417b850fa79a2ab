/**
 * The band's search thread, and the threads that decode its candidates. They are apart from the contact's decoder, so
 * the partner's job never queues behind the band's.
 */
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../../shared/base/errors.ts';
import { clamp } from '../../shared/dsp/numbers.ts';
import type { BandDecode, BandKnowledge } from '../../shared/wideband/index.ts';
import type { BandSearchService, JobResult, PackedJob, SearchInput, SearchOutput } from '../device/band.ts';
import { buffersIn } from '../runtime/serve-calls.ts';
import { ServiceThread } from '../runtime/service-thread.ts';
import type { SearchThreadService } from './band-search-worker.ts';
import type { BandThreadService } from './band-worker.ts';
import { DeadlineQueue } from './deadline-queue.ts';
import type { DecoderPool } from './decoder-pool.ts';
import { placeInQueueOf } from './packed-job.ts';

interface DecoderThread {
  readonly calls: ServiceThread<BandThreadService>;
  /** What it was last told. The list of stations may be long, so it is sent once a period. */
  knowledge: BandKnowledge | null;
}

/** Ten seconds of samples. A search that is further behind than that loses some, and the operator is told. */
const MAX_WAITING_BLOCKS = 200;
/** Each thread holds a decoder's memory, and a period's jobs take four of them well under a second. */
const MAX_THREADS = 4;
/** With fewer processors than this, the band's search and jobs would slow the partner's job, so they wait for it. */
const SHARED_FROM_PROCESSORS = 6;
/** A job usually takes tens of milliseconds. This keeps a hard one from holding up the rest. */
const JOB_BUDGET_MS = 1500;
/** A thread that runs this long is taken to have hung. */
const HUNG_MS = 30_000;
const YOUNG_HEAP_MB = 8;

export class BandPool implements BandSearchService {
  readonly #search = new ServiceThread<SearchThreadService>({
    entry: 'band-search',
    name: 'The search of the band',
    maxWaitingCalls: MAX_WAITING_BLOCKS,
    youngHeapMb: YOUNG_HEAP_MB,
    buffersToMove: ([input]) => buffersIn((input as Partial<SearchInput>).block?.polarisations),
  });
  readonly #threads: DecoderThread[];
  readonly #queue: DeadlineQueue<DecoderThread>;
  readonly #contactDecoder: Pick<DecoderPool, 'partnerDone'>;
  /** Settles once the search has dealt with every block so far. */
  #latestBlock: Promise<unknown> = Promise.resolve();

  constructor(contactDecoder: Pick<DecoderPool, 'partnerDone'>) {
    this.#contactDecoder = contactDecoder;
    this.#threads = Array.from({ length: clamp(availableParallelism() - 1, 1, MAX_THREADS) }, () => ({
      calls: new ServiceThread({
        entry: 'band-decoder',
        name: "The band's decoder",
        maxWaitingCalls: 1,
        youngHeapMb: YOUNG_HEAP_MB,
        buffersToMove: ([bytes]) => buffersIn(bytes),
      }),
      knowledge: null,
    }));
    this.#queue = new DeadlineQueue(this.#threads, { keepsOneForPartner: false });
  }

  push(input: SearchInput): Promise<SearchOutput> {
    const searching = this.#searchBlock(input);
    this.#latestBlock = searching.catch(() => undefined);
    return searching;
  }

  remember(decodes: readonly BandDecode[]): Promise<void> {
    return this.#search.call('remember', decodes);
  }

  /** With no limit on `waitMs`, as in practice mode, the job has none on its own time either. */
  decode(job: PackedJob, knowledge: BandKnowledge, waitMs: number): Promise<JobResult | null> {
    const deadlineMs = performance.now() + waitMs;
    const budgetMs = Number.isFinite(waitMs) ? JOB_BUDGET_MS : Infinity;
    return new Promise((resolve, reject) => {
      void this.#queue.run({ deadlineMs: placeInQueueOf(job), isForPartner: false }, async (thread) => {
        await this.#yieldToPartner();
        if (performance.now() > deadlineMs) return resolve(null);
        await this.#run(thread, job, knowledge, budgetMs).then(resolve, reject);
        await this.#awaitNewJobs();
      });
    });
  }

  /** Work under way and waiting is rejected. */
  async close(): Promise<void> {
    const threads = [this.#search, ...this.#threads.map(({ calls }) => calls)];
    await Promise.all(threads.flatMap((thread) => [thread.close(), thread.abort('The SDR was stopped')]));
  }

  async #searchBlock(input: SearchInput): Promise<SearchOutput> {
    await this.#yieldToPartner();
    if (this.#search.waitingCalls >= MAX_WAITING_BLOCKS)
      throw new Error('The computer cannot keep up. Search fewer modes');
    try {
      return await this.#search.call('push', input);
    } catch (error) {
      // An error may have left the search in any state, so the next block gets a new thread.
      await this.#search.abort(messageOf(error));
      throw error;
    }
  }

  /** A search that is under way may bring better jobs than are waiting, and a lone thread must be free for those. */
  async #awaitNewJobs(): Promise<void> {
    if (this.#threads.length > 1) return;
    await this.#yieldToPartner();
    await this.#latestBlock;
    await setImmediate();
  }

  async #yieldToPartner(): Promise<void> {
    if (availableParallelism() < SHARED_FROM_PROCESSORS) await this.#contactDecoder.partnerDone();
  }

  async #run(thread: DecoderThread, job: PackedJob, knowledge: BandKnowledge, budgetMs: number): Promise<JobResult> {
    const newKnowledge = thread.knowledge === knowledge ? null : knowledge;
    thread.knowledge = knowledge;
    const timer = setTimeout(() => void thread.calls.abort('The decoder took too long'), HUNG_MS);
    try {
      return await thread.calls.call('look', job.bytes, newKnowledge, budgetMs);
    } catch (error) {
      // An error may have left the decoder's WebAssembly memory in any state, so the next job gets a new thread.
      thread.knowledge = null;
      await thread.calls.abort('The decoder failed');
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}
