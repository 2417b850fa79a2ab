/** The signal processing of an echo test. It takes and gives plain data, so that it can run on the signal thread. */
import { EchoAverage } from '../../../shared/measure/echo.ts';

/** The audio that followed one pulse: the time in which its echo was due, and then as long again. */
export interface PulseAudio {
  /** Zero starts a new average. */
  readonly earlierPulses: number;
  readonly predictedSpreadHz: number;
  readonly blocks: readonly Float32Array[];
  /** Empty unless there is a second polarisation. */
  readonly crossBlocks: readonly Float32Array[];
  readonly echoSamples: number;
}

export type EchoAnalysis = Pick<EchoAverage, 'pulses' | 'figures' | 'spectrum'>;

function duringAndAfter(blocks: readonly Float32Array[], echoSamples: number): [Float32Array, Float32Array] {
  const joined = new Float32Array(blocks.reduce((length, block) => length + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    joined.set(block, at);
    at += block.length;
  }
  return [joined.subarray(0, echoSamples), joined.subarray(echoSamples, 2 * echoSamples)];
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
