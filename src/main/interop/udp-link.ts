/** Speaks WSJT-X's UDP protocol to one address. */
import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { readRequest, type Request, type TYPES, Writer } from '../../shared/interop/wsjtx/datagram.ts';
import { readPackage } from '../runtime/entry-points.ts';
import { rateLimit } from '../runtime/rate-limit.ts';

export interface UdpParts {
  readonly address: string;
  readonly port: number;
  readonly onRequest: (request: Request) => void;
  readonly onError: (error: Error) => void;
}

/** Some listeners know WSJT-X by the start of its id. WSJT-X itself adds a name in this way. */
const ID = 'WSJT-X - Libration';
const NEWEST_SCHEMA = 3;
const HEARTBEAT_MS = 15_000;
const MAX_REQUESTS_PER_SECOND = 10;
const LOOPBACK = '127.0.0.1';

export class UdpLink {
  readonly #parts: UdpParts;
  readonly #socket: Socket = createSocket('udp4');
  /** To this computer alone. */
  readonly #isLocal: boolean;
  readonly #timer: NodeJS.Timeout;
  readonly #version = readPackage().version;
  readonly #isTooMany = rateLimit(MAX_REQUESTS_PER_SECOND);
  #schema = 2;
  #lastStatus = '';

  constructor(parts: UdpParts) {
    this.#parts = parts;
    const first = Number.parseInt(parts.address);
    const isGroup = first >= 224 && first < 240;
    this.#isLocal = isGroup || first === 127;
    this.#socket.on('error', parts.onError).on('message', (bytes, sender) => this.#take(bytes, sender));
    // What is sent meanwhile waits for this.
    this.#socket.bind(0, this.#isLocal ? LOOPBACK : undefined, () => {
      try {
        if (isGroup) this.#socket.setMulticastInterface(LOOPBACK);
      } catch (error) {
        parts.onError(error as Error);
      }
    });
    this.#timer = setInterval(() => this.#beat(), HEARTBEAT_MS);
    this.#beat();
  }

  send(type: keyof typeof TYPES, fill: (out: Writer) => Writer = (out) => out): void {
    const { bytes } = fill(new Writer(this.#schema, type, ID));
    if (type === 'status') {
      if (this.#lastStatus === bytes.join()) return;
      this.#lastStatus = bytes.join();
    }
    this.#socket.send(bytes, this.#parts.port, this.#parts.address, (error) => error && this.#parts.onError(error));
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#socket.removeAllListeners('message');
    const { bytes } = new Writer(this.#schema, 'close', ID);
    await new Promise((resolve) =>
      this.#socket.once('error', resolve).send(bytes, this.#parts.port, this.#parts.address, resolve),
    );
    this.#socket.close();
  }

  #beat(): void {
    this.send('heartbeat', (out) => out.u32(NEWEST_SCHEMA).text(this.#version, 'Libration'));
    // For a listener that has only just started.
    this.#lastStatus = '';
  }

  #take(bytes: Buffer, sender: RemoteInfo): void {
    if (!this.#isLocal && sender.address !== this.#parts.address) return;
    const request = readRequest(bytes);
    // Halt is never turned away for coming in a crowd.
    if (request?.id !== ID || (request.type !== 'halt' && this.#isTooMany())) return;
    if (request.type === 'heartbeat') this.#schema = request.schema >= NEWEST_SCHEMA ? NEWEST_SCHEMA : 2;
    else this.#parts.onRequest(request);
    if (request.type === 'replay') this.#lastStatus = '';
  }
}
