/** Gets contacts onto disk: finished ones into the log, and all recent ones into the state that outlives a restart. */
import { utcTimeOfDay } from '../../../shared/base/text.ts';
import { allOf, type Contacts } from '../../../shared/contact/contacts.ts';
import { isLogged, logEntryOf } from '../../../shared/contact/qso.ts';
import { type Contact, essentialsOf } from '../../../shared/contact/record.ts';
import { restoreContacts, storedFormOf } from '../../../shared/contact/stored-contacts.ts';
import type { Notice } from '../../../shared/contract/events.ts';
import type { Clock } from '../../device/clock.ts';
import { type Notices, standing } from '../common/notices.ts';
import type { StateStore } from '../common/state-store.ts';
import { type Save, SaveQueue } from './save-queue.ts';

export interface ContactStorageParts {
  readonly clock: Clock;
  readonly notices: Notices;
  readonly stateStore: StateStore;
  readonly saveContact: Save<Contact>;
}

const RETRY_MS = 5000;
/** The host is still building the station when the station first ticks, and cannot yet be called. */
const FIRST_RETRY_MS = 100;

export class ContactStorage {
  readonly #clock: Clock;
  readonly #log: SaveQueue<Contact>;
  readonly #state: SaveQueue<{ id: 'contacts'; stored: unknown }>;
  /** The essentials of each entry that was final in an earlier run, by id. */
  readonly #announced = new Map<string, string>();
  #contacts: Contacts;
  #retryAtMs: number;

  constructor({ clock, notices, stateStore, saveContact }: ContactStorageParts, nowUtcMs: number) {
    this.#clock = clock;
    this.#retryAtMs = clock.monotonicMs() + FIRST_RETRY_MS;
    this.#log = new SaveQueue(saveContact, () => this.#writeState());
    this.#state = new SaveQueue(({ id, stored }) => stateStore.write(id, stored));

    const { contacts, unsaved, isWhole } = restoreContacts(stateStore.read('contacts'), nowUtcMs);
    this.#contacts = contacts;
    if (!isWhole) {
      const text =
        'The record of recent contacts could not all be read, so some cannot be resumed. The log is not affected.';
      notices.post('contacts', 'warning', text);
    }
    for (const entry of unsaved) {
      this.#log.addForLater(entry);
      this.#announced.set(entry.id, essentialsOf(entry));
    }
    for (const qso of allOf(contacts).filter(isLogged)) {
      const entry = logEntryOf(qso);
      if (qso.finalTimes) {
        this.#announced.set(qso.id, essentialsOf(entry));
      } else {
        // Only a crash leaves an entry provisional. Saving it again gives other programs their copy.
        this.#announced.delete(qso.id);
        this.#log.addForLater(entry);
      }
    }
  }

  /** As last stored, which at first means as the previous run left them. */
  get contacts(): Contacts {
    return this.#contacts;
  }

  get unsavedIds(): string[] {
    return this.#log.waiting.map(({ id }) => id);
  }

  get provisionalIds(): string[] {
    const open = allOf(this.#contacts).filter((qso) => isLogged(qso) && !qso.finalTimes);
    return [...new Set([...open, ...this.#log.unoffered].map(({ id }) => id))];
  }

  get announcedIds(): string[] {
    return [...this.#announced.keys()];
  }

  get notices(): Notice[] {
    const { refused } = this.#log;
    const list = refused.map(({ value: { call, startUtcMs, reportSent, reportReceived } }) => {
      const reports = `sent ${reportSent ?? 'none'}, received ${reportReceived ?? 'none'}`;
      return `${call} at ${utcTimeOfDay(startUtcMs, 5)} UTC, ${reports}`;
    });
    const logText = list.length > 0 && `Not yet in the log: ${list.join('; ')}. Still trying. ${refused[0].reason}`;
    const stateReason = this.#state.refused.at(0)?.reason;
    const stateText =
      stateReason !== undefined && `The contact in progress would not survive a restart: ${stateReason}`;
    return [...standing('unsaved', 'alarm', logText), ...standing('unstored', 'warning', stateText)];
  }

  /** `entries` are for the log. */
  store(contacts: Contacts, entries: readonly Contact[]): void {
    this.#contacts = contacts;
    for (const entry of entries) {
      if (this.#announced.get(entry.id) !== essentialsOf(entry)) this.#announced.delete(entry.id);
      this.#log.add(entry);
    }
    this.#writeState();
  }

  tick(): void {
    const nowMs = this.#clock.monotonicMs();
    if (nowMs < this.#retryAtMs) return;
    this.#retryAtMs = nowMs + RETRY_MS;
    this.#log.retry();
    this.#state.retry();
  }

  async close(): Promise<void> {
    // The state goes last, because it lists whatever the log has still not accepted.
    await this.#log.close();
    await this.#state.close();
  }

  #writeState(): void {
    this.#state.add({ id: 'contacts', stored: storedFormOf(this.#contacts, this.#log.waiting) });
  }
}
