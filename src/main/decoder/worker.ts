/** The decoder's thread. */
import { parentPort } from 'node:worker_threads';
import { decodePeriod } from '../../shared/decode-period.ts';
import type { DecodeJob } from './decoder.ts';

parentPort?.on('message', ({ samples, budgetMs, ...options }: DecodeJob) => {
  const deadlineMs = performance.now() + budgetMs;
  parentPort!.postMessage(decodePeriod(samples, { ...options, shouldStop: () => performance.now() > deadlineMs }));
});
