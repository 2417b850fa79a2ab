/** The thread for the console's slow work on the log: imports, exports, searches, awards and backups. */
import { workerData } from 'node:worker_threads';
import { findWsjtx } from '../interop/wsjtx-installation.ts';
import { LogService } from '../log/log-service.ts';
import { serveCalls } from '../runtime/serve-calls.ts';

const service = Object.assign(new LogService(workerData as string), { findWsjtx });
export type LogWorkerService = typeof service;

serveCalls(service);
