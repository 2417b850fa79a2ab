/** The logs and notebooks, as the engine's thread has them. All of the work is done on two other threads. */
import { basename } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { messageOf } from '../../shared/base/errors.ts';
import type { Contact } from '../../shared/contact/record.ts';
import { type LogCommand, PART_BYTES } from '../../shared/contract/log.ts';
import type { ImportReport } from '../../shared/log/import-report.ts';
import type { Measurement } from '../../shared/measure/records.ts';
import type { StationKind, StationLog, Survey } from '../log/station-log.ts';
import { buffersIn } from '../runtime/serve-calls.ts';
import { ServiceThread } from '../runtime/service-thread.ts';
import type { Notices } from '../station/common/notices.ts';
import type { LogWorkerService } from './log-worker.ts';
import { Transfers } from './transfers.ts';

export interface LogsParts {
  readonly dataDir: string;
  readonly onChange: () => void;
  readonly notices: () => Notices;
  /** A contact could come at any moment. */
  readonly isOnAir: () => boolean;
  /** The station is transmitting, or changing over to transmit. */
  readonly isTransmitting?: () => boolean;
}

const CHORES_EVERY_MS = 3_600_000;
const MAX_WAITING_COMMANDS = 64;
/** A longer reply waits for receive, since making it could hold up the engine's thread and spoil a transmission. */
const MAX_REPLY_CHARACTERS_ON_AIR = 16e6;
const RECEIVE_POLL_MS = 100;
const SMALL_YOUNG_HEAP_MB = 2;

export class Logs {
  readonly #parts: LogsParts;
  /** Stores contacts, and does other short work. */
  readonly #stationThread: ServiceThread<StationLog>;
  /** Does what may take seconds. */
  readonly #slowThread: ServiceThread<LogWorkerService>;
  readonly #transfers = new Transfers();
  #survey: Survey = { stamp: '', knownStations: [] };
  #isPolling = false;
  #choresAtMs = 0;
  #closing: Promise<void> | null = null;

  constructor(parts: LogsParts) {
    this.#parts = parts;
    this.#stationThread = new ServiceThread({
      entry: 'station-log',
      name: 'The log',
      workerData: parts.dataDir,
      // A contact is never turned away. The console's commands are limited where they come in: see `consoleCalls`.
      maxWaitingCalls: Infinity,
      youngHeapMb: SMALL_YOUNG_HEAP_MB,
    });
    this.#slowThread = new ServiceThread({
      entry: 'log',
      name: 'The log',
      workerData: parts.dataDir,
      maxWaitingCalls: MAX_WAITING_COMMANDS,
      // Copying an uploaded file would hold up the engine.
      buffersToMove: ([argument]) => buffersIn(argument),
    });
  }

  /** Resolves with what the operator must be told, and never rejects. */
  async open(): Promise<string | null> {
    const problem = await this.#stationThread.call('open').catch(messageOf);
    await this.#updateSurvey();
    return problem;
  }

  /** For deep search. This answers from memory. */
  get knownStations(): Survey['knownStations'] {
    return this.#survey.knownStations;
  }

  /** The station's log thread, for a console's request. It throws if too many are waiting there already. */
  get consoleCalls(): Pick<ServiceThread<StationLog>, 'call'> {
    if (this.#stationThread.waitingCalls >= MAX_WAITING_COMMANDS)
      throw new Error('The log is busy. Try again in a moment');
    return this.#stationThread;
  }

  /** The most trusted first. */
  async gridsOf(call: string): Promise<string[]> {
    return this.consoleCalls.call('gridsOf', call);
  }

  /** Resolves once the contact is on disk. */
  async save(kind: StationKind, contact: Contact): Promise<void> {
    await this.#stationThread.call('saveContact', kind, contact);
    await this.#noteChange();
  }

  saveMeasurement(kind: StationKind, measurement: Measurement): Promise<void> {
    return this.#stationThread.call('saveMeasurement', kind, measurement);
  }

  /** Notices what the command line has imported, and now and then does the chores. */
  tick(): void {
    if (!this.#isPolling) void this.#pollForChange();
    if (performance.now() < this.#choresAtMs || this.#parts.isOnAir()) return;
    this.#choresAtMs = performance.now() + CHORES_EVERY_MS;
    this.#importUnsaved().catch((error: unknown) => this.#warn('An earlier contact is not yet logged', error));
    this.#backUpIfDue().catch((error: unknown) => this.#warn('The daily backup failed', error));
  }

  async perform(command: LogCommand): Promise<unknown> {
    const thread = this.#slowThread;
    const transfers = this.#transfers;
    switch (command.type) {
      case 'upload':
        return transfers.append(command.id, command.base64);
      case 'download':
        return transfers.part(command.id, command.part);
      case 'exportAdif':
        return this.#exportAsOneReply(command.practice);
      case 'exportLog': {
        const { bytes, count, warnings } = await thread.call('exportLog', command);
        return { id: transfers.add(bytes), parts: Math.ceil(bytes.length / PART_BYTES), count, warnings };
      }
      case 'importFile': {
        const file = transfers.take(command.id);
        return this.#whileOffAir(() => thread.call('importFile', { ...command, file }));
      }
      case 'importFromWsjtx':
        return this.#whileOffAir(() => this.#importFromWsjtx(command.markEme));
      case 'restoreLog':
        return this.#whileOffAir(() => this.#restore(command.name));
      case 'backUpLog':
        return void (await thread.call('backUpLog').finally(() => this.#noteChange()));
      case 'editContact':
      case 'deleteContact':
      case 'undoDelete':
        return thread.call(command.type, command as never).finally(() => this.#noteChange());
      default:
        return thread.call(command.type, command as never);
    }
  }

  /** What was already asked for is finished first. */
  close(): Promise<void> {
    return (this.#closing ??= this.#closeThreads());
  }

  async #closeThreads(): Promise<void> {
    await this.#slowThread.close();
    await this.#stationThread.call('close').catch(() => undefined);
    await this.#stationThread.close();
  }

  /** Resolves with whether the files had changed. If they cannot be read now, the next tick tries again. */
  async #updateSurvey(): Promise<boolean> {
    const survey = await this.#stationThread.call('survey', this.#survey.stamp).catch(() => null);
    if (survey) this.#survey = survey;
    return survey !== null;
  }

  async #pollForChange(): Promise<void> {
    this.#isPolling = true;
    const hasChanged = await this.#updateSurvey();
    this.#isPolling = false;
    if (hasChanged) this.#parts.onChange();
  }

  async #noteChange(): Promise<void> {
    await this.#updateSurvey();
    this.#parts.onChange();
  }

  #warn(what: string, error: unknown): void {
    this.#parts.notices().post(what, 'warning', `${what}. ${messageOf(error)}`);
  }

  /** For work that locks the log for seconds, during which a contact could not be stored in it. */
  async #whileOffAir<T>(work: () => Promise<T>): Promise<T> {
    if (this.#parts.isOnAir()) throw new Error('Tx is on. Turn it off first');
    return work().finally(() => this.#noteChange());
  }

  async #exportAsOneReply(practice: boolean): Promise<string> {
    const text = await this.#slowThread.call('exportAdif', { practice });
    while (text.length > MAX_REPLY_CHARACTERS_ON_AIR && this.#parts.isTransmitting?.()) await delay(RECEIVE_POLL_MS);
    return text;
  }

  async #restore(name: string): Promise<void> {
    await this.#stationThread.call('setRestoring', true);
    try {
      await this.#slowThread.call('restoreLog', { name });
    } finally {
      await this.#stationThread.call('setRestoring', false);
    }
    this.#parts.notices().dismiss('log');
    this.#choresAtMs = 0;
  }

  async #backUpIfDue(): Promise<void> {
    if (await this.#stationThread.call('hasLiveContacts')) await this.#slowThread.call('backUpIfDue');
  }

  async #importUnsaved(): Promise<void> {
    for (const file of await this.#stationThread.call('listLeftOver')) {
      await this.#slowThread.call('importFile', { kind: 'adif', file });
      await this.#stationThread.call('removeLeftOver', file);
    }
  }

  async #importFromWsjtx(markEme?: boolean): Promise<ImportReport[]> {
    const found = await this.#slowThread.call('findWsjtx');
    const sources = [
      { kind: 'adif', file: found?.logPath },
      { kind: 'call3', file: found?.call3Path },
    ] as const;
    const reports: ImportReport[] = [];
    const failures: string[] = [];
    for (const { kind, file } of sources) {
      if (!file) continue;
      try {
        reports.push(await this.#slowThread.call('importFile', { kind, file, markEme }));
      } catch (error) {
        failures.push(`Cannot import ${basename(file)}: ${messageOf(error)}.`);
      }
    }
    if (reports.length === 0) throw new Error(failures.join(' ') || 'No log of WSJT-X was found on this computer');
    if (failures.length > 0) this.#parts.notices().post('import', 'warning', failures.join(' '));
    return reports;
  }
}
