/** Decodes on other threads, so that the engine's timing never waits for it. */
import { availableParallelism } from 'node:os';
import type { DecodeOptions } from '../../shared/decoder/options.ts';
import { type Decode, isSameSignal } from '../../shared/modes/decode.ts';
import type { DecodeJob, Decoder } from '../device/decoder.ts';
import { Thread } from './thread.ts';

/** Two logical processors are often one core, on which a second thread would only hold up the partner's decode. */
const PARALLEL_FROM_PROCESSORS = 3;

/** In a contact, the partner's band is decoded apart from the rest of the passband: beside it, or before it. */
export class WorkerDecoder implements Decoder {
  readonly #threads: Record<'passband' | 'partner', Thread>;

  constructor(processors = availableParallelism()) {
    const passband = new Thread();
    this.#threads = { passband, partner: processors < PARALLEL_FROM_PROCESSORS ? passband : new Thread() };
  }

  async decode(job: DecodeJob, onFirst?: (decodes: readonly Decode[]) => void): Promise<Decode[]> {
    const { passband, partner } = this.#threads;
    if (job.band || !job.priority || !job.stations?.dxCall) return passband.run('decode', job);
    const first = partner
      .run('decode', { ...job, band: job.priority, sightings: undefined })
      .then((decodes) => (onFirst?.(decodes), decodes));
    const [near, rest] = await Promise.all([
      first,
      passband.run('decode', { ...job, earlier: [], isPartnerLeftOut: true }),
    ]);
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
