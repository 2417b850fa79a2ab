/** Finds a signal whose sync alone is too weak to see, by looking for every tone of each likely message at once. */
import type { SearchArea } from '../../dsp/pattern-search.ts';
import { BINS_PER_SLOT_RATE, FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import { DATA_SLOTS, SLOT_COUNT, type Submode, SYNC_SLOTS, TOP_TONE } from '../modulation.ts';
import type { Copy } from './prior-knowledge.ts';
import { type Candidate, scatterOf, windowsFor } from './sync-search.ts';

/** In standard deviations. The sync tone only thins out the places to try. */
const MIN_SYNC_SCORE = 1.3;
const MAX_PLACES = 4000;
const MIN_SCORE = 5;

/** The best place and message, if any stands out. Drift is left to the sync search. */
export function findListed(
  spectrogram: Spectrogram,
  whitened: readonly Float32Array[],
  area: SearchArea,
  submode: Submode,
  list: readonly Copy[],
): Candidate[] {
  if (list.length === 0) return [];
  const { binHz, frameSeconds, noise, steadyRatio } = spectrogram;
  const windows = windowsFor(submode.spacing);
  const toneBins = BINS_PER_SLOT_RATE * submode.spacing;
  const low = Math.max(0, area.firstBin - windows.at(-1)!);
  const high = Math.min(noise.length, area.lastBin + TOP_TONE * toneBins + windows.at(-1)!);
  // Running totals across frequency. Carriers are left out, since a tone that fell on one would seem to be there.
  const totals = whitened.map((row) => {
    const running = new Float32Array(high - low + 1);
    for (let bin = low; bin < high; bin++)
      running[bin - low + 1] = running[bin - low] + (steadyRatio[bin] > 2.5 ? 0 : row[bin]);
    return running;
  });
  const sumAt = (frame: number, bin: number, half: number): number => {
    const row = totals[frame] as Float32Array | undefined;
    return row && bin - half >= low && bin + half < high ? row[bin + half + 1 - low] - row[bin - half - low] : 0;
  };

  const places: { frame: number; bin: number; window: number; sync: number }[] = [];
  for (const window of windows) {
    for (let frame = area.firstFrame; frame <= area.lastFrame; frame++) {
      for (let bin = area.firstBin; bin <= area.lastBin; bin += 1 + (window >> 2)) {
        let sync = 0;
        for (const slot of SYNC_SLOTS)
          sync += sumAt(frame + slot * FRAMES_PER_SLOT, bin, window >> 1) / scatterOf(window);
        if (sync > MIN_SYNC_SCORE * Math.sqrt(SYNC_SLOTS.length)) places.push({ frame, bin, window, sync });
      }
    }
  }

  let best: Candidate | null = null;
  const tones = new Float32Array(DATA_SLOTS.length * TOP_TONE);
  for (const { frame, bin, window, sync } of places.sort((a, b) => b.sync - a.sync).slice(0, MAX_PLACES)) {
    for (let at = 0; at < tones.length; at++) {
      tones[at] = sumAt(frame + DATA_SLOTS[at >> 6] * FRAMES_PER_SLOT, bin + ((at & 63) + 1) * toneBins, window >> 1);
    }
    for (const { codeword } of list) {
      let data = 0;
      for (let place = 0; place < codeword.length; place++) data += tones[(place << 6) | codeword[place]];
      // One bin's power is skewed, so it reaches a high score by chance more easily than a wide window does.
      const score = (sync + data / scatterOf(window)) / Math.sqrt(SLOT_COUNT) - 0.7 / Math.sqrt(window);
      if (score <= (best?.score ?? MIN_SCORE)) continue;
      best = {
        startSeconds: frame * frameSeconds,
        frequencyHz: bin * binHz,
        driftHzPerSecond: 0,
        windowHz: window * binHz,
        score,
        likely: codeword,
      };
    }
  }
  return best ? [best] : [];
}
