/** The thread that stores the running station's contacts, skeds and measurements. */
import { workerData } from 'node:worker_threads';
import { serveCalls } from '../runtime/serve-calls.ts';
import { StationLog } from './station-log.ts';

serveCalls(new StationLog(workerData as string));
