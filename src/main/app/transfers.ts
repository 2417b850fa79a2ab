/** Files on their way to or from a console, a part at a time. */
import { randomUUID } from 'node:crypto';
import { checkFileSize, MAX_FILE_BYTES, PART_BYTES } from '../../shared/contract/log.ts';

const MAX_FILES = 4;
const KEPT_MS = 120_000;

interface Transfer {
  readonly bytes: Uint8Array;
  readonly timer: NodeJS.Timeout;
  length: number;
}

export class Transfers {
  readonly #files = new Map<string, Transfer>();

  /** Returns its id. Past the limit, the oldest file makes way. */
  add(bytes: Uint8Array, length = bytes.length): string {
    const id = randomUUID();
    if (this.#files.size >= MAX_FILES) this.take([...this.#files.keys()][0]);
    this.#files.set(id, { bytes, length, timer: setTimeout(() => this.take(id), KEPT_MS).unref() });
    return id;
  }

  append(givenId: string | null, base64: string): string {
    // The system gives such a buffer its pages only as they are written, so nothing is ever copied to make room.
    const id = givenId ?? this.add(new Uint8Array(MAX_FILE_BYTES.adif), 0);
    const file = this.#find(id);
    const part = Buffer.from(base64, 'base64');
    checkFileSize('adif', file.length + part.length);
    file.bytes.set(part, file.length);
    file.length += part.length;
    return id;
  }

  /** In base64. The file is dropped after its last part. */
  part(id: string, index: number): string {
    const { bytes, length } = this.#find(id);
    const end = Math.min(length, (index + 1) * PART_BYTES);
    if (end === length) this.take(id);
    return Buffer.from(bytes.subarray(index * PART_BYTES, end)).toString('base64');
  }

  take(id: string): Uint8Array {
    const { bytes, length, timer } = this.#find(id);
    clearTimeout(timer);
    this.#files.delete(id);
    return bytes.subarray(0, length);
  }

  #find(id: string): Transfer {
    const file = this.#files.get(id);
    if (!file) throw new Error('The transfer was interrupted. Try again');
    file.timer.refresh();
    return file;
  }
}
