/**
 * Decides when other loggers are told of a contact. WSJT-X's protocol cannot amend an entry, and a logger adds one for each
 * QSO Logged that it gets, while we store a contact several times as it ends. So only the final version is sent.
 */
import { type Contact, essentialsOf } from '../../shared/contact/record.ts';
import type { QsoView } from '../../shared/contact/view.ts';

export interface Announcement {
  readonly contact: Contact;
  /** The loggers already have this contact, with another call, locator or report. */
  readonly isCorrection: boolean;
}

export class LoggerOutbox {
  /** The latest version of each contact that has not been dealt with, by id. */
  readonly #waiting = new Map<string, Contact>();
  /** The essentials of each contact as it was sent, by id. They are null for one that was sent in an earlier run. */
  readonly #sent = new Map<string, string | null>();

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  noteAnnounced(ids: readonly string[]): void {
    for (const id of ids) if (!this.#sent.has(id)) this.#sent.set(id, null);
  }

  add(contact: Contact): void {
    this.#waiting.set(contact.id, contact);
  }

  /** Removes the contacts that are no longer provisional, and returns those of them that the loggers lack. */
  takeFinal({ provisionalIds, announcedIds }: Pick<QsoView, 'provisionalIds' | 'announcedIds'>): Announcement[] {
    const announcements: Announcement[] = [];
    for (const [id, contact] of this.#waiting) {
      if (provisionalIds.includes(id)) continue;
      this.#waiting.delete(id);
      const essentials = essentialsOf(contact);
      const isNews = !announcedIds.includes(id) && this.#sent.get(id) !== essentials;
      if (isNews) announcements.push({ contact, isCorrection: this.#sent.has(id) });
      this.#sent.set(id, essentials);
    }
    return announcements;
  }
}
