/** One kind of event. A part tells those above it what has happened, without knowing who they are. */
export class Emitter<Details extends unknown[] = []> {
  readonly #listeners: ((...details: Details) => void)[] = [];

  /** A listener stays for the life of the emitter. Listeners are called at once, in the order that they were added. */
  listen(listener: (...details: Details) => void): void {
    this.#listeners.push(listener);
  }

  emit(...details: Details): void {
    for (const listener of this.#listeners) listener(...details);
  }
}
