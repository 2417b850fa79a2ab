/** A job of the band in one buffer, which the engine's thread can hand on without reading or copying it. */
import { deserialize, serialize } from 'node:v8';
import { PROTOCOLS } from '../../shared/modes/protocol.ts';
import type { BandJob } from '../../shared/wideband/index.ts';
import type { PackedJob } from '../device/band.ts';

export function packJob(job: BandJob): PackedJob {
  const { mode, startUtcMs, rfHz, isSecondLook, method, candidates } = job;
  const mayBeOtherMode = isSecondLook && method === 'try' && !candidates.some(({ isStrong }) => isStrong);
  return { mode, startUtcMs, rfHz, isSecondLook, mayBeOtherMode, bytes: new Uint8Array(serialize(job)) };
}

export const unpackJob = (bytes: Uint8Array): BandJob => deserialize(bytes) as BandJob;

/**
 * The lowest goes first. A period's jobs come likeliest first, so what is left of them when those of a later period come
 * is mostly noise, and gives way. Second looks come after all of that.
 */
export function placeInQueueOf({ mode, startUtcMs, isSecondLook }: PackedJob): number {
  return isSecondLook ? Infinity : -(startUtcMs + PROTOCOLS[mode].decodeAtMs);
}
