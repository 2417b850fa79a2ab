/** A priori information: what may be assumed of a message, from the calls that are set and those known to be active. */
import type { Stations } from '../../modes/decode.ts';
import type { Code, KnownBits } from '../../modes/format.ts';
import { ALL_BITS, packCodewords, positionsFixedBy, type Subcode, subcodeOf } from './subcode.ts';

/** Some bits of the payload are taken as known, and the rest are searched for. */
export interface Assumption {
  /** Its name in a decode. Null for the bits that nearly every message has, which is no assistance. */
  readonly assist: string | null;
  readonly known: KnownBits;
  readonly subcode: Subcode;
  /** The positions in which a similar message would have the same symbols. */
  readonly fixedPositions: readonly number[];
  /** Whether it is tried only on the partner's frequency. */
  readonly isPartnerOnly: boolean;
}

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

export interface PriorKnowledge {
  readonly code: Code;
  /** From the least assumed to the most. The first is always the unaided one. */
  readonly assumptions: readonly Assumption[];
  readonly lists: readonly MessageList[];
}

/**
 * Deep search takes no more than this many of the known stations. Its time grows in proportion. No benchmark has so
 * many.
 */
export const MAX_KNOWN_STATIONS = 500;
/**
 * Any one other station is less to be expected than the partner. More makes deep search deafer, and its false decodes
 * rarer (bench/false-decodes.ts).
 */
const DEEP_SEARCH_NATS = 2;
/**
 * A list is charged as if it were this much longer, so that a very short one is not nearly free
 * (bench/false-decodes.ts).
 */
const UNLISTED_MESSAGES = 10;

/** Empty if none of the texts can be sent. */
function listOf(code: Code, assist: MessageList['assist'], texts: readonly string[], extraNats: number): MessageList[] {
  const payloads = [...new Set(texts.flatMap((text) => code.pack(text.trim()) ?? []))];
  if (payloads.length === 0) return [];
  const costs = payloads.map(() => Math.log(payloads.length + UNLISTED_MESSAGES) + extraNats);
  const codewords = packCodewords(payloads.map(code.encode));
  return [{ assist, codewords, costs, fixedPositions: positionsFixedBy(code, ALL_BITS) }];
}

function likelyMessageList(code: Code, stations: Stations): MessageList[] {
  const { dxCall, dxGrid } = stations;
  if (!dxCall) return [];
  const texts = [...code.likelyMessages(stations), `CQ ${dxCall} ${dxGrid.slice(0, 4)}`, `CQ ${dxCall}`];
  return listOf(code, 'likely message', texts, 0);
}

/** Each known station calling CQ, and calling us. */
function deepSearchList(code: Code, { myCall, dxCall, known = [] }: Stations): MessageList[] {
  const me = code.callAsSent(myCall);
  const distinct = new Map(known.map((station) => [`${station.call} ${station.grid}`, station]));
  const texts = [...distinct.values()]
    .filter(({ call }) => call !== myCall && call !== dxCall)
    .slice(0, MAX_KNOWN_STATIONS)
    .flatMap(({ call, grid }) => [
      `CQ ${call} ${grid.slice(0, 4)}`,
      `${me} ${code.callAsSent(call)} ${grid.slice(0, 4)}`,
    ]);
  return listOf(code, 'deep search', texts, DEEP_SEARCH_NATS);
}

function assistedAssumptions(code: Code, { myCall, dxCall }: Stations): Assumption[] {
  /** Takes the bits of `mask` from an example message. Empty if the example cannot be sent. */
  const assume = (assist: string, example: string, mask: bigint, isPartnerOnly: boolean): Assumption[] => {
    const value = code.pack(example);
    if (value === null) return [];
    const known = { mask: mask | code.commonBits.mask, value };
    const fixedPositions = positionsFixedBy(code, known.mask);
    return [{ assist, known, subcode: subcodeOf(code, known), fixedPositions, isPartnerOnly }];
  };
  const me = code.callAsSent(myCall);
  return [
    ...assume('CQ', 'CQ K1ABC AA00', code.addresseeMask, false),
    ...assume('my call', `${me} K1ABC AA00`, code.addresseeMask, false),
    ...(dxCall ? assume('both calls', `${me} ${code.callAsSent(dxCall)} AA00`, code.callsMask, true) : []),
  ];
}

/** `stations` is null for no assistance. */
export function priorKnowledgeOf(code: Code, stations: Stations | null): PriorKnowledge {
  const unaided: Assumption = {
    assist: null,
    known: code.commonBits,
    subcode: subcodeOf(code, code.commonBits),
    fixedPositions: [],
    isPartnerOnly: false,
  };
  if (!stations?.myCall) return { code, assumptions: [unaided], lists: [] };
  return {
    code,
    assumptions: [unaided, ...assistedAssumptions(code, stations)],
    lists: [...likelyMessageList(code, stations), ...deepSearchList(code, stations)],
  };
}
