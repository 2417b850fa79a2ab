/** The signal processing of an echo test. It takes and gives plain data, so that it can run on the signal thread. */
import { PERIOD_RATE_HZ } from '../../../shared/dsp/sample-rate.ts';
import { EchoAverage } from '../../../shared/measure/echo.ts';

/** The audio that followed one pulse: the time in which its echo was due, a pause, and then as long again. */
export interface PulseAudio {
  /** Zero starts a new average. */
  readonly earlierPulses: number;
  readonly predictedSpreadHz: number;
  readonly blocks: readonly Float32Array[];
  /** Empty unless there is a second polarisation. */
  readonly crossBlocks: readonly Float32Array[];
  readonly echoSamples: number;
}

/**
 * Between the two times, this much is left out. It holds the last of the echo, and a loud one would otherwise seem to be
 * a carrier that is still there afterwards.
 */
export const PAUSE_SAMPLES = 0.15 * PERIOD_RATE_HZ;

export type EchoAnalysis = Pick<EchoAverage, 'pulses' | 'figures' | 'spectrum'>;

function duringAndAfter(blocks: readonly Float32Array[], echoSamples: number): [Float32Array, Float32Array] {
  const joined = new Float32Array(blocks.reduce((length, block) => length + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    joined.set(block, at);
    at += block.length;
  }
  const after = joined.subarray(echoSamples + PAUSE_SAMPLES);
  return [joined.subarray(0, echoSamples), after.subarray(0, echoSamples)];
}

export class EchoAnalyser {
  #average: EchoAverage | null = null;

  /** Returns the average of all the pulses so far, or null if the audio is silent. */
  addPulse({ earlierPulses, predictedSpreadHz, blocks, crossBlocks, echoSamples }: PulseAudio): EchoAnalysis | null {
    if (earlierPulses === 0) this.#average = new EchoAverage(predictedSpreadHz);
    const average = this.#average;
    if (average?.pulses !== earlierPulses) throw new Error('The earlier pulses were lost');
    const [during, after] = duringAndAfter(blocks, echoSamples);
    const crossed = crossBlocks.length > 0 ? duringAndAfter(crossBlocks, echoSamples) : undefined;
    if (!average.add(during, after, crossed)) return null;
    return { pulses: average.pulses, figures: average.figures, spectrum: average.spectrum };
  }
}
