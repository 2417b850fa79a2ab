/** Finds a wide signal whose sync alone is too weak to see, by looking for every tone of each listed message at once. */
import { bytes, floats, kernels, padded, withScratch } from '../dsp/kernels.ts';
import type { SearchArea } from '../dsp/pattern-search.ts';
import { BINS_PER_SLOT_RATE, FRAMES_PER_SLOT, type Spectrogram, whiten } from '../dsp/spectrogram.ts';
import { type Format, type Layout, PLACES, SYMBOLS } from '../modes/format.ts';
import { CELLS } from './demodulator.ts';
import { type Candidate, PLAIN_NATS, scatterOf, windowsFor } from './pilot-search.ts';
import type { MessageList } from './prior-knowledge.ts';

/** In standard deviations. The sync tone only thins out the places to try. */
const MIN_SYNC_SCORE = 1;
const MIN_SCORE = 4.7;
const MAX_PLACES = 2000;

/** The best place for each window, if it stands out. Drift is left to the pilot search. */
export function searchListed(
  format: Format,
  view: Spectrogram,
  area: SearchArea,
  { codewords, costs }: MessageList,
): Candidate[] {
  const { spacing, firstTone, slotCount, layouts } = format;
  const windows = windowsFor(format).slice(1);
  const toneBins = BINS_PER_SLOT_RATE * spacing;
  const low = 4 * Math.max(0, Math.floor((area.firstBin - windows.at(-1)!) / 4));
  const length = Math.min(
    view.noise.length - low,
    padded(area.lastBin + (firstTone + SYMBOLS) * toneBins + windows.at(-1)! - low),
  );
  return withScratch(() => {
    // Running totals across frequency, from which the sum over any window is one subtraction.
    const totals = whiten(view, low, length);
    for (let row = 0; row < totals.length; row += length)
      for (let at = row + 1; at < row + length; at++) totals[at] += totals[at - 1];
    const sumAt = (frame: number, bin: number, half: number): number =>
      frame >= 0 && frame < view.frames.length && bin - half > low && bin + half < low + length
        ? totals[frame * length + bin - low + half] - totals[frame * length + bin - low - half - 1]
        : 0;
    const [words, tones, sums] = [bytes(codewords), floats(CELLS), floats(padded(costs.length))];

    return windows.flatMap((window) => {
      const half = window >> 1;
      const places: { frame: number; bin: number; layout: Layout; sync: number }[] = [];
      for (const layout of layouts) {
        const least = MIN_SYNC_SCORE * scatterOf(window) * Math.sqrt(layout.pilotSlots.length);
        for (let frame = area.firstFrame; frame <= area.lastFrame; frame++) {
          for (let bin = area.firstBin; bin <= area.lastBin; bin += Math.ceil(window / 5)) {
            let sync = 0;
            for (const slot of layout.pilotSlots) sync += sumAt(frame + slot * FRAMES_PER_SLOT, bin, half);
            if (sync > least) places.push({ frame, bin, layout, sync });
          }
        }
      }

      let [best, bestScore] = [places[0], MIN_SCORE];
      for (const place of places.sort((a, b) => b.sync - a.sync).slice(0, MAX_PLACES)) {
        for (let i = 0; i < PLACES; i++) {
          const frame = place.frame + place.layout.dataSlots[i] * FRAMES_PER_SLOT;
          for (let symbol = 0; symbol < SYMBOLS; symbol++)
            tones[symbol * SYMBOLS + i] = sumAt(frame, place.bin + (firstTone + symbol) * toneBins, half);
        }
        kernels.sumAlong(tones, words, costs.length, sums);
        const score = (place.sync + sums.reduce((a, b) => Math.max(a, b))) / scatterOf(window) / Math.sqrt(slotCount);
        if (score > bestScore) [best, bestScore] = [place, score];
      }
      if (bestScore === MIN_SCORE) return [];
      return {
        ...{ window, layout: best.layout, driftHzPerSecond: 0, clockError: 0 },
        startSeconds: best.frame * view.frameSeconds,
        frequencyHz: best.bin * view.binHz,
        // This counts every tone on a coarse grid, and must not hide a plain signal's closer fit to its pilots.
        evidence: Math.min(PLAIN_NATS, bestScore ** 2 / 2 - costs[0]),
      };
    });
  });
}
