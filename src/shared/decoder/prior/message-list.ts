/** Lists of whole messages, and how likely each message of a contact is. */
import type { Stations } from '../../modes/decode.ts';
import { type Code, SYMBOLS } from '../../modes/format.ts';
import { ALL_BITS, packCodewords, positionsFixedBy } from './subcode.ts';

/** Whole messages, each of which is tried as it stands. */
export interface MessageList {
  readonly assist: 'likely message' | 'deep search';
  /** 64 bytes apart. */
  readonly codewords: Uint8Array;
  /** For each message, the logarithm of the prior odds against it. */
  readonly costs: readonly number[];
  /** The positions in which a similar message would have mostly the same symbols. */
  readonly fixedPositions: readonly number[];
}

/**
 * A list is charged as if it were this much longer, so that a very short one is not nearly free
 * (bench/false-decodes.ts).
 */
const UNLISTED_MESSAGES = 10;
/**
 * A path loses as much one way as the other, so a station that needs assistance to be copied seldom sends a strong
 * report. A report outside the usual range costs `natsPerDb` more for each decibel, up to `maxNats`. More gives fewer
 * false reports (bench/false-decodes.ts), and needs a stronger signal to copy a true but unusual one.
 */
const REPORTS = { usualFromDb: -32, usualToDb: -14, natsPerDb: 0.4, maxNats: 6 };

/** The cost of a message that is one of `count` equally likely ones. */
export const costAmong = (count: number): number => Math.log(count + UNLISTED_MESSAGES);

/** How much less likely a message is than others, for the report that it ends with. It is 0 if there is none. */
export function reportSurpriseNats(message: string): number {
  const report = / R?([+-]\d\d)$/.exec(message);
  if (!report) return 0;
  const reportDb = Number(report[1]);
  const outsideDb = Math.max(0, REPORTS.usualFromDb - reportDb, reportDb - REPORTS.usualToDb);
  return Math.min(REPORTS.maxNats, REPORTS.natsPerDb * outsideDb);
}

/** What `dxCall` may send us, and its CQ. Null if none of that can be sent. `extraNats` is added to every cost. */
export function likelyMessageList(code: Code, stations: Stations, extraNats = 0): MessageList | null {
  const { dxCall, dxGrid } = stations;
  const surprises = new Map<bigint, number>();
  for (const text of [...code.likelyMessages(stations), `CQ ${dxCall} ${dxGrid.slice(0, 4)}`, `CQ ${dxCall}`]) {
    const payload = code.pack(text.trim());
    if (payload !== null) surprises.set(payload, reportSurpriseNats(text));
  }
  if (surprises.size === 0) return null;
  return {
    assist: 'likely message',
    codewords: packCodewords([...surprises.keys()].map(code.encode)),
    costs: [...surprises.values()].map((surprise) => costAmong(surprises.size) + surprise + extraNats),
    fixedPositions: positionsFixedBy(code, ALL_BITS),
  };
}

/** The messages with these indices, at the same costs. */
export function selectMessages(list: MessageList, indices: readonly number[]): MessageList {
  const codewords = new Uint8Array(indices.length * SYMBOLS);
  for (const [i, index] of indices.entries()) {
    codewords.set(list.codewords.subarray(index * SYMBOLS, (index + 1) * SYMBOLS), i * SYMBOLS);
  }
  return { ...list, codewords, costs: indices.map((index) => list.costs[index]) };
}
