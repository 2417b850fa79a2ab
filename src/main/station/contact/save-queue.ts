/** Hands contacts to the log, one version of each at a time, and keeps whatever the log has not yet accepted. */
import { messageOf } from '../../../shared/base/errors.ts';
import type { Contact } from '../../../shared/contact/record.ts';

/** Stores a contact durably. It either returns or throws, or gives a promise that settles once the outcome is known. */
export type SaveContact = (contact: Contact) => unknown;

export class SaveQueue {
  readonly #save: SaveContact;
  /** The newest version of each contact that is not yet on disk, by id. */
  readonly #waiting = new Map<string, Contact>();
  /** The writes in progress, by id. They never reject. */
  readonly #writes = new Map<string, Promise<void>>();
  /** Why the log last refused each contact, by id. */
  readonly #refusals = new Map<string, string>();

  constructor(save: SaveContact) {
    this.#save = save;
  }

  get waiting(): Contact[] {
    return [...this.#waiting.values()];
  }

  /** A write that is merely slow is not listed. */
  get refused(): { contact: Contact; reason: string }[] {
    return [...this.#refusals].map(([id, reason]) => ({ contact: this.#waiting.get(id)!, reason }));
  }

  add(contact: Contact): void {
    this.#waiting.set(contact.id, contact);
    this.#write(contact.id);
  }

  retry(): void {
    for (const id of this.#waiting.keys()) this.#write(id);
  }

  /** Waits for the writes in progress, and then gives whatever was refused one more try. */
  async close(): Promise<void> {
    await this.#writesEnded();
    this.retry();
    await this.#writesEnded();
  }

  async #writesEnded(): Promise<void> {
    while (this.#writes.size > 0) await Promise.all(this.#writes.values());
  }

  #write(id: string): void {
    const contact = this.#waiting.get(id);
    if (!contact || this.#writes.has(id)) return;
    try {
      const result = this.#save(contact);
      if (!(result instanceof Promise)) return this.#noteAccepted(contact);
      const write = result.then(
        () => this.#noteAccepted(contact),
        (error: unknown) => this.#noteRefused(contact, error),
      );
      this.#writes.set(id, write);
    } catch (error) {
      this.#noteRefused(contact, error);
    }
  }

  #noteAccepted(contact: Contact): void {
    this.#writes.delete(contact.id);
    this.#refusals.delete(contact.id);
    if (this.#waiting.get(contact.id) === contact) this.#waiting.delete(contact.id);
    else this.#write(contact.id);
  }

  #noteRefused(contact: Contact, error: unknown): void {
    this.#writes.delete(contact.id);
    this.#refusals.set(contact.id, messageOf(error));
  }
}
