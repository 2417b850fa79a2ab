/**
 * Tells the residue of a subtracted signal from a new one. Reed–Solomon codes are cyclic, so what is left of a loud
 * signal, demodulated a slot or two early, can match another codeword.
 */
import { frequencyInSlot } from '../../dsp/pattern-search.ts';
import { type Format, slotStartSeconds, tonesOf } from '../../modes/format.ts';
import type { Transmission } from './transmission.ts';

type LocatedCodeword = Pick<Transmission, 'path' | 'layout' | 'codeword'>;

/**
 * Unrelated signals share a sixteenth of their data tones by chance, and two on one frequency at most about a third.
 * Less drops true signals, and more shows false ones (bench/crowd.ts counts both).
 */
const MAX_SHARED_TONES = 0.5;

function dataTonesOf(format: Format, { path, layout, codeword }: LocatedCodeword): { seconds: number; hz: number }[] {
  const { slotCount, slotSeconds, spacing } = format;
  const tones = tonesOf(format, layout, codeword);
  return layout.dataSlots.map((slot) => ({
    seconds: slotStartSeconds(format, path, slot),
    hz: frequencyInSlot(path, slot, slotCount, slotSeconds) + (tones[slot] * spacing) / slotSeconds,
  }));
}

/** Whether most of the data tones of `later` lie within a slot and a tone spacing of one of those of `earlier`. */
export function isResidueOf(format: Format, later: LocatedCodeword, earlier: LocatedCodeword): boolean {
  const { slotSeconds, spacing } = format;
  const tones = dataTonesOf(format, later);
  const earlierTones = dataTonesOf(format, earlier);
  const shared = tones.filter(({ seconds, hz }) =>
    earlierTones.some(
      (other) => Math.abs(other.seconds - seconds) < slotSeconds && Math.abs(other.hz - hz) * slotSeconds < spacing,
    ),
  );
  return shared.length > MAX_SHARED_TONES * tones.length;
}
