/** The polarisation of a decoded signal, from the Stokes parameters of its tones in two channels. */
import { clamp, RADIANS_PER_DEGREE } from '../../dsp/numbers.ts';
import { PERIOD_RATE_HZ } from '../../dsp/sample-rate.ts';
import type { Decode } from '../../modes/decode.ts';
import type { Mode } from '../../modes/modes.ts';
import { PROTOCOLS } from '../../modes/protocol.ts';

/** The audio of two crossed antennas, with equal noise. */
export interface ChannelPair {
  readonly first: Float32Array;
  readonly second: Float32Array;
}

export interface Arrival {
  /** From the first channel's antenna toward the second's. */
  readonly angleDeg: number;
  /**
   * Of the second channel against the first, from −90° to +90°. It is 0 for linear polarisation through equal cables.
   */
  readonly phaseDeg: number;
}

/** For amplitudes a and b in the two channels: the sums of |a|² − |b|², and of the two parts of b·conj(a). */
interface StokesSums {
  powerDifference: number;
  inPhase: number;
  quadrature: number;
}

/** A spread tone keeps its phase for less than a slot, so a slot is cut into pieces. More pieces let in more noise. */
const MAX_PIECES = 64;

/** Adds the tone at `radiansPerSample`, over the samples from `from` up to `to`. */
function addPiece(sums: StokesSums, pair: ChannelPair, from: number, to: number, radiansPerSample: number): void {
  const { first, second } = pair;
  let aRe = 0;
  let aIm = 0;
  let bRe = 0;
  let bIm = 0;
  for (let i = Math.max(0, from); i < Math.min(first.length, to); i++) {
    const cos = Math.cos(radiansPerSample * i);
    const sin = -Math.sin(radiansPerSample * i);
    aRe += first[i] * cos;
    aIm += first[i] * sin;
    bRe += second[i] * cos;
    bIm += second[i] * sin;
  }
  sums.powerDifference += aRe ** 2 + aIm ** 2 - bRe ** 2 - bIm ** 2;
  sums.inPhase += bRe * aRe + bIm * aIm;
  sums.quadrature += bIm * aRe - bRe * aIm;
}

export function arrivalOf(pair: ChannelPair, decode: Decode, mode: Mode): Arrival {
  const { modulate, textAsSent, startMs } = PROTOCOLS[mode];
  // A message with an unresolved hash cannot be encoded again. Then only the sync tone is used, which any message has.
  const areTonesKnown = textAsSent(decode.message) === decode.message;
  const { slotSeconds, frequenciesHz } = modulate(areTonesKnown ? decode.message : 'CQ K1ABC', decode.frequencyHz);
  const pieces = clamp(Math.round(((decode.widthHz ?? 0) * slotSeconds) / 2), 1, MAX_PIECES);
  const length = Math.floor((slotSeconds * PERIOD_RATE_HZ) / pieces);
  const sums = { powerDifference: 0, inPhase: 0, quadrature: 0 };
  for (const [slot, toneHz] of frequenciesHz.entries()) {
    if (!areTonesKnown && toneHz !== decode.frequencyHz) continue;
    const driftHz = (decode.driftHzPerMinute * (slot + 0.5 - frequenciesHz.length / 2) * slotSeconds) / 60;
    const radiansPerSample = (2 * Math.PI * (toneHz + driftHz)) / PERIOD_RATE_HZ;
    const start = Math.round((startMs / 1000 + decode.dtSeconds + slot * slotSeconds) * PERIOD_RATE_HZ);
    for (let piece = 0; piece < pieces; piece++) {
      addPiece(sums, pair, start + piece * length, start + (piece + 1) * length, radiansPerSample);
    }
  }
  return {
    angleDeg: Math.atan2(2 * sums.inPhase, sums.powerDifference) / 2 / RADIANS_PER_DEGREE,
    phaseDeg: Math.atan(sums.quadrature / sums.inPhase) / RADIANS_PER_DEGREE || 0,
  };
}
