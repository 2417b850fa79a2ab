/** The logs as the running station has them: quick reads and writes on its own thread, and the rest on another. */
import { rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { isCallsign } from '../../shared/amateur/callsign.ts';
import { LOCATOR_PATTERN } from '../../shared/amateur/locator.ts';
import { messageOf } from '../../shared/base/errors.ts';
import type { Contact } from '../../shared/contact/record.ts';
import { type LogCommand, PART_BYTES } from '../../shared/contract/log.ts';
import { MAX_KNOWN_STATIONS } from '../../shared/decoder/prior-knowledge.ts';
import type { ImportReport } from '../../shared/log/import-report.ts';
import type { Stations } from '../../shared/modes/decode.ts';
import { findWsjtx } from '../interop/wsjtx-installation.ts';
import { backupsOf } from '../log/backups.ts';
import { Directory } from '../log/directory.ts';
import { FILE_NAMES } from '../log/file-names.ts';
import { LogThread } from '../log/log-thread.ts';
import { Logbook } from '../log/logbook.ts';
import { Unsaved } from '../log/unsaved.ts';
import type { Notices } from '../station/common/notices.ts';
import { Transfers } from './transfers.ts';

export interface LogsParts {
  readonly dataDir: string;
  readonly onChange: () => void;
  readonly notices: () => Notices;
  /** A contact could come at any moment. */
  readonly isOnAir: () => boolean;
}

const SEARCHED_CONTACTS = 300;
const CHORES_EVERY_MS = 3_600_000;

/** A list that cannot be read is reported where it matters, and must stop neither the decoder nor a contact. */
function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

export class Logs {
  readonly #parts: LogsParts;
  readonly #books: { live: Logbook; practice: Logbook };
  readonly #directory: Directory;
  readonly #thread: LogThread;
  readonly #unsaved: Unsaved;
  readonly #transfers = new Transfers();
  #stamp = '';
  #isRestoring = false;
  #choresAtMs = 0;

  constructor(parts: LogsParts) {
    const { dataDir } = (this.#parts = parts);
    this.#books = {
      live: new Logbook(join(dataDir, FILE_NAMES.live)),
      practice: new Logbook(join(dataDir, FILE_NAMES.practice)),
    };
    this.#directory = new Directory(join(dataDir, FILE_NAMES.directory));
    this.#thread = new LogThread(dataDir);
    this.#unsaved = new Unsaved(dataDir);
  }

  /** Opens the files, which for a large log takes a moment. Returns what the operator must be told. */
  open(): string | null {
    orNone(() => this.#directory.first(0));
    const remedy = backupsOf(this.#live.path).length > 0 ? 'A backup can be restored under Log, Backups.' : '';
    try {
      return this.#live.count() === 0 && remedy ? `The log is empty. ${remedy}` : null;
    } catch (error) {
      return `${messageOf(error)}. No contact can be saved until that is put right. ${remedy}`.trim();
    } finally {
      this.#stamp = this.#live.stamp;
    }
  }

  get lastPracticeUtcMs(): number {
    return this.#books.practice.list(1).at(0)?.endUtcMs ?? 0;
  }

  /** For deep search: the stations lately worked by EME, and then those of CALL3.TXT. */
  get knownStations(): Stations['known'] {
    const worked = orNone(() => this.#live.list(SEARCHED_CONTACTS, 0, { emeOnly: true }));
    const listed = orNone(() => this.#directory.first(MAX_KNOWN_STATIONS));
    return [...worked, ...listed]
      .filter(({ call }) => isCallsign(call))
      .map(({ call, grid }) => ({ call, grid: grid && LOCATOR_PATTERN.test(grid) ? grid : '' }));
  }

  /** The most trusted first. */
  gridsOf(call: string): string[] {
    return [...orNone(() => this.#live.gridsOf(call)), ...orNone(() => [this.#directory.gridOf(call)])];
  }

  /** On disk when it returns. */
  save(which: 'live' | 'practice', contact: Contact): void {
    try {
      (which === 'live' ? this.#live : this.#books.practice).save(contact);
    } catch (error) {
      if (which === 'live') this.#unsaved.keep(contact);
      throw error;
    }
    this.#unsaved.forget(contact);
    this.#changed();
  }

  /** Notices what the command line has imported, and now and then does the chores. */
  tick(): void {
    if (orNone(() => [this.#books.live.stamp]).some((stamp) => stamp !== this.#stamp)) this.#changed();
    if (performance.now() < this.#choresAtMs || this.#parts.isOnAir()) return;
    this.#choresAtMs = performance.now() + CHORES_EVERY_MS;
    const warn =
      (what: string) =>
      (error: unknown): void =>
        this.#parts.notices().post(what, 'warning', `${what}. ${messageOf(error)}`);
    this.#takeInUnsaved().catch(warn('An earlier contact is not yet logged'));
    if (orNone(() => this.#live.list(1)).length > 0)
      this.#thread.run('backUpIfDue').catch(warn('The daily backup failed'));
  }

  async perform(command: LogCommand): Promise<unknown> {
    const [thread, transfers] = [this.#thread, this.#transfers];
    switch (command.type) {
      case 'upload':
        return transfers.append(command.id, command.base64);
      case 'download':
        return transfers.part(command.id, command.part);
      case 'exportAdif':
        return new TextDecoder().decode((await thread.run('exportLog', { ...command, format: 'adif' })).bytes);
      case 'exportLog': {
        const { bytes, ...rest } = await thread.run('exportLog', command);
        return { id: transfers.add(bytes), parts: Math.ceil(bytes.length / PART_BYTES), ...rest };
      }
      case 'importFile': {
        const file = transfers.take(command.id);
        return this.#alone(() => thread.run('importFile', { ...command, file }));
      }
      case 'findWsjtx':
        return findWsjtx();
      case 'importFromWsjtx':
        return this.#alone(() => this.#importFromWsjtx(command.markEme));
      case 'restoreLog':
        return this.#alone(() => this.#restore(command.name));
      case 'backUpLog':
        return void (await thread.run('backUpLog').finally(() => this.#changed()));
      case 'editContact':
      case 'deleteContact':
      case 'undoDelete':
        return thread.run(command.type, command as never).finally(() => this.#changed());
      default:
        return thread.run(command.type, command as never);
    }
  }

  async close(): Promise<void> {
    await this.#thread.close();
    for (const store of [...Object.values(this.#books), this.#directory]) store.close();
  }

  get #live(): Logbook {
    if (this.#isRestoring) throw new Error('A backup is being restored');
    return this.#books.live;
  }

  #changed(): void {
    this.#stamp = orNone(() => [this.#books.live.stamp]).join();
    this.#parts.onChange();
  }

  /** For work that locks the log for seconds, during which a contact could not be stored. */
  async #alone<T>(work: () => Promise<T>): Promise<T> {
    if (this.#parts.isOnAir()) throw new Error('Tx is on. Turn it off first');
    return work().finally(() => this.#changed());
  }

  async #restore(name: string): Promise<void> {
    this.#live.close();
    this.#isRestoring = true;
    await this.#thread.run('restoreLog', { name }).finally(() => (this.#isRestoring = false));
    this.#parts.notices().dismiss('log');
    this.#choresAtMs = 0;
  }

  async #takeInUnsaved(): Promise<void> {
    for (const file of this.#unsaved.leftOver) {
      await this.#thread.run('importFile', { kind: 'adif', file });
      await rm(file);
    }
  }

  async #importFromWsjtx(markEme?: boolean): Promise<ImportReport[]> {
    const { logPath, call3Path } = findWsjtx() ?? {};
    const files = (
      [
        ['adif', logPath],
        ['call3', call3Path],
      ] as const
    ).filter(([, file]) => file);
    const [reports, failures] = [[] as ImportReport[], [] as string[]];
    for (const [kind, file] of files) {
      await this.#thread.run('importFile', { kind, file: file!, markEme }).then(
        (report) => reports.push(report),
        (error: unknown) => failures.push(`Cannot import ${basename(file!)}: ${messageOf(error)}.`),
      );
    }
    if (reports.length === 0) throw new Error(failures.join(' ') || 'No log of WSJT-X was found on this computer');
    if (failures.length > 0) this.#parts.notices().post('import', 'warning', failures.join(' '));
    return reports;
  }
}
