/** Keeps azel.dat up to date, for a rotator program that follows WSJT-X's. */
import { rename, rm, writeFile } from 'node:fs/promises';
import { EOL } from 'node:os';
import { placeOf } from '../../shared/amateur/locator.ts';
import type { StationState } from '../../shared/contract/events.ts';
import { profileOf, type Settings } from '../../shared/contract/settings.ts';
import { azelLines } from '../../shared/interop/wsjtx/files.ts';
import { Queue } from '../runtime/queue.ts';

/** Windows refuses the rename while a reader has the file open, so only this many failures in a row are reported. */
const FAILURES_TO_REPORT = 5;

export class AzelFile {
  readonly #path: string;
  readonly #onError: (error: unknown) => void;
  readonly #queue = new Queue();
  /** The second that was last written, or null if there is no file of ours. */
  #second: number | null = null;
  #isWriting = false;
  #failures = 0;

  constructor(path: string, onError: (error: unknown) => void) {
    this.#path = path;
    this.#onError = onError;
  }

  /** Replaces the file whole, at most once a second. */
  write(settings: Settings, { utcMs, qso, tx }: StationState): void {
    const second = Math.floor(utcMs / 1000);
    if (this.#isWriting || second === this.#second) return;
    this.#second = second;
    const own = placeOf(settings.myGrid);
    const dx = qso.dxGrid ? placeOf(qso.dxGrid) : null;
    const lines = azelLines(own, dx, profileOf(settings).frequencyHz, tx.phase === 'transmitting', 1000 * second);
    this.#isWriting = true;
    void this.#queue.run(() => this.#replace(lines.join(EOL) + EOL));
  }

  /** If the file were left, a rotator program would go on pointing at where the Moon was. */
  remove(): void {
    if (this.#second === null) return;
    this.#second = null;
    this.#queue.run(() => rm(this.#path, { force: true })).catch(() => undefined);
  }

  async close(): Promise<void> {
    this.remove();
    await this.#queue.run(async () => undefined);
  }

  async #replace(text: string): Promise<void> {
    try {
      await writeFile(`${this.#path}.new`, text);
      await rename(`${this.#path}.new`, this.#path);
      this.#failures = 0;
    } catch (error) {
      if (++this.#failures === FAILURES_TO_REPORT) this.#onError(error);
    } finally {
      this.#isWriting = false;
    }
  }
}
