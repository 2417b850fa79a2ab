/**
 * Finds the single-tone shorthands. Only starting and stopping on time tells one from a carrier, so the test is strict.
 */
import { mean, quantile } from '../../dsp/numbers.ts';
import { binOf, FRAMES_PER_SLOT, type Spectrogram } from '../../dsp/spectrogram.ts';
import type { ShorthandDetection } from '../format.ts';
import { SINGLE_TONES } from './message.ts';
import { SLOT_COUNT, type Submode } from './modulation.ts';

// Each limit trades carriers that pass (bench/false-decodes.ts) against tones that are missed. No benchmark measures
// their sensitivity; test/shared/q65-decoder.slow.test.ts checks it at fixed levels.
const TOLERANCE_HZ = 20;
/** Straight from the transmitter, and by way of the Moon. */
const DELAYS_SECONDS = [0, 2.5];
const DELAY_SLACK_SECONDS = 0.3;
const MIN_SLOT_SNR = 8;
/** Outside the transmission, and beside the line, there may be this share of the tone's power. */
const MAX_OFF_SHARE = 0.15;
const MIN_OFF_FRAMES = 6;
/** The transmission is cut into this many parts, and each must have `minShare` of the mean power. */
const PARTS = { count: 12, minShare: 0.3 };
/** The line must have ended this many bins to either side. */
const LINE_BINS = 8;
/** Outside the transmission, power this far below the noise means a muted receiver, unless the tone is very loud. */
const MUTED = { maxExcess: -0.6, unlessSlotSnr: 1000 };

type Frames = readonly Float32Array[];

/** The frames that lie wholly between two times. */
function framesBetween({ frames, frameSeconds }: Spectrogram, fromSeconds: number, toSeconds: number): Frames {
  const first = Math.max(0, Math.ceil(fromSeconds / frameSeconds));
  return frames.slice(first, Math.max(0, Math.floor(toSeconds / frameSeconds) - FRAMES_PER_SLOT + 1));
}

/** A bin's mean power above the noise, in units of the noise. */
function excessOf({ noise }: Spectrogram, frames: Frames, bin: number): number {
  return mean(frames.map((row) => row[bin] / noise[bin])) - 1;
}

/**
 * The strongest bin near a frequency. Null if that is at the edge of the tolerance, and so the slope of something else.
 */
function peakBinNear(spectrogram: Spectrogram, frequencyHz: number): number | null {
  const { frames, noise } = spectrogram;
  const lowBin = binOf(spectrogram, frequencyHz - TOLERANCE_HZ);
  const highBin = binOf(spectrogram, frequencyHz + TOLERANCE_HZ);
  const levels = Array.from({ length: highBin - lowBin + 1 }, (_, i) => mean(frames.map((row) => row[lowBin + i])));
  const bin = lowBin + levels.indexOf(Math.max(...levels));
  return bin <= lowBin || bin >= highBin || bin + LINE_BINS >= noise.length ? null : bin;
}

/** Whether a narrow line sounds all through the frames in which it should be `on`. */
function isSteadyLine(spectrogram: Spectrogram, on: Frames, bin: number, slotSnr: number): boolean {
  const partSnrs = Array.from({ length: PARTS.count }, (_, i) =>
    excessOf(spectrogram, on.slice((i * on.length) / PARTS.count, ((i + 1) * on.length) / PARTS.count), bin),
  );
  // The sync tone of a message reaches every part too, but sounds in only a quarter of the slots. The median shows
  // that.
  const powers = on.map((row) => row[bin] / spectrogram.noise[bin]);
  const medianSnr = quantile(powers, 0.5) - 1;
  const isSteady = [medianSnr, ...partSnrs].every((snr) => snr > PARTS.minShare * slotSnr);
  return (
    isSteady && [-1, 1].every((side) => excessOf(spectrogram, on, bin + side * LINE_BINS) < MAX_OFF_SHARE * slotSnr)
  );
}

/** Whether the line is absent from the frames in which it should be `off`, although the receiver is listening. */
function isAbsent(spectrogram: Spectrogram, off: Frames, bin: number, slotSnr: number): boolean {
  if (off.length < MIN_OFF_FRAMES) return false;
  // A drifting carrier would still be there, a little to one side.
  const nearby = Array.from({ length: 2 * LINE_BINS + 1 }, (_, i) => excessOf(spectrogram, off, bin + i - LINE_BINS));
  const isListening = slotSnr > MUTED.unlessSlotSnr || mean(nearby) > MUTED.maxExcess;
  return isListening && nearby.every((excess) => excess < MAX_OFF_SHARE * slotSnr + 1);
}

export function findSingleTones(spectrogram: Spectrogram, submode: Submode): ShorthandDetection[] {
  return Object.keys(SINGLE_TONES).flatMap((message) => {
    const bin = peakBinNear(spectrogram, Number(message.slice(1)));
    if (bin === null) return [];
    for (const delaySeconds of DELAYS_SECONDS) {
      const startSeconds = submode.startSeconds + delaySeconds;
      const endSeconds = startSeconds + SLOT_COUNT * submode.slotSeconds;
      const on = framesBetween(spectrogram, startSeconds, endSeconds);
      const off = [
        ...framesBetween(spectrogram, 0, startSeconds - DELAY_SLACK_SECONDS),
        ...framesBetween(spectrogram, endSeconds + DELAY_SLACK_SECONDS, submode.periodSeconds),
      ];
      const slotSnr = excessOf(spectrogram, on, bin);
      if (
        slotSnr > MIN_SLOT_SNR &&
        isSteadyLine(spectrogram, on, bin, slotSnr) &&
        isAbsent(spectrogram, off, bin, slotSnr)
      ) {
        return [{ message, slotSnr, startSeconds, frequencyHz: bin * spectrogram.binHz, driftHzPerSecond: 0 }];
      }
    }
    return [];
  });
}
