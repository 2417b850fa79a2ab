/** The code of a thread that decodes the band's candidates. */
import { type BandDecode, type BandKnowledge, decodeBandJob, lookAt } from '../../shared/wideband/index.ts';
import type { JobResult } from '../device/band.ts';
import { serveCalls } from '../runtime/serve-calls.ts';
import { packJob, unpackJob } from './packed-job.ts';
import { lowerThreadPriority } from './thread-priority.ts';

let knowledge: BandKnowledge = {};

/** `newKnowledge` is null if it is the same as for the last job. */
const service = {
  look(bytes: Uint8Array, newKnowledge: BandKnowledge | null, budgetMs: number): JobResult {
    const deadlineMs = performance.now() + budgetMs;
    knowledge = newKnowledge ?? knowledge;
    const { decodes, secondLook } = lookAt(unpackJob(bytes), knowledge, () => performance.now() > deadlineMs);
    return { decodes, secondLook: secondLook && packJob(secondLook) };
  },
  /** Both looks, with no limit on their time. */
  decode(bytes: Uint8Array, newKnowledge: BandKnowledge | null): BandDecode[] {
    knowledge = newKnowledge ?? knowledge;
    return decodeBandJob(unpackJob(bytes), knowledge);
  },
};
export type BandThreadService = typeof service;

lowerThreadPriority();
serveCalls(service);
