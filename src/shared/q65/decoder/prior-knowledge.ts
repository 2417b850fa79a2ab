/** Stage 4: finds the codeword, first unaided and then by assuming more and more of it. */
import type { Stations } from '../../decode.ts';
import { bracketed, isStandardCall } from '../call-field.ts';
import { encode, toPayload, toSymbols } from '../code.ts';
import { packMessage, textAsSent, unpackMessage } from '../message.ts';
import { signedTwoDigits } from '../../text.ts';
import { type KnownBits, propagate } from './belief-propagation.ts';
import { expectedScoreOf, scoreOf } from './demodulator.ts';

export interface Copy {
  readonly payload: bigint;
  readonly codeword: readonly number[];
  readonly assist: string | null;
}

interface Assumption {
  readonly assist: string | null;
  readonly known: KnownBits | null;
  readonly minScore: number;
  /** Only tried on the partner's frequency. */
  readonly isPartner: boolean;
}

export interface Knowledge {
  readonly assumptions: readonly Assumption[];
  readonly list: readonly Copy[];
  /** The codeword of both calls with 16 zero bits after them. */
  readonly bothCalls: readonly number[] | null;
}

/** A guess must score this much more than the log of the number of messages that it was picked from.
 * A listed message was also looked for at every time and frequency, which its sync tone has to help pay for. */
const MARGIN_NATS = { unaided: -2, assisted: 9, partner: 11.5, list: 9.5, listAndSync: 22 };
/** Propagation never succeeds when the codeword sent can be expected to fall this far short. */
const HOPELESS_NATS = 12;
/** A message that shares a few symbols with the true one can pass a threshold, but falls far short of expectation. */
const MAX_SHORTFALL_DEVIATIONS = 3;
const MIN_LEAD_NATS = 5;
/** The odds against one unlisted ending, compared with a listed one. */
const UNLISTED_NATS = 7;
const TAIL_BITS = 16;
const NOBODY = { addressees: [], senders: [] };

const codewordOf = (payload: bigint): number[] => encode(toSymbols(payload));
/** A call with /R or /P goes whole. Any other that is not standard goes as its hash. */
const inField = (call: string): string => (isStandardCall(call.replace(/\/[RP]$/, '')) ? call : `<${call}>`);

function assume(assist: string, example: string, leadingBits: number, isPartner: boolean): Assumption[] {
  if (textAsSent(example) !== example) return [];
  const mask = (((1n << BigInt(leadingBits)) - 1n) << BigInt(77 - leadingBits)) | 7n;
  const masks = toSymbols(mask);
  masks[masks.length - 1] |= 1;
  const minScore = (74 - leadingBits) * Math.LN2 + (isPartner ? MARGIN_NATS.partner : MARGIN_NATS.assisted);
  return [{ assist, known: { masks, values: toSymbols(packMessage(example)) }, minScore, isPartner }];
}

function likelyMessages({ myCall, dxCall, dxGrid }: Stations): string[] {
  const [pair, grid] = [`${inField(myCall)} ${inField(dxCall)}`, dxGrid.slice(0, 4)];
  const endings = ['', 'RRR', 'RR73', '73'];
  const reports = Array.from({ length: 100 }, (_, i) => signedTwoDigits(i - 50)).flatMap((report) => [
    report,
    `R${report}`,
  ]);
  const inFull = pair.split(' ').some(bracketed) ? [`<${myCall}> ${dxCall}`, `${myCall} <${dxCall}>`] : [];
  return [
    ...[...endings, ...reports, ...(grid ? [grid, `R ${grid}`] : [])].map((tail) => `${pair} ${tail}`),
    ...inFull.flatMap((calls) => endings.map((tail) => `${calls} ${tail}`)),
    ...[`CQ ${dxCall} ${grid}`, `CQ ${dxCall}`],
  ].map((text) => text.trim());
}

/** Null for no assistance. */
export function knowledgeOf(stations: Stations | null): Knowledge {
  const unaided = { assist: null, known: null, minScore: 77 * Math.LN2 + MARGIN_NATS.unaided, isPartner: false };
  if (!stations?.myCall) return { assumptions: [unaided], list: [], bothCalls: null };
  const { myCall, dxCall } = stations;
  const pair = `${inField(myCall)} ${inField(dxCall)} AA00`;
  const both = dxCall ? assume('both calls', pair, 58, true) : [];
  const payloads = new Set(
    dxCall
      ? likelyMessages(stations)
          .filter((text) => textAsSent(text) === text)
          .map(packMessage)
      : [],
  );
  return {
    assumptions: [
      unaided,
      ...assume('CQ', 'CQ K1ABC AA00', 29, false),
      ...assume('my call', `${inField(myCall)} K1ABC AA00`, 29, false),
      ...both,
    ],
    list: [...payloads].map((payload) => ({ payload, codeword: codewordOf(payload), assist: 'likely message' })),
    bothCalls: both.length > 0 ? codewordOf(packMessage(pair)) : null,
  };
}

/** The best score of any other message between the two stations. The code is linear, so a Gray code walks through them. */
function bestRival(probabilities: Float64Array, bothCalls: readonly number[], { codeword }: Copy): number {
  const flips = Array.from({ length: TAIL_BITS }, (_, bit) => codewordOf(8n << BigInt(bit)));
  const rival = Uint8Array.from(bothCalls);
  let best = -Infinity;
  for (let step = 1; step <= 2 ** TAIL_BITS; step++) {
    const score = scoreOf(probabilities, rival);
    if (score > best && rival.some((symbol, place) => symbol !== codeword[place])) best = score;
    const flip = flips[Math.min(TAIL_BITS - 1, 31 - Math.clz32(step & -step))];
    for (let place = 0; place < rival.length; place++) rival[place] ^= flip[place];
  }
  return best;
}

/** Takes several readings of one signal, the likeliest first. Each level of assumption is tried on all before the next.
 * `evidence` is the first reading's. */
export function findCodeword(
  readings: readonly Float64Array[],
  evidence: number,
  knowledge: Knowledge,
  allowed: 'nothing' | 'anyone' | 'partner',
): Copy | null {
  const expectations = readings.map(expectedScoreOf);
  const fits = (index: number, score: number): boolean =>
    score > expectations[index].mean - MAX_SHORTFALL_DEVIATIONS * expectations[index].deviation;

  for (const { assist, known, minScore, isPartner } of knowledge.assumptions) {
    if (known && (allowed === 'nothing' || (isPartner && allowed !== 'partner'))) continue;
    for (const [index, probabilities] of readings.entries()) {
      if (expectations[index].mean < minScore - HOPELESS_NATS) continue;
      const symbols = propagate(probabilities, known, (guess) => {
        const score = scoreOf(probabilities, encode(guess));
        // Under interference the true codeword may fall short of expectation too, but it then passes with room to spare.
        const isCredible = score >= minScore && (!known || fits(index, score));
        return isCredible && guess.some(Boolean) && unpackMessage(toPayload(guess), NOBODY) !== null;
      });
      if (symbols) return { payload: toPayload(symbols), codeword: encode(symbols), assist };
    }
  }

  const { list, bothCalls } = knowledge;
  if (allowed !== 'partner' || list.length < 2) return null;
  const [probabilities] = readings;
  const [first, second] = list
    .map((copy) => ({ copy, score: scoreOf(probabilities, copy.codeword) }))
    .sort((a, b) => b.score - a.score);
  if (
    first.score < Math.log(list.length) + MARGIN_NATS.list ||
    first.score + evidence < Math.log(list.length) + MARGIN_NATS.listAndSync ||
    first.score < second.score + MIN_LEAD_NATS ||
    !fits(0, first.score)
  )
    return null;
  return !bothCalls || first.score > bestRival(probabilities, bothCalls, first.copy) - UNLISTED_NATS + MIN_LEAD_NATS
    ? first.copy
    : null;
}
