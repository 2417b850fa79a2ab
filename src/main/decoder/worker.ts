/** The decoder's thread. */
import { parentPort } from 'node:worker_threads';
import { decodeChannels } from '../../shared/decoder/decode-crossed.ts';
import { scoutPeriod } from '../../shared/decoder/decode-period.ts';
import type { DecodeJob } from '../device/decoder.ts';

export const TASKS = { decode: decodeChannels, scout: scoutPeriod };

parentPort?.on('message', ({ task, samples, budgetMs, ...options }: DecodeJob & { task: keyof typeof TASKS }) => {
  const deadlineMs = performance.now() + budgetMs;
  parentPort!.postMessage(TASKS[task](samples, { ...options, shouldStop: () => performance.now() > deadlineMs }));
});
