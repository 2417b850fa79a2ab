/** Questions and answers over a byte stream, one at a time. Bytes are held as Latin-1 text, one character each. */
import { Queue } from '../../runtime/queue.ts';

export interface ByteStream {
  /** The port or address, for messages. */
  readonly name: string;
  onData: (bytes: string) => void;
  write(bytes: string): Promise<void>;
  close(): Promise<void>;
}

const MAX_BUFFERED_BYTES = 16_384;

export class Conversation {
  readonly #stream: ByteStream;
  readonly #timeoutMs: number;
  readonly #queue = new Queue();
  #pending: { take: (bytes: string) => void; fail: (error: Error) => void } | null = null;
  #isClosed = false;

  constructor(stream: ByteStream, timeoutMs: number) {
    this.#stream = stream;
    this.#timeoutMs = timeoutMs;
    stream.onData = (bytes) => this.#pending?.take(bytes);
  }

  get name(): string {
    return this.#stream.name;
  }

  /** `find` is shown all that has come since the request, until it returns something. */
  ask<T>(request: string, find: (received: string) => T | null | undefined): Promise<T> {
    return this.#exchange(request, find, false);
  }

  /** For commands that get no answer. */
  async tell(request: string): Promise<void> {
    await this.#exchange(request, () => null, true);
  }

  close(): Promise<void> {
    this.#isClosed = true;
    this.#pending?.fail(new Error(`${this.name} was closed`));
    return this.#stream.close();
  }

  #exchange<T>(request: string, find: (received: string) => T | null | undefined, isOneWay: boolean): Promise<T> {
    return this.#queue.run(async () => {
      if (this.#isClosed) throw new Error(`${this.name} was closed`);
      let received = '';
      let timer: NodeJS.Timeout | undefined;
      try {
        return await new Promise<T>((resolve, fail) => {
          const take = (bytes: string): void => {
            received = (received + bytes).slice(-MAX_BUFFERED_BYTES);
            const found = find(received);
            if (found !== null && found !== undefined) resolve(found);
          };
          this.#pending = { take, fail };
          timer = setTimeout(() => {
            // An answer that comes after this could be taken for the next one's.
            this.#isClosed = true;
            fail(new Error(`${received ? 'No answer that makes sense' : 'No answer'} from ${this.name}`));
          }, this.#timeoutMs);
          this.#stream.write(request).then(() => isOneWay && resolve(undefined as T), fail);
        });
      } finally {
        clearTimeout(timer);
        this.#pending = null;
      }
    });
  }
}

/** Closes the stream if the device fails its greeting. */
export async function greet<T>(talk: Conversation, greeting: () => Promise<T>): Promise<T> {
  try {
    return await greeting();
  } catch (error) {
    await talk.close();
    throw error;
  }
}
