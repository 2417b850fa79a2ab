/** The datagrams of WSJT-X's UDP protocol: big-endian fields after a header. */

const MAGIC = 0xadbccbda;
const NULL_LENGTH = 0xffffffff;
const DAY_MS = 86_400_000;
const JULIAN_DAY_OF_1970 = 2_440_588;
const UTC_ZONE = 1;
/** No request is a tenth of this. */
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
    for (const bytes of values.map((value) => new TextEncoder().encode(value))) this.u32(bytes.length).byte(...bytes);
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

/** Null for anything else, or anything cut short. Surplus bytes are a newer sender's, and are passed over. */
export function readRequest(bytes: Uint8Array): Request | null {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const skip = (length: number): number => {
    if (at + length > bytes.length) throw new RangeError('cut short');
    return (at += length) - length;
  };
  const u32 = (): number => view.getUint32(skip(4));
  const text = (): string => {
    const length = u32();
    return length === NULL_LENGTH ? '' : new TextDecoder().decode(bytes.subarray(skip(length), at));
  };
  try {
    if (bytes.length > MAX_DATAGRAM_BYTES || u32() !== MAGIC || u32() < 2) return null;
    const [type, id] = [u32(), text()];
    if (type === TYPES.heartbeat) return { id, type: 'heartbeat', schema: at < bytes.length ? u32() : 2 };
    if (type === TYPES.replay) return { id, type: 'replay' };
    if (type === TYPES.halt) return { id, type: 'halt', autoOnly: bytes[skip(1)] !== 0 };
    if (type !== TYPES.reply) return null;
    const [msOfDay, snrDb, , frequencyHz, , message] = [u32(), u32() | 0, skip(8), u32(), text(), text()];
    return { id, type: 'reply', msOfDay, snrDb, frequencyHz, message };
  } catch {
    return null;
  }
}
