/** Writes values to storage, one version of each at a time, and keeps whatever the storage has not yet accepted. */
import { messageOf } from '../../../shared/base/errors.ts';

/** Stores a value durably. It either returns or throws, or gives a promise that settles once the outcome is known. */
export type Save<T> = (value: T) => unknown;

export class SaveQueue<T extends { readonly id: string }> {
  readonly #save: Save<T>;
  readonly #onAccepted: () => void;
  /** The newest version of each value that is not yet on disk, by id. */
  readonly #waiting = new Map<string, T>();
  /** The versions that `save` has been given, whatever came of it. */
  readonly #offered = new WeakSet<T>();
  /** The writes in progress, by id. They never reject. */
  readonly #writes = new Map<string, Promise<void>>();
  /** Why each value was last refused, by id. */
  readonly #refusals = new Map<string, string>();

  constructor(save: Save<T>, onAccepted: () => void = () => undefined) {
    this.#save = save;
    this.#onAccepted = onAccepted;
  }

  get waiting(): T[] {
    return [...this.#waiting.values()];
  }

  /** The values whose newest version has not yet been given to `save`. */
  get unoffered(): T[] {
    return this.waiting.filter((value) => !this.#offered.has(value));
  }

  /** A write that is merely slow is not listed. */
  get refused(): { value: T; reason: string }[] {
    return [...this.#refusals].map(([id, reason]) => ({ value: this.#waiting.get(id)!, reason }));
  }

  add(value: T): void {
    this.addForLater(value);
    this.#write(value.id);
  }

  /** It is written at the next `retry`. */
  addForLater(value: T): void {
    this.#waiting.set(value.id, value);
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
    const value = this.#waiting.get(id);
    if (!value || this.#writes.has(id)) return;
    this.#offered.add(value);
    let result: unknown;
    try {
      result = this.#save(value);
    } catch (error) {
      return this.#noteRefused(value, error);
    }
    if (!(result instanceof Promise)) return this.#noteAccepted(value);
    const write = result.then(
      () => this.#noteAccepted(value),
      (error: unknown) => this.#noteRefused(value, error),
    );
    this.#writes.set(id, write);
  }

  #noteAccepted(value: T): void {
    this.#writes.delete(value.id);
    this.#refusals.delete(value.id);
    if (this.#waiting.get(value.id) !== value) return this.#write(value.id);
    this.#waiting.delete(value.id);
    this.#onAccepted();
  }

  #noteRefused(value: T, error: unknown): void {
    this.#writes.delete(value.id);
    this.#refusals.set(value.id, messageOf(error));
  }
}
