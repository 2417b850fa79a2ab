/** What every host serves: the live station or a practice one, the logs, and the contract in front of them. */
import { join, resolve } from 'node:path';
import { fromBase64 } from '../../shared/base/base64.ts';
import { messageOf } from '../../shared/base/errors.ts';
import { parseOrExplain } from '../../shared/base/parse.ts';
import {
  type Command,
  commandSchema,
  type DeviceList,
  isLogCommand,
  type Reply,
} from '../../shared/contract/commands.ts';
import type { EngineEvent } from '../../shared/contract/events.ts';
import { profileOf, type Settings } from '../../shared/contract/settings.ts';
import { isCw } from '../../shared/modes/modes.ts';
import { listSoundDevices } from '../audio/sound-card.ts';
import { WorkerDecoder } from '../decoder/worker-decoder.ts';
import { systemClock } from '../device/clock.ts';
import { listSerialPorts } from '../device/serial/list-ports.ts';
import { WsjtxInterop } from '../interop/wsjtx-interop.ts';
import { formatCalendar } from '../log/calendar.ts';
import { Notebook } from '../log/notebook.ts';
import { Practice } from '../practice/practice.ts';
import { Queue } from '../runtime/queue.ts';
import { ServiceThread } from '../runtime/service-thread.ts';
import { Station, type StationParts } from '../station/station.ts';
import { lockDataDir, savePeriod } from './data-dir.ts';
import type { FileService } from './files-worker.ts';
import { Logs } from './logs.ts';
import { Monitor } from './monitor.ts';
import { realDevices } from './real-devices.ts';
import { formatSettings, loadSettings } from './settings-file.ts';
import { StateFiles } from './state-files.ts';
import { type ReplaceFile, StoredFile } from './stored-file.ts';

type Listener = (event: EngineEvent) => void;

const STATE_EVERY_MS = 200;
const RECORDING_BUDGET_MS = 60_000;
const MAX_WAITING_RECORDINGS = 4;

export class Application {
  /** A host that knows when nobody is at the controls replaces this. */
  isAttended = (): boolean => true;
  readonly #dataDir: string;
  readonly #unlock: () => void;
  readonly #logs: Logs;
  readonly #neighbours: WsjtxInterop;
  readonly #notebooks: { live: Notebook; practice: Notebook };
  readonly #monitor = new Monitor();
  /** A recording has a decoder of its own, so that it never delays a period off the air. */
  readonly #decoders = { air: new WorkerDecoder(), files: new WorkerDecoder() };
  readonly #listeners = new Set<Listener>();
  readonly #switching = new Queue();
  readonly #timer: NodeJS.Timeout;
  readonly #files = new ServiceThread<FileService>({ entry: 'files', name: 'The disk', maxWaitingCalls: 16 });
  readonly #settingsFile: StoredFile;
  readonly #stateFiles: StateFiles;
  /** What the live station said when it was closed for practice. */
  #liveWarning: string | null = null;
  #liveSettings: Settings;
  #station: Station;
  #practice: Practice | null = null;
  #waitingRecordings = 0;

  constructor(dataDir: string) {
    this.#dataDir = resolve(dataDir);
    this.#unlock = lockDataDir(this.#dataDir);
    this.#logs = new Logs({
      dataDir: this.#dataDir,
      onChange: () => this.#emit({ type: 'logChanged' }),
      notices: () => this.#station.notices,
      isOnAir: () => !this.#practice && this.isOperating,
    });
    this.#neighbours = new WsjtxInterop({
      dataDir: this.#dataDir,
      station: () => (this.#practice ? null : this.#station),
      isAttended: () => this.isAttended(),
    });
    const logProblem = this.#logs.open();
    this.#notebooks = {
      live: new Notebook(this.#path('notebook.sqlite')),
      practice: new Notebook(this.#path('practice-notebook.sqlite')),
    };
    const { settings, problem } = loadSettings(this.#path('settings.json'));
    this.#liveSettings = settings;
    const replaceFile: ReplaceFile = (path, text) => this.#files.call('replaceFile', path, text);
    this.#settingsFile = new StoredFile(this.#path('settings.json'), replaceFile);
    this.#stateFiles = new StateFiles(this.#dataDir, replaceFile);
    this.#station = this.#liveStation();
    if (problem) this.#station.notices.post('settings', 'alarm', problem);
    if (logProblem) this.#station.notices.post('log', 'alarm', logProblem);
    this.#timer = setInterval(() => {
      const { settings, notices } = this.#station;
      this.#monitor.tick(settings.audio, isCw(profileOf(settings).mode), this.#liveSettings.audio.output, notices);
      this.#logs.tick();
      this.#neighbours.tick();
      this.#emitState();
    }, STATE_EVERY_MS);
  }

  get isOperating(): boolean {
    return this.#station.isOperating;
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: Listener): () => void {
    this.#listeners.add(listener);
    listener(this.#resetEvent);
    this.#emitState();
    return () => this.#listeners.delete(listener);
  }

  /** Takes anything, and never rejects. */
  async handle(command: unknown): Promise<Reply> {
    try {
      return { ok: true, result: (await this.#perform(parseOrExplain(commandSchema, command))) ?? null };
    } catch (error) {
      return { ok: false, error: messageOf(error) };
    } finally {
      this.#emitState();
    }
  }

  /** The operator is gone. Automatic transmission ends after the current period. */
  abandon(reason: string): void {
    this.#station.abandon(reason);
  }

  /** Resolves with a warning for the operator if the radio could not be confirmed unkeyed. */
  close(): Promise<string | null> {
    return this.#switching.run(async () => {
      await this.#practice?.close();
      const warning = this.#practice ? this.#liveWarning : await this.#station.close();
      clearInterval(this.#timer);
      await Promise.all([this.#settingsFile.settled, this.#stateFiles.settled]);
      const parts = [...Object.values(this.#decoders), this.#monitor, this.#neighbours, this.#logs, this.#files];
      await Promise.all(parts.map((part) => part.close()));
      for (const store of Object.values(this.#notebooks)) store.close();
      this.#unlock();
      return warning;
    });
  }

  get #resetEvent(): EngineEvent {
    const { settings, activity } = this.#station;
    return { type: 'reset', settings, lines: activity.lines, rows: activity.rows, dataDir: this.#dataDir };
  }

  #path(name: string): string {
    return join(this.#dataDir, name);
  }

  readonly #emit = (event: EngineEvent): void => {
    for (const listener of this.#listeners) listener(event);
  };

  #emitState(): void {
    if (this.#listeners.size > 0)
      this.#emit({ type: 'state', state: this.#station.state, practice: this.#practice?.view ?? null });
  }

  /** Where a station's results go. */
  #outletsFor(
    which: 'live' | 'practice',
  ): Pick<StationParts, 'saveContact' | 'saveMeasurement' | 'onMonitor' | 'emit'> {
    return {
      saveContact: (contact) => {
        // Another program's log may be the only one to take it.
        if (which === 'live') this.#neighbours.noteContact(contact);
        this.#logs.save(which, contact);
      },
      saveMeasurement: (measurement) => {
        this.#notebooks[which].save('measurements', measurement, measurement.utcMs);
        this.#emit({ type: 'notebookChanged' });
      },
      onMonitor: (samples) => this.#monitor.play(samples),
      emit: (event) => {
        if (which === 'live' && event.type === 'lines') this.#neighbours.noteLines(event.lines);
        this.#emit(event);
      },
    };
  }

  #liveStation(): Station {
    return new Station({
      clock: systemClock,
      devices: realDevices(),
      decoder: this.#decoders.air,
      settings: this.#liveSettings,
      saveSettings: (settings) => this.#settingsFile.write(formatSettings((this.#liveSettings = settings))),
      stateStore: this.#stateFiles,
      ...this.#outletsFor('live'),
      workedStations: () => this.#logs.knownStations,
      gridsOf: (call) => this.#logs.gridsOf(call),
      savePeriod: (...period) => savePeriod(this.#path('periods'), ...period),
    });
  }

  async #perform(command: Command): Promise<unknown> {
    if (isLogCommand(command)) return this.#logs.perform(command);
    const notebook = this.#notebooks[this.#practice ? 'practice' : 'live'];
    switch (command.type) {
      case 'listDevices':
        return listDevices();
      case 'holdControl':
        return null;
      case 'readNotebook':
        return { skeds: notebook.list('skeds'), measurements: notebook.list('measurements') };
      case 'saveSked':
        notebook.save('skeds', command.sked, command.sked.startUtcMs);
        return this.#emit({ type: 'notebookChanged' });
      case 'removeFromNotebook':
        notebook.remove(command.table, command.id);
        return this.#emit({ type: 'notebookChanged' });
      case 'exportSkeds':
        return formatCalendar(notebook.list('skeds'));
      case 'decodeRecording':
        return this.#decodeRecording(command.name, command.samplesBase64);
      case 'practise':
        return this.#switching.run(() => this.#practise(command.snrDb, command.speed));
      case 'stopPractice':
        return this.#switching.run(() => this.#stopPractice());
      default:
        return this.#station.perform(command);
    }
  }

  async #decodeRecording(file: string, samplesBase64: string): Promise<number> {
    if (this.#waitingRecordings >= MAX_WAITING_RECORDINGS)
      throw new Error('Too many recordings are waiting to be decoded');
    const { buffer } = fromBase64(samplesBase64);
    const samples = new Float32Array(buffer, 0, Math.floor(buffer.byteLength / Float32Array.BYTES_PER_ELEMENT));
    if (!samples.every(Number.isFinite)) throw new Error('The recording holds samples that are not numbers');
    const { mode } = profileOf(this.#station.settings);
    if (isCw(mode)) throw new Error('CW is not decoded. Choose JT65 or Q65 first');
    this.#waitingRecordings++;
    const decodes = await this.#decoders.files
      .decode({
        samples,
        mode,
        stations: this.#station.stations,
        assisted: this.#station.settings.assistance,
        depth: this.#station.settings.depth,
        budgetMs: RECORDING_BUDGET_MS,
      })
      .finally(() => this.#waitingRecordings--);
    return this.#station.activity.add(decodes.map((decode) => ({ kind: 'file', file, periodUtcMs: 0, ...decode })))
      .length;
  }

  async #practise(snrDb: number, speed: number): Promise<void> {
    if (this.#practice) return this.#practice.adjust(snrDb, speed);
    const live = this.#station;
    if (!live.settings.myCall || !live.settings.myGrid) throw new Error('Enter your callsign and locator first');
    if (live.isOperating) throw new Error('Halt Tx before starting practice');
    if (live.hasUnsavedContact) throw new Error('A contact is still waiting to be saved');
    // Later than every earlier practice contact, so that no two can share a time.
    const fromUtcMs = Math.max(Date.now(), this.#logs.lastPracticeUtcMs);
    this.#liveWarning = await live.close();
    try {
      this.#practice = new Practice({
        ...{ snrDb, speed, fromUtcMs, settings: live.settings, decoder: this.#decoders.air },
        seed: Math.floor(2 ** 31 * Math.random()),
        ...this.#outletsFor('practice'),
        savePeriod: (...period) => savePeriod(this.#path('practice-periods'), ...period),
      });
    } finally {
      this.#station = this.#practice?.station ?? this.#liveStation();
      this.#emit(this.#resetEvent);
    }
  }

  async #stopPractice(): Promise<void> {
    if (!this.#practice) return;
    await this.#practice.close();
    this.#practice = null;
    this.#station = this.#liveStation();
    this.#emit(this.#resetEvent);
  }
}

async function listDevices(): Promise<DeviceList> {
  const problems: string[] = [];
  const note = (error: unknown): null => (problems.push(messageOf(error)), null);
  const [sound, serialPorts] = await Promise.all([listSoundDevices().catch(note), listSerialPorts().catch(note)]);
  return { inputs: sound?.inputs ?? [], outputs: sound?.outputs ?? [], serialPorts: serialPorts ?? [], problems };
}
