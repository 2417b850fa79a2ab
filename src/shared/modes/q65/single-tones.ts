/** Finds the single-tone shorthands. Only starting and stopping on time tells one from a carrier, so the test is strict. */
import { mean, quantile } from '../../dsp/numbers.ts';
import { binOf, FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import type { FoundTones } from '../format.ts';
import { SINGLE_TONES } from './message.ts';
import { SLOT_COUNT, type Submode } from './modulation.ts';

const TOLERANCE_HZ = 20;
/** Straight from the transmitter, and by way of the Moon. */
const DELAYS_SECONDS = [0, 2.5];
const DELAY_SLACK_SECONDS = 0.3;
const MIN_SLOT_SNR = 8;
const MAX_OFF_SHARE = 0.15;
const MIN_OFF_FRAMES = 6;
const PARTS = 12;
const MIN_PART_SHARE = 0.3;
const LINE_BINS = 8;

export function findSingleTones(spectrogram: Spectrogram, submode: Submode): FoundTones[] {
  const { frames, frameSeconds, noise, binHz } = spectrogram;
  const framesIn = (fromSeconds: number, toSeconds: number): Float32Array[] =>
    frames.slice(
      Math.max(0, Math.ceil(fromSeconds / frameSeconds)),
      Math.max(0, Math.floor(toSeconds / frameSeconds) - FRAMES_PER_SLOT + 1),
    );
  const excess = (rows: readonly Float32Array[], bin: number): number =>
    mean(rows.map((row) => row[bin] / noise[bin])) - 1;

  return Object.keys(SINGLE_TONES).flatMap((message) => {
    const [low, high] = [-1, 1].map((side) => binOf(spectrogram, Number(message.slice(1)) + side * TOLERANCE_HZ));
    const levels = Array.from({ length: high - low + 1 }, (_, i) => mean(frames.map((row) => row[low + i])));
    const bin = low + levels.indexOf(Math.max(...levels));
    if (bin <= low || bin >= high || bin + LINE_BINS >= noise.length) return [];
    for (const delaySeconds of DELAYS_SECONDS) {
      const startSeconds = submode.startSeconds + delaySeconds;
      const endSeconds = startSeconds + SLOT_COUNT * submode.slotSeconds;
      const on = framesIn(startSeconds, endSeconds);
      const off = [
        ...framesIn(0, startSeconds - DELAY_SLACK_SECONDS),
        ...framesIn(endSeconds + DELAY_SLACK_SECONDS, submode.periodSeconds),
      ];
      const slotSnr = excess(on, bin);
      const parts = Array.from({ length: PARTS }, (_, i) =>
        excess(on.slice((i * on.length) / PARTS, ((i + 1) * on.length) / PARTS), bin),
      );
      // The sync tone of a message reaches every part too, but sounds in only a quarter of the slots.
      const usualSnr =
        quantile(
          on.map((row) => row[bin] / noise[bin]),
          0.5,
        ) - 1;
      const isSteady = [usualSnr, ...parts].every((part) => part > MIN_PART_SHARE * slotSnr);
      // A drifting carrier is still there, a little to one side. A muted receiver hears nothing, carrier or no.
      const nearby = Array.from({ length: 2 * LINE_BINS + 1 }, (_, i) => bin + i - LINE_BINS);
      const isGone =
        off.length >= MIN_OFF_FRAMES && nearby.every((each) => excess(off, each) < MAX_OFF_SHARE * slotSnr + 1);
      const isListening = slotSnr > 1000 || mean(nearby.map((each) => excess(off, each))) > -0.6;
      const isLine = [-1, 1].every((side) => excess(on, bin + side * LINE_BINS) < MAX_OFF_SHARE * slotSnr);
      if (slotSnr > MIN_SLOT_SNR && isSteady && isGone && isListening && isLine) {
        return [{ message, slotSnr, startSeconds, frequencyHz: bin * binHz, driftHzPerSecond: 0 }];
      }
    }
    return [];
  });
}
