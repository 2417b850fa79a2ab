/** Q65, as the decoder sees it. */
import { signedTwoDigits } from '../../base/text.ts';
import type { Stations } from '../decode.ts';
import type { Code, Format } from '../format.ts';
import { propagate } from './belief-propagation.ts';
import { bracketed, isStandardCall, packCall } from './call-field.ts';
import { encode, toPayload, toSymbols } from './code.ts';
import { toNumber } from './fields.ts';
import { packMessage, textAsSent, unpackMessage } from './message.ts';
import { DATA_SLOTS, type Q65Mode, SLOT_COUNT, submodeOf, SYNC_SLOTS } from './modulation.ts';
import { findSingleTones } from './single-tones.ts';
import { GRID } from './standard.ts';

const TYPE_MASK = 7n;
const SUFFIX_MASK = (1n << 48n) | (1n << 19n);
const ENDINGS = ['', 'RRR', 'RR73', '73'];
const REPORTS = Array.from({ length: 100 }, (_, i) => signedTwoDigits(i - 50)).flatMap((report) => [
  report,
  `R${report}`,
]);
const SHORTEST_SLOTS = 20;

/** A call with /R or /P goes whole. Any other that is not standard goes as its hash. */
const callAsSent = (call: string): string => (isStandardCall(call.replace(/\/[RP]$/, '')) ? call : `<${call}>`);

function senderBits(call: string, grid: string): number | null {
  if (!isStandardCall(call) || !/^(?!RR73)[A-R]{2}\d\d$/.test(grid)) return null;
  return packCall(call)! * 2 ** 20 + Number(toNumber(grid, GRID)) * 2 ** 3;
}

function likelyMessages({ myCall, dxCall, dxGrid }: Stations): string[] {
  const pair = `${callAsSent(myCall)} ${callAsSent(dxCall)}`;
  const grid = dxGrid.slice(0, 4);
  const inFull = pair.split(' ').some(bracketed) ? [`<${myCall}> ${dxCall}`, `${myCall} <${dxCall}>`] : [];
  return [
    ...[...ENDINGS, ...REPORTS, ...(grid ? [grid, `R ${grid}`] : [])].map((tail) => `${pair} ${tail}`),
    ...inFull.flatMap((calls) => ENDINGS.map((tail) => `${calls} ${tail}`)),
  ];
}

const CODE: Code = {
  bits: 77,

  encode: (payload) => encode(toSymbols(payload)),
  payloadOf: toPayload,
  commonBits: { mask: SUFFIX_MASK | TYPE_MASK, value: 1n },
  addresseeMask: (((1n << 29n) - 1n) << 48n) | TYPE_MASK,
  callsMask: (((1n << 58n) - 1n) << 19n) | TYPE_MASK,
  pack(text) {
    const payload = textAsSent(text) === text ? packMessage(text) : 0n;
    return payload & TYPE_MASK ? payload : null;
  },
  // When two calls share a hash, the addressee is likeliest to be us, and the sender our partner.
  unpack: (payload, _, { myCall, dxCall, heard } = { myCall: '', dxCall: '', dxGrid: '', heard: [] }) =>
    unpackMessage(payload, {
      addressees: [myCall, dxCall, ...heard].filter(Boolean),
      senders: [dxCall, myCall, ...heard].filter(Boolean),
    }),
  callAsSent,
  senderBits,
  likelyMessages,
  softDecode: propagate,
};

const LAYOUTS = [{ ooo: false, pilotSlots: SYNC_SLOTS, dataSlots: DATA_SLOTS }];

export function q65Format(mode: Q65Mode): Format {
  const submode = submodeOf(mode);
  const { slotSeconds, startSeconds, spacing, periodSeconds } = submode;
  return {
    slotSeconds,
    startSeconds,
    spacing,
    slotCount: SLOT_COUNT,
    firstTone: 1,
    layouts: LAYOUTS,
    code: CODE,
    usefulSeconds: periodSeconds,
    shortestSeconds: SHORTEST_SLOTS * slotSeconds,
    findSteadyShorthands: (spectrogram) => findSingleTones(spectrogram, submode),
  };
}
