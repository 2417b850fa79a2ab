/** A job of the band in one buffer, which the engine's thread can hand on without reading or copying it. */
import { deserialize, serialize } from 'node:v8';
import type { BandJob } from '../../shared/wideband/index.ts';
import type { PackedJob } from '../device/band.ts';

export function packJob(job: BandJob): PackedJob {
  const { mode, startUtcMs, rfHz, isSecondLook, method, candidates } = job;
  const mayBeOtherMode = isSecondLook && method === 'try' && !candidates.some(({ isStrong }) => isStrong);
  return { mode, startUtcMs, rfHz, mayBeOtherMode, bytes: new Uint8Array(serialize(job)) };
}

export const unpackJob = (bytes: Uint8Array): BandJob => deserialize(bytes) as BandJob;
