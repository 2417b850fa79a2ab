/** What may be assumed of a message, from the calls that are set and those that are known to be on. */
import type { Stations } from '../modes/decode.ts';
import type { Code, KnownBits } from '../modes/format.ts';
import { packWords, placesFixedBy, type Subcode, subcodeOf } from './code-search.ts';

export interface Assumption {
  /** Null for the bits that nearly every message has, which is no assistance. */
  readonly assist: string | null;
  readonly known: KnownBits;
  readonly subcode: Subcode;
  readonly fixedPlaces: readonly number[];
  /** Only tried on the partner's frequency. */
  readonly isPartner: boolean;
}

export interface MessageList {
  readonly assist: string;
  /** 64 bytes apart. */
  readonly codewords: Uint8Array;
  /** For each, the logarithm of the odds against it. */
  readonly costs: readonly number[];
  readonly fixedPlaces: readonly number[];
}

export interface Knowledge {
  readonly code: Code;
  /** From the least assumed to the most. */
  readonly assumptions: readonly Assumption[];
  readonly lists: readonly MessageList[];
}

/** Deep search takes no more than this many of the known stations. */
export const MAX_KNOWN_STATIONS = 500;
/** Any one stranger is less to be expected than the partner. */
const STRANGER_NATS = 2;

function listOf(code: Code, assist: string, texts: readonly string[], extraNats: number): MessageList[] {
  const payloads = [...new Set(texts.flatMap((text) => code.pack(text.trim()) ?? []))];
  if (payloads.length === 0) return [];
  const costs = payloads.map(() => Math.log(payloads.length + 10) + extraNats);
  return [{ assist, codewords: packWords(payloads.map(code.encode)), costs, fixedPlaces: placesFixedBy(code, -1n) }];
}

/** Null for no assistance. */
export function knowledgeOf(code: Code, stations: Stations | null): Knowledge {
  const assume = (assist: string | null, known: KnownBits, isPartner = false): Assumption => ({
    ...{ assist, known, isPartner, subcode: subcodeOf(code, known) },
    fixedPlaces: assist ? placesFixedBy(code, known.mask) : [],
  });
  const assumeAsIn = (assist: string, example: string, mask: bigint, isPartner = false): Assumption[] => {
    const value = code.pack(example);
    return value === null ? [] : [assume(assist, { mask: mask | code.usual.mask, value }, isPartner)];
  };
  const unaided = assume(null, code.usual);
  if (!stations?.myCall) return { code, assumptions: [unaided], lists: [] };

  const { myCall, dxCall, dxGrid, known = [] } = stations;
  const me = code.inField(myCall);
  const distinct = new Map(known.map((station) => [`${station.call} ${station.grid}`, station]));
  const strangers = [...distinct.values()]
    .filter(({ call }) => call !== myCall && call !== dxCall)
    .slice(0, MAX_KNOWN_STATIONS);
  const openings = strangers.flatMap(({ call, grid }) => [
    `CQ ${call} ${grid.slice(0, 4)}`,
    `${me} ${code.inField(call)} ${grid.slice(0, 4)}`,
  ]);
  return {
    code,
    assumptions: [
      unaided,
      ...assumeAsIn('CQ', 'CQ K1ABC AA00', code.addresseeMask),
      ...assumeAsIn('my call', `${me} K1ABC AA00`, code.addresseeMask),
      ...(dxCall ? assumeAsIn('both calls', `${me} ${code.inField(dxCall)} AA00`, code.callsMask, true) : []),
    ],
    lists: [
      ...(dxCall
        ? listOf(
            code,
            'likely message',
            [...code.likelyMessages(stations), `CQ ${dxCall} ${dxGrid.slice(0, 4)}`, `CQ ${dxCall}`],
            0,
          )
        : []),
      ...listOf(code, 'deep search', openings, STRANGER_NATS),
    ],
  };
}
