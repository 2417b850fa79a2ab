/** The thread on which the console's slow log work is done, so that it never delays a relay. */
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../shared/base/errors.ts';
import { LogService } from './log-service.ts';

export type Task = Exclude<keyof LogService, 'live'>;
export type Outcome = { readonly result: unknown } | { readonly error: string };

const library = new LogService(workerData as string);

parentPort!.on('message', ({ task, argument }: { task: Task; argument: never }) => {
  try {
    const result = library[task](argument);
    const bytes = (result as { bytes?: Uint8Array<ArrayBuffer> } | undefined)?.bytes;
    parentPort!.postMessage({ result } satisfies Outcome, bytes ? [bytes.buffer] : []);
  } catch (error) {
    parentPort!.postMessage({ error: messageOf(error) } satisfies Outcome);
  }
});
