/** Tells a tone that is keyed as a sync tone or a shorthand is from a carrier, by its power in each frame. */
import { FRAMES_PER_SLOT } from '../../dsp/spectrogram.ts';
import type { Format } from '../../modes/format.ts';
import { SHORTHAND_VECTOR } from '../../modes/jt65/modulation.ts';

/**
 * A keyed tone has at most this share of its power above the noise while it is off. More spares weaker sync tones
 * (bench/sensitivity.ts), and more of the weak carriers (bench/faults.ts).
 */
const MAX_OFF_SHARE = 0.35;
/** Both states must have been seen in this many slots. */
const MIN_SLOTS_EACH = 8;
/** A transmission may begin this long before the period, or after its beginning. */
const START_SECONDS = { earliest: -2, latest: 8 };

/** For each way in which the mode keys a tone, whether the tone is on in each slot. */
function keyingsOf({ layouts, slotCount, findKeyedShorthands }: Format): boolean[][] {
  const sync = Array.from({ length: slotCount }, (_, slot) => layouts[0].pilotSlots.includes(slot));
  return findKeyedShorthands ? [sync, SHORTHAND_VECTOR] : [sync];
}

/** Either state may be the loud one: OOO inverts JT65's sync, and a run of one data tone fills the gaps in Q65's. */
function followsKeying(powers: readonly number[], keying: readonly boolean[], firstIndex: number): boolean {
  const sums = [0, 0];
  const counts = [0, 0];
  for (let slot = 0; slot < keying.length; slot++) {
    const index = firstIndex + slot * FRAMES_PER_SLOT;
    if (index < 0 || index >= powers.length || powers[index] === 0) continue;
    sums[Number(keying[slot])] += powers[index] - 1;
    counts[Number(keying[slot])]++;
  }
  const means = sums.map((sum, state) => sum / counts[state]);
  return Math.min(...counts) >= MIN_SLOTS_EACH && Math.min(...means) < MAX_OFF_SHARE * Math.max(...means);
}

/** `powers` are over the noise, for each frame from `firstFrame` on, and 0 where the receiver was not listening. */
export function isKeyed(format: Format, firstFrame: number, powers: readonly number[]): boolean {
  const frameSeconds = format.slotSeconds / FRAMES_PER_SLOT;
  return keyingsOf(format).some((keying) => {
    for (
      let start = Math.floor(START_SECONDS.earliest / frameSeconds);
      start * frameSeconds < START_SECONDS.latest;
      start++
    ) {
      if (followsKeying(powers, keying, start - firstFrame)) return true;
    }
    return false;
  });
}
