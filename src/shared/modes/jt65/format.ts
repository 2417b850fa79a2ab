/** JT65, as the decoder sees it. */
import { baseCall } from '../../amateur/callsign.ts';
import { signedTwoDigits } from '../../base/text.ts';
import type { Code, Format } from '../format.ts';
import { packCallsign } from './callsign-field.ts';
import { packThirdWord } from './grid-field.ts';
import { packMessage, textAsSent, unpackMessage } from './message.ts';
import {
  FIRST_DATA_TONE,
  isSyncSlot,
  type Jt65Mode,
  SLOT_COUNT,
  SLOT_SECONDS,
  SPACING,
  START_SECONDS,
  SYNC_VECTOR,
} from './modulation.ts';
import { bitsToSymbols, symbolsToBits, symbolsToPayload } from './payload.ts';
import { encodeReedSolomon, fromChannelSymbols, PARITY_LENGTH, toChannelSymbols } from './reed-solomon.ts';
import { findShorthands } from './shorthand-search.ts';

const FREE_TEXT_BIT = 1n << 15n;
const REPORTS = Array.from({ length: 30 }, (_, i) => signedTwoDigits(-1 - i)).flatMap((report) => [
  report,
  `R${report}`,
]);

/** A call that arrives as it is written, and a locator south of 85° N. The rows north of that stand for prefixes. */
const ORDINARY_SENDER = /^(?!Q|3D0|3X)[A-Z0-9]?[A-Z0-9]\d[A-Z]{1,3} [A-R]([A-Q]\d\d|R\d[0-4])$/;

function senderBits(call: string, grid: string): number | null {
  const packedCall = ORDINARY_SENDER.test(`${call} ${grid}`) ? packCallsign(call) : null;
  return packedCall === null ? null : packedCall * 2 ** 16 + packThirdWord(grid)!;
}

const CODE: Code = {
  bits: 72,

  encode: (payload) => toChannelSymbols(encodeReedSolomon(bitsToSymbols(payload))),
  payloadOf: (codeword) => symbolsToBits(fromChannelSymbols(codeword).subarray(PARITY_LENGTH)),
  commonBits: { mask: 0n, value: 0n },
  addresseeMask: (((1n << 28n) - 1n) << 44n) | FREE_TEXT_BIT,
  callsMask: (((1n << 56n) - 1n) << 16n) | FREE_TEXT_BIT,
  pack(text) {
    const packed = packMessage(text);
    const isIntact =
      packed.kind === 'coded' && textAsSent(text) === text && !symbolsToPayload(packed.symbols).isFreeText;
    return isIntact ? symbolsToBits(packed.symbols) : null;
  },
  unpack: (payload, ooo) =>
    ooo && payload & FREE_TEXT_BIT ? null : unpackMessage(bitsToSymbols(payload), ooo) || null,
  callAsSent: baseCall,
  senderBits,
  likelyMessages({ myCall, dxCall, dxGrid }) {
    const endings = ['', dxGrid.slice(0, 4), 'RO', 'RRR', 'RR73', '73', ...REPORTS];
    return [
      ...endings.map((tail) => `${baseCall(myCall)} ${baseCall(dxCall)} ${tail}`),
      `${baseCall(myCall)} ${dxCall}`,
    ];
  },
};

const LAYOUTS = [false, true].map((ooo) => ({
  ooo,
  pilotSlots: [...SYNC_VECTOR.keys()].filter((slot) => isSyncSlot(slot, ooo)),
  dataSlots: [...SYNC_VECTOR.keys()].filter((slot) => !isSyncSlot(slot, ooo)),
}));

export function jt65Format(mode: Jt65Mode): Format {
  return {
    slotSeconds: SLOT_SECONDS,
    slotCount: SLOT_COUNT,
    startSeconds: START_SECONDS,
    usefulSeconds: 54,
    shortestSeconds: 9,
    spacing: SPACING[mode],
    firstTone: FIRST_DATA_TONE,
    layouts: LAYOUTS,
    code: CODE,
    findKeyedShorthands: (rest, area) => findShorthands(rest, mode, area),
  };
}
