/** Finds RO, RRR and 73: two tones at a set distance that alternate. They carry no code, so the tests are strict. */
import { mean } from '../../dsp/numbers.ts';
import { frequencyInSlot, PeakPicker, type SearchArea, searchPattern, type Track } from '../../dsp/pattern-search.ts';
import { binOf, BINS_PER_SLOT_RATE, FRAMES_PER_SLOT, leakagePower, type Spectrogram } from '../../dsp/spectrogram.ts';
import type { ShorthandDetection } from '../format.ts';
import { type Shorthand, SHORTHANDS } from './message.ts';
import {
  type Jt65Mode,
  SHORTHAND_RUN_SLOTS,
  SHORTHAND_TONE,
  SHORTHAND_VECTOR,
  SLOT_COUNT,
  SLOT_SECONDS,
  SPACING,
  toneSpacingHz,
} from './modulation.ts';

interface FoundShorthand extends ShorthandDetection {
  readonly message: Shorthand;
}

// Each limit trades false shorthands (bench/false-decodes.ts) against weak ones. No benchmark measures their
// sensitivity; test/shared/jt65-decoder.slow.test.ts checks it at fixed levels.
/** Standard deviations, for both tones together. Noise peaks near 5 over a whole passband. */
const MIN_SCORE = 7;
/** Student's t for each tone on its own, over the fifteen on-and-off cycles. */
const MIN_REGULARITY = 3.3;
/**
 * The scatter that noise alone gives to one cycle's contrast. A smaller measured scatter is chance, and is raised to
 * this.
 */
const NOISE_CONTRAST_DEVIATION = 0.3;
/** The most that one tone may be stronger than the other, as a ratio of powers. */
const MAX_IMBALANCE = 4;
/**
 * A loud signal's leakage follows its keying, and can alternate as a shorthand does. Each tone must be this far above
 * it.
 */
const MIN_OVER_LEAKAGE = 4;
/** Two detections that have a tone this close together are one signal. */
const SAME_SIGNAL_HZ = 12;
/** A detection that straddles a louder one, with less than this share of its power, is that one's skirts. */
const SKIRT_POWER_RATIO = 0.1;
/** Peaks of the search that are no further apart than this count as one. */
const SEPARATION_BINS = 3;

/** Power over noise in each slot, at an offset from the track. Null where the recording has ended. */
function powersAlong(spectrogram: Spectrogram, track: Track, offsetHz: number): (number | null)[] {
  const firstFrame = Math.round(track.startSeconds / spectrogram.frameSeconds);
  return Array.from({ length: SLOT_COUNT }, (_, slot) => {
    const bin = binOf(spectrogram, frequencyInSlot(track, slot, SLOT_COUNT, SLOT_SECONDS) + offsetHz);
    const row = spectrogram.frames[firstFrame + slot * FRAMES_PER_SLOT];
    return row ? row[bin] / spectrogram.noise[bin] : null;
  });
}

/** For each whole cycle of eight slots, the mean of the first four less that of the last four. */
function cycleContrasts(powers: readonly (number | null)[], scale: (power: number) => number): number[] {
  const contrasts: number[] = [];
  for (let slot = 0; slot + 2 * SHORTHAND_RUN_SLOTS <= powers.length; slot += 2 * SHORTHAND_RUN_SLOTS) {
    const cycle = powers.slice(slot, slot + 2 * SHORTHAND_RUN_SLOTS).filter((power) => power !== null);
    if (cycle.length < 2 * SHORTHAND_RUN_SLOTS) continue;
    contrasts.push(
      mean(cycle.slice(0, SHORTHAND_RUN_SLOTS).map(scale)) - mean(cycle.slice(SHORTHAND_RUN_SLOTS).map(scale)),
    );
  }
  return contrasts;
}

/**
 * Student's t of a tone's contrasts. It uses their own scatter, so that fading carriers and other stations' tones do
 * not pass.
 */
function regularity(powers: readonly (number | null)[]): number {
  const contrasts = cycleContrasts(powers, Math.log1p);
  const average = mean(contrasts);
  const deviation = Math.sqrt(mean(contrasts.map((contrast) => (contrast - average) ** 2)));
  return (average * Math.sqrt(contrasts.length - 1)) / Math.max(deviation, NOISE_CONTRAST_DEVIATION);
}

/** The strength of the two tones, or null if they do not behave as a shorthand's do. */
function verify(spectrogram: Spectrogram, track: Track, shiftHz: number): number | null {
  const lower = powersAlong(spectrogram, track, 0);
  const upper = powersAlong(spectrogram, track, shiftHz);
  if (!(regularity(lower) > MIN_REGULARITY && -regularity(upper) > MIN_REGULARITY)) return null;
  const lowerSnr = mean(cycleContrasts(lower, (power) => power));
  const upperSnr = -mean(cycleContrasts(upper, (power) => power));
  const balanced = lowerSnr < MAX_IMBALANCE * upperSnr && upperSnr < MAX_IMBALANCE * lowerSnr;
  const standsOut = (snr: number, hz: number): boolean => {
    const bin = binOf(spectrogram, hz);
    return snr * spectrogram.noise[bin] > MIN_OVER_LEAKAGE * leakagePower(spectrogram, bin);
  };
  return balanced && standsOut(lowerSnr, track.frequencyHz) && standsOut(upperSnr, track.frequencyHz + shiftHz)
    ? (lowerSnr + upperSnr) / 2
    : null;
}

/** From the lower tone to the upper. */
const shiftHzOf = (shorthand: Shorthand, mode: Jt65Mode): number => SHORTHAND_TONE[shorthand] * toneSpacingHz(mode);

/** The tracks on which a tone alternates with another at the distance of each shorthand. */
function searchTonePairs(
  spectrogram: Spectrogram,
  mode: Jt65Mode,
  area: SearchArea,
): { message: Shorthand; track: Track }[] {
  const searches = SHORTHANDS.map((shorthand) => ({
    shorthand,
    shiftBins: SHORTHAND_TONE[shorthand] * SPACING[mode] * BINS_PER_SLOT_RATE,
    picker: new PeakPicker<Track>(spectrogram.noise.length, MIN_SCORE),
  }));
  const { firstBin, lastBin } = area;
  const wider = { ...area, lastBin: lastBin + searches.at(-1)!.shiftBins };
  searchPattern(spectrogram, SHORTHAND_VECTOR, wider, (scores, startSeconds, driftHzPerSecond) => {
    for (let bin = firstBin; bin <= lastBin; bin++) {
      if (scores[bin] < MIN_REGULARITY) continue;
      for (const { shiftBins, picker } of searches) {
        const score = (scores[bin] - scores[bin + shiftBins]) * Math.SQRT1_2;
        if (!picker.beats(bin, score)) continue;
        picker.keep(bin, score, { startSeconds, frequencyHz: bin * spectrogram.binHz, driftHzPerSecond });
      }
    }
  });
  return searches.flatMap(({ shorthand, picker }) =>
    picker.peaks(SEPARATION_BINS).map((track) => ({ message: shorthand, track })),
  );
}

/** Whether `faint` is only a side effect of `loud`. */
function isArtefactOf(loud: FoundShorthand, faint: FoundShorthand, mode: Jt65Mode): boolean {
  const tonesHz = ({ frequencyHz, message }: FoundShorthand): number[] => [
    frequencyHz,
    frequencyHz + shiftHzOf(message, mode),
  ];
  // The skirts of a loud shorthand alternate too, at any distance on either side of its middle.
  const middleHz = loud.frequencyHz + shiftHzOf(loud.message, mode) / 2 - faint.frequencyHz;
  const straddles = middleHz > 0 && middleHz < shiftHzOf(faint.message, mode);
  if (straddles && faint.slotSnr < SKIRT_POWER_RATIO * loud.slotSnr) return true;
  // Either tone of a real shorthand can pair up with a chance peak in the noise.
  return tonesHz(loud).some((loudHz) => tonesHz(faint).some((faintHz) => Math.abs(loudHz - faintHz) < SAME_SIGNAL_HZ));
}

export function findShorthands(spectrogram: Spectrogram, mode: Jt65Mode, area: SearchArea): FoundShorthand[] {
  const verified = searchTonePairs(spectrogram, mode, area).flatMap(({ message, track }) => {
    const slotSnr = verify(spectrogram, track, shiftHzOf(message, mode));
    return slotSnr === null ? [] : [{ ...track, message, slotSnr }];
  });
  return verified.filter(
    (faint) => !verified.some((loud) => loud.slotSnr > faint.slotSnr && isArtefactOf(loud, faint, mode)),
  );
}
