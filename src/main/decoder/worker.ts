/** The decoder's thread. */
import { parentPort } from 'node:worker_threads';
import { decodeJt65 } from '../../shared/jt65/decoder/decode.ts';
import { PERIOD_RATE_HZ } from '../../shared/modes.ts';
import type { DecodeJob } from './decoder.ts';

parentPort?.on('message', ({ samples, budgetMs, ...options }: DecodeJob) => {
  const deadlineMs = performance.now() + budgetMs;
  parentPort!.postMessage(
    decodeJt65(samples, PERIOD_RATE_HZ, { ...options, shouldStop: () => performance.now() > deadlineMs }),
  );
});
