/** Serial ports. One port can carry CAT, PTT and an input at once, so each is opened once and shared. */
import { realpath, stat } from 'node:fs/promises';
import { messageOf } from '../../../shared/base/errors.ts';
import { Queue } from '../../runtime/queue.ts';
import type { OnLost } from '../device.ts';
import type { ByteStream } from './conversation.ts';
import { setModemLines } from './modem-lines.ts';

export type OutputLine = 'rts' | 'dtr';

/** The part of serialport's binding that is used. The package's own types for it do not resolve as ES modules. */
export interface Binding {
  open(options: { path: string; baudRate: number; stopBits: 2; lock: boolean; hupcl: boolean }): Promise<Port>;
}

interface Port {
  readonly fd?: number | null;
  read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
  write(bytes: Buffer): Promise<void>;
  update(options: { baudRate: number }): Promise<void>;
  set(lines: Record<OutputLine, boolean>): Promise<void>;
  get(): Promise<Record<'cts' | 'dsr', boolean>>;
  close(): Promise<void>;
}

export interface PortHandle extends ByteStream {
  setLine(line: OutputLine, high: boolean): Promise<void>;
  readLine(line: 'cts' | 'dsr'): Promise<boolean>;
}

export interface PortRequest {
  readonly path: string;
  /** Only for a user of the data lines. */
  readonly baudRate?: number;
  /** What nobody else may use meanwhile. A line that is claimed is put low on closing. */
  readonly claims: readonly string[];
}

interface OpenPort {
  readonly port: Port;
  /** Why RTS and DTR, which the port has, could not be lowered at opening. */
  readonly lineFault: string | null;
  readonly lines: Record<OutputLine, boolean>;
  readonly users: Map<PortHandle, { request: PortRequest; onLost: OnLost }>;
  readonly control: Queue;
}

const IDLE_BAUD_RATE = 9600;
const READ_BYTES = 256;

function explain(path: string, error: unknown): Error {
  const text = messageOf(error).replace(/^Error:? /, '');
  if (/no such file|file not found/i.test(text)) return new Error(`${path} is not there. Is it plugged in?`);
  if (/cannot lock|busy|access denied/i.test(text)) return new Error(`${path} is in use by another program`);
  if (/permission denied/i.test(text))
    return new Error(`No permission to open ${path}. On Linux, join the dialout group`);
  return new Error(`${path}: ${text}`);
}

async function setLines(port: Port, { rts, dtr }: Record<OutputLine, boolean>): Promise<void> {
  try {
    // The library raises any line that is left out, so both are always given.
    await port.set({ rts, dtr });
  } catch (error) {
    if (!(await setModemLines(port.fd, rts, dtr))) throw error;
  }
}

/** Unix raises both lines at opening. Returns why they are stuck there, or null if they are low or do not exist. */
async function lowerLines(port: Port): Promise<string | null> {
  try {
    await setLines(port, { rts: false, dtr: false });
    return null;
  } catch (error) {
    return port.get().then(
      () => messageOf(error).replace(/^Error:? /, ''),
      () => null,
    );
  }
}

/** Differs once the adapter has been plugged in again. Null if it is not there, or the system does not say. */
function pluggingOf(path: string): Promise<string | null> {
  return stat(path).then(
    ({ ino, ctimeMs }) => `${ino} ${ctimeMs}`,
    () => null,
  );
}

export class SerialPorts {
  readonly #binding: Binding | undefined;
  readonly #lock: boolean;
  readonly #open = new Map<string, OpenPort>();
  /** Ports whose lines are stuck high while they are open. Each try would key a radio or move a relay, so none is made. */
  readonly #barred = new Map<string, { plugging: string | null; error: Error }>();
  readonly #queues = new Map<string, Queue>();

  /** Without `lock`, a port can be opened while another process holds it, where the system allows. */
  constructor({ binding, lock = true }: { binding?: Binding; lock?: boolean } = {}) {
    this.#binding = binding;
    this.#lock = lock;
  }

  async acquire(request: PortRequest, onLost: OnLost): Promise<PortHandle> {
    const { path, baudRate, claims } = request;
    const key = await realpath(path).catch(() => path);
    const queue = this.#queues.get(key) ?? new Queue();
    this.#queues.set(key, queue);
    return queue.run(async () => {
      const known = this.#open.get(key);
      const others = [...(known?.users.values() ?? [])].map((user) => user.request);
      const taken = claims.find((claim) => others.some((other) => other.claims.includes(claim)));
      if (taken) throw new Error(`${path} is set up for two things at once (${taken})`);
      const barred = this.#barred.get(key);
      if (barred?.plugging && barred.plugging === (await pluggingOf(key))) throw barred.error;
      let shared: OpenPort;
      try {
        if (known && baudRate && !others.some((other) => other.baudRate)) await known.port.update({ baudRate });
        shared = known ?? (await this.#openPort(key, request));
      } catch (error) {
        throw explain(path, error);
      }
      if (shared.lineFault && claims.some((claim) => claim in shared.lines)) throw await this.#bar(shared, key, path);
      return this.#handle(shared, key, queue, request, onLost);
    });
  }

  /** Closes the port for all of its users, which is the only way left to lower its lines. Returns the fault. */
  async #bar(shared: OpenPort, key: string, path: string): Promise<Error> {
    const error = new Error(
      `RTS and DTR cannot be set on ${path} (${shared.lineFault}), so it stays closed until it is plugged in again. ` +
        'Use another port or adapter',
    );
    await this.#shut(shared, key, error);
    this.#barred.set(key, { plugging: await pluggingOf(key), error });
    return error;
  }

  async #shut(shared: OpenPort, key: string, reason: Error): Promise<void> {
    this.#open.delete(key);
    await shared.port.close().catch(() => undefined);
    for (const { onLost } of shared.users.values()) onLost(reason);
  }

  async #openPort(key: string, { path, baudRate = IDLE_BAUD_RATE }: PortRequest): Promise<OpenPort> {
    const binding = this.#binding ?? ((await import('serialport')).SerialPort.binding as Binding);
    // On Unix, hupcl drops the lines if we die. On Windows it raises DTR at opening. Two stop bits suit every device.
    const port = await binding.open({
      path,
      baudRate,
      stopBits: 2,
      lock: this.#lock,
      hupcl: process.platform !== 'win32',
    });
    const lineFault = await lowerLines(port);
    const shared: OpenPort = {
      port,
      lineFault,
      lines: { rts: false, dtr: false },
      users: new Map(),
      control: new Queue(),
    };
    this.#open.set(key, shared);
    void this.#readForever(shared, key, path);
    return shared;
  }

  /** Reading is also how an unplugged port is noticed. */
  async #readForever(shared: OpenPort, key: string, path: string): Promise<void> {
    const buffer = Buffer.alloc(READ_BYTES);
    try {
      for (;;) {
        const { bytesRead } = await shared.port.read(buffer, 0, READ_BYTES);
        for (const handle of shared.users.keys()) handle.onData(buffer.toString('latin1', 0, bytesRead));
      }
    } catch {
      if (this.#open.get(key) === shared) await this.#shut(shared, key, new Error(`${path} has gone away`));
    }
  }

  #handle(shared: OpenPort, key: string, queue: Queue, request: PortRequest, onLost: OnLost): PortHandle {
    const { port, lines, users, control } = shared;
    const inTurn = <T>(work: () => Promise<T>): Promise<T> =>
      control.run(work).catch((error: unknown) => Promise.reject(explain(request.path, error)));
    const handle: PortHandle = {
      name: request.path,
      onData: () => undefined,
      write: (bytes) => inTurn(() => port.write(Buffer.from(bytes, 'latin1'))),
      setLine: (line, high) =>
        inTurn(() => {
          lines[line] = high;
          return setLines(port, lines);
        }),
      readLine: (line) => inTurn(async () => (await port.get())[line]),
      close: () =>
        queue.run(async () => {
          if (!users.delete(handle) || this.#open.get(key) !== shared) return;
          for (const line of ['rts', 'dtr'] as const) {
            if (request.claims.includes(line)) await handle.setLine(line, false).catch(() => undefined);
          }
          if (users.size > 0) return;
          this.#open.delete(key);
          await port.close().catch(() => undefined);
        }),
    };
    users.set(handle, { request, onLost });
    return handle;
  }
}
