/** The datagrams of WSJT-X's UDP protocol: big-endian fields after a header. */

const MAGIC = 0xadbccbda;
/** Qt writes this length for a null string. */
const NULL_LENGTH = 0xffffffff;
const DAY_MS = 86_400_000;
const JULIAN_DAY_OF_1970 = 2_440_588;
const UTC_ZONE = 1;
/** The versions of the protocol that we speak. */
export const OLDEST_SCHEMA = 2;
export const NEWEST_SCHEMA = 3;
/** Anything longer is ignored. The longest real request is under a tenth of this. */
export const MAX_DATAGRAM_BYTES = 4096;

export const TYPES = {
  heartbeat: 0,
  status: 1,
  decode: 2,
  clear: 3,
  reply: 4,
  logged: 5,
  close: 6,
  replay: 7,
  halt: 8,
  adif: 12,
} as const;

export class Writer {
  readonly #bytes: number[] = [];

  constructor(schema: number, type: keyof typeof TYPES, id: string) {
    this.u32(MAGIC, schema, TYPES[type]).text(id);
  }

  get bytes(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }

  byte(...values: (number | boolean)[]): this {
    this.#bytes.push(...values.map(Number));
    return this;
  }

  /** A negative value goes as a signed one. */
  u32(...values: number[]): this {
    for (const value of values) this.#put(4, (view) => view.setUint32(0, Math.round(value)));
    return this;
  }

  u64(value: number): this {
    return this.#put(8, (view) => view.setBigUint64(0, BigInt(Math.round(value))));
  }

  f64(value: number): this {
    return this.#put(8, (view) => view.setFloat64(0, value));
  }

  text(...values: string[]): this {
    for (const value of values) {
      const bytes = new TextEncoder().encode(value);
      this.u32(bytes.length).byte(...bytes);
    }
    return this;
  }

  time(utcMs: number): this {
    return this.u32(utcMs % DAY_MS);
  }

  dateTime(utcMs: number): this {
    return this.u64(JULIAN_DAY_OF_1970 + Math.floor(utcMs / DAY_MS))
      .time(utcMs)
      .byte(UTC_ZONE);
  }

  #put(length: number, set: (view: DataView) => void): this {
    const bytes = new Uint8Array(length);
    set(new DataView(bytes.buffer));
    return this.byte(...bytes);
  }
}

export type Request = { readonly id: string } & (
  | { readonly type: 'heartbeat'; readonly schema: number }
  | { readonly type: 'replay' }
  | { readonly type: 'halt'; readonly autoOnly: boolean }
  | {
      readonly type: 'reply';
      readonly msOfDay: number;
      readonly snrDb: number;
      readonly frequencyHz: number;
      readonly message: string;
    }
);

/** Reads fields in turn, and throws a RangeError if the datagram is cut short. */
class Reader {
  readonly #bytes: Uint8Array;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get hasMore(): boolean {
    return this.#offset < this.#bytes.length;
  }

  take(length: number): Uint8Array {
    if (this.#offset + length > this.#bytes.length) throw new RangeError('The datagram is cut short');
    this.#offset += length;
    return this.#bytes.subarray(this.#offset - length, this.#offset);
  }

  u32(): number {
    const { buffer, byteOffset } = this.take(4);
    return new DataView(buffer, byteOffset, 4).getUint32(0);
  }

  text(): string {
    const length = this.u32();
    return length === NULL_LENGTH ? '' : new TextDecoder().decode(this.take(length));
  }
}

function readReply(id: string, fields: Reader): Request {
  const msOfDay = fields.u32();
  const snrDb = fields.u32() | 0;
  // DT and the mode are not needed to tell which decode is meant.
  fields.take(Float64Array.BYTES_PER_ELEMENT);
  const frequencyHz = fields.u32();
  fields.text();
  const message = fields.text();
  return { id, type: 'reply', msOfDay, snrDb, frequencyHz, message };
}

/** Null for any other datagram, and for one that is cut short. Surplus bytes are a newer sender's, and are ignored. */
export function readRequest(bytes: Uint8Array): Request | null {
  const fields = new Reader(bytes);
  try {
    if (bytes.length > MAX_DATAGRAM_BYTES || fields.u32() !== MAGIC || fields.u32() < OLDEST_SCHEMA) return null;
    const type = fields.u32();
    const id = fields.text();
    if (type === TYPES.heartbeat)
      return { id, type: 'heartbeat', schema: fields.hasMore ? fields.u32() : OLDEST_SCHEMA };
    if (type === TYPES.replay) return { id, type: 'replay' };
    if (type === TYPES.halt) return { id, type: 'halt', autoOnly: fields.take(1)[0] !== 0 };
    return type === TYPES.reply ? readReply(id, fields) : null;
  } catch {
    return null;
  }
}
