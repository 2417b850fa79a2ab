/** A noise blanker. It silences each moment whose power is far above the median of the second or so around it. */
import { quantile } from '../../dsp/numbers.ts';

// The impulses of bench/faults.ts show a change in these.
/** About the length of a spark. A longer block blanks more signal, and a shorter one measures power less well. */
const BLOCK_SECONDS = 0.00133;
/**
 * The median is taken over this many blocks, or half a second. Fewer follow changing noise faster, and scatter more.
 */
const SEGMENT_BLOCKS = 384;
/**
 * A block of noise is this far above the median about once in 10⁴. Less catches weaker impulses, and blanks clean
 * audio.
 */
const IMPULSE_RATIO = 5;

/** Works in place. A steady signal raises the median too, so it is never taken for an impulse. */
export function blankImpulses(audio: Float32Array, sampleRateHz: number): void {
  const size = Math.round(BLOCK_SECONDS * sampleRateHz);
  const powers = new Float32Array(Math.floor(audio.length / size));
  for (let block = 0; block < powers.length; block++) {
    let sum = 0;
    for (let i = block * size, end = i + size; i < end; i++) sum += audio[i] * audio[i];
    powers[block] = sum;
  }
  const medians = Array.from({ length: Math.ceil(powers.length / SEGMENT_BLOCKS) }, (_, segment) =>
    quantile(powers.subarray(segment * SEGMENT_BLOCKS, (segment + 1) * SEGMENT_BLOCKS), 0.5),
  );
  const margin = size >> 1;
  for (const [segment, median] of medians.entries()) {
    // The louder neighbour counts, so that the start and end of a loud signal are not blanked.
    const limit = IMPULSE_RATIO * Math.max(median, medians[segment - 1] ?? 0, medians[segment + 1] ?? 0);
    for (let block = segment * SEGMENT_BLOCKS; block < (segment + 1) * SEGMENT_BLOCKS; block++) {
      if (powers[block] > limit) audio.fill(0, Math.max(0, block * size - margin), (block + 1) * size + margin);
    }
  }
}
