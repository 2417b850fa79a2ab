import { constants } from 'node:os';

/** Ends this process as a child has ended, with its status or by its signal, so that a shell sees no difference. */
export function exitLike(status, signal) {
  if (!signal) process.exit(status);
  process.removeAllListeners(signal);
  if (process.platform !== 'win32') process.kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}
