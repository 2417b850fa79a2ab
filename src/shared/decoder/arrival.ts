/** The polarisation of a signal that has been copied, from its tones in two channels of equal noise. */
import { clamp, RADIANS_PER_DEGREE } from '../dsp/numbers.ts';
import { PERIOD_RATE_HZ } from '../dsp/sample-rate.ts';
import type { Decode } from '../modes/decode.ts';
import type { Mode } from '../modes/modes.ts';
import { PROTOCOLS } from '../modes/protocol.ts';

export interface Arrival {
  /** From the first channel's antenna toward the second's. */
  readonly angleDeg: number;
  /** Of the second channel against the first, from −90° to +90°. It is 0 for linear polarisation through equal cables. */
  readonly phaseDeg: number;
}

const MAX_PIECES = 64;

export function arrivalOf([first, second]: readonly Float32Array[], decode: Decode, mode: Mode): Arrival {
  const { modulate, textAsSent, startMs } = PROTOCOLS[mode];
  // A message with an unknown hash cannot be spelt again, which leaves the sync tone that every message has.
  const isKnown = textAsSent(decode.message) === decode.message;
  const { slotSeconds, frequenciesHz } = modulate(isKnown ? decode.message : 'CQ K1ABC', decode.frequencyHz);
  const pieces = clamp(Math.round(((decode.widthHz ?? 0) * slotSeconds) / 2), 1, MAX_PIECES);
  const length = Math.floor((slotSeconds * PERIOD_RATE_HZ) / pieces);
  let [difference, inPhase, quadrature] = [0, 0, 0];
  for (const [slot, toneHz] of frequenciesHz.entries()) {
    if (!isKnown && toneHz !== decode.frequencyHz) continue;
    const driftHz = (decode.driftHzPerMinute * (slot + 0.5 - frequenciesHz.length / 2) * slotSeconds) / 60;
    const radians = (2 * Math.PI * (toneHz + driftHz)) / PERIOD_RATE_HZ;
    const start = Math.round((startMs / 1000 + decode.dtSeconds + slot * slotSeconds) * PERIOD_RATE_HZ);
    for (let from = start; from + length <= start + pieces * length; from += length) {
      let [aRe, aIm, bRe, bIm] = [0, 0, 0, 0];
      for (let i = Math.max(0, from); i < Math.min(first.length, from + length); i++) {
        const [cos, sin] = [Math.cos(radians * i), -Math.sin(radians * i)];
        aRe += first[i] * cos;
        aIm += first[i] * sin;
        bRe += second[i] * cos;
        bIm += second[i] * sin;
      }
      difference += aRe ** 2 + aIm ** 2 - bRe ** 2 - bIm ** 2;
      inPhase += bRe * aRe + bIm * aIm;
      quadrature += bIm * aRe - bRe * aIm;
    }
  }
  return {
    angleDeg: Math.atan2(2 * inPhase, difference) / 2 / RADIANS_PER_DEGREE,
    phaseDeg: Math.atan(quadrature / inPhase) / RADIANS_PER_DEGREE || 0,
  };
}
