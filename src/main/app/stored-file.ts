/** A small file that is replaced whole whenever its contents change. */

/** Resolves once the text is on disk. */
export type ReplaceFile = (path: string, text: string) => Promise<void>;

/** Writes go in order. While one is under way, only the latest of those that follow it is kept. */
export class StoredFile {
  readonly #path: string;
  readonly #replace: ReplaceFile;
  /** The write that has yet to begin. */
  #next: { text: string; readonly written: Promise<void> } | null = null;
  #settled: Promise<unknown> = Promise.resolve();

  constructor(path: string, replace: ReplaceFile) {
    this.#path = path;
    this.#replace = replace;
  }

  /** Resolves when every write so far has succeeded or failed. */
  get settled(): Promise<unknown> {
    return this.#settled;
  }

  /** Resolves once this text, or a later one, is on disk. */
  write(text: string): Promise<void> {
    if (this.#next) this.#next.text = text;
    else {
      this.#next = { text, written: this.#settled.then(() => this.#writeNext()) };
      this.#settled = this.#next.written.catch(() => undefined);
    }
    return this.#next.written;
  }

  #writeNext(): Promise<void> {
    const { text } = this.#next!;
    this.#next = null;
    return this.#replace(this.#path, text);
  }
}
