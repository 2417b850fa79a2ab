/**
 * Tells what is left of a subtracted signal from a new one. Reed–Solomon codes are cyclic, so the remains of a loud
 * signal, read a slot or two early, can spell another codeword.
 */
import { frequencyInSlot } from '../dsp/pattern-search.ts';
import { type Format, slotStartSeconds, tonesOf } from '../modes/format.ts';
import type { Transmission } from './read-candidate.ts';

type Placed = Pick<Transmission, 'path' | 'layout' | 'codeword'>;

/** Unrelated signals share a sixteenth of their data tones by chance, and two on one frequency at most about a third. */
const MAX_SHARED = 0.5;

function dataTonesOf(format: Format, { path, layout, codeword }: Placed): { seconds: number; hz: number }[] {
  const { slotCount, slotSeconds, spacing } = format;
  const tones = tonesOf(format, layout, codeword);
  return layout.dataSlots.map((slot) => ({
    seconds: slotStartSeconds(format, path, slot),
    hz: frequencyInSlot(path, slot, slotCount, slotSeconds) + (tones[slot] * spacing) / slotSeconds,
  }));
}

export function isRemainsOf(format: Format, copy: Placed, earlier: Placed): boolean {
  const { slotSeconds, spacing } = format;
  const [tones, others] = [dataTonesOf(format, copy), dataTonesOf(format, earlier)];
  const shared = tones.filter(({ seconds, hz }) =>
    others.some(
      (other) => Math.abs(other.seconds - seconds) < slotSeconds && Math.abs(other.hz - hz) * slotSeconds < spacing,
    ),
  );
  return shared.length > MAX_SHARED * tones.length;
}
