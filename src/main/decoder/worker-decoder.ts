/** Decodes on other threads, so that the engine's timing never waits for it. */
import { availableParallelism } from 'node:os';
import { type Decode, type DecodeOptions, isSameSignal } from '../../shared/decode.ts';
import type { DecodeJob, Decoder } from './decoder.ts';
import { Thread } from './thread.ts';

/** In a contact, the partner's band has a thread to itself, and a second takes the rest of the passband. */
export class WorkerDecoder implements Decoder {
  readonly #threads = { passband: new Thread(), partner: new Thread() };

  async decode(job: DecodeJob, onFirst?: (decodes: readonly Decode[]) => void): Promise<Decode[]> {
    const { passband, partner } = this.#threads;
    if (job.band || !job.priority || !job.stations?.dxCall) return passband.run('decode', job);
    const first = partner
      .run('decode', { ...job, band: job.priority, sightings: undefined })
      .then((decodes) => (onFirst?.(decodes), decodes));
    const readRest = (): Promise<Decode[]> => passband.run('decode', { ...job, earlier: [], isPartnerLeftOut: true });
    const deadlineMs = performance.now() + job.budgetMs;
    // With one core, the two would only hold each other up.
    if (availableParallelism() < 2)
      await first.then(() => (job = { ...job, budgetMs: deadlineMs - performance.now() }));
    const [near, rest] = await Promise.all([first, readRest()]);
    const isNew = (decode: Decode): boolean => !near.some((other) => isSameSignal(other, decode));
    return [...near, ...rest.filter(isNew)].sort((a, b) => a.frequencyHz - b.frequencyHz);
  }

  scout(job: DecodeJob): Promise<DecodeOptions['sightings']> {
    return this.#threads.passband.run('scout', { ...job, earlier: [] });
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#threads).map((thread) => thread.close()));
  }
}
