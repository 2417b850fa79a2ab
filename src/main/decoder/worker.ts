/** A decoder thread's own code. */
import { decodeChannels, type DecodeOptions, searchEarly } from '../../shared/decoder/index.ts';
import type { DecodeJob } from '../device/decoder.ts';
import { serveCalls } from '../runtime/serve-calls.ts';

function withinBudget<Result>(
  work: (samples: Float32Array, options: DecodeOptions) => Result,
): (job: DecodeJob) => Result {
  return ({ samples, budgetMs, ...options }) => {
    const deadlineMs = performance.now() + budgetMs;
    return work(samples, { ...options, shouldStop: () => performance.now() > deadlineMs });
  };
}

const service = { decode: withinBudget(decodeChannels), searchEarly: withinBudget(searchEarly) };
export type DecoderService = typeof service;

serveCalls(service);
