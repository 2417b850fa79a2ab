/**
 * An unaided decode is doubtful when the path that was fitted may be wrong. Subtracting it at once would end the search
 * for a better path, such as a curve, which often gives a sure one. So it waits until everything else has been tried.
 */
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import type { Format } from '../../modes/format.ts';
import type { Transmission } from '../accept/transmission.ts';
import { REACH_SLOT_RATES } from '../channel/offset-table.ts';

export interface DeferredDecode {
  readonly transmission: Transmission;
  /** The one that it was measured against. */
  readonly spectrogram: Spectrogram;
}

/** Paths of one wandering signal may lie as far apart as a curve can reach. */
function mayBeSameSignal({ slotSeconds }: Format, { path: a }: Transmission, { path: b }: Transmission): boolean {
  const slotRates = Math.abs(a.frequencyHz - b.frequencyHz) * slotSeconds;
  return slotRates < REACH_SLOT_RATES && Math.abs(a.startSeconds - b.startSeconds) < slotSeconds;
}

/** One for each signal that has not been `decoded` meanwhile. A signal that gave two different messages gets none. */
export function stillStanding(
  format: Format,
  deferred: readonly DeferredDecode[],
  decoded: readonly Transmission[],
): DeferredDecode[] {
  const transmissions = deferred.map(({ transmission }) => transmission);
  return deferred.filter(({ transmission }) => {
    const isOfThisSignal = (other: Transmission): boolean => mayBeSameSignal(format, transmission, other);
    const same = transmissions.filter(isOfThisSignal);
    const isAgreed = same.every(({ payload }) => payload === transmission.payload);
    return same[0] === transmission && isAgreed && !decoded.some(isOfThisSignal);
  });
}
