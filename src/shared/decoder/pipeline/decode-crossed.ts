/**
 * Decodes two coherent receivers on crossed antennas, by trying the combination that matches each of six linear
 * polarisations.
 */
import { type Layout, LEFT_ANGLE_DEG } from '../../amateur/polarisation.ts';
import { Fft, powerAt } from '../../dsp/fft.ts';
import { FrequencyShifter, SHIFTER_HALF_WIDTH } from '../../dsp/frequency-shifter.ts';
import { clamp, decibels, modulo, RADIANS_PER_DEGREE, roundTo } from '../../dsp/numbers.ts';
import { PERIOD_RATE_HZ } from '../../dsp/sample-rate.ts';
import { type Decode, isSameSignal, isSentBy } from '../../modes/decode.ts';
import type { Mode } from '../../modes/modes.ts';
import { arrivalOf, type ChannelPair } from './arrival.ts';
import { decodePeriod } from './decode-period.ts';
import type { DecodeOptions } from './options.ts';

/**
 * No signal is more than 15° from one of these, which costs 0.3 dB (bench/polarisation.ts). Each takes a whole decode's
 * time. The first two miss nothing loud, so once those are done the search ends when the partner has been decoded.
 */
const ANGLES_DEG = [0, 90, 60, 150, 30, 120];
/**
 * The SNR is corrected for the angle between the signal and the combination that decoded it, up to this angle, or 3 dB.
 */
const MAX_MISMATCH_DEG = 45;
const NOISE_FRAME_SAMPLES = 4096;
const NOISE_BAND = { lowHz: 500, highHz: 2500 };

interface DecodeAtAngle {
  readonly decode: Decode;
  /** Of the combination that gave it. */
  readonly triedDeg: number;
}

/** On an arbitrary scale. It is a median over frequency and time, which signals hardly move. */
function noiseAmplitudeOf(samples: Float32Array): number {
  const lowBin = Math.round((NOISE_BAND.lowHz * NOISE_FRAME_SAMPLES) / PERIOD_RATE_HZ);
  const highBin = Math.round((NOISE_BAND.highHz * NOISE_FRAME_SAMPLES) / PERIOD_RATE_HZ);
  const powers: number[] = [];
  for (let first = 0; first + NOISE_FRAME_SAMPLES <= samples.length; first += 2 * NOISE_FRAME_SAMPLES) {
    const frame = Float64Array.from(
      samples.subarray(first, first + NOISE_FRAME_SAMPLES),
      (sample, i) => sample * Math.sin((Math.PI * i) / NOISE_FRAME_SAMPLES) ** 2,
    );
    const spectrum = Fft.of(NOISE_FRAME_SAMPLES).real(frame);
    for (let bin = lowBin; bin < highBin; bin++) if (powerAt(spectrum, bin) > 0) powers.push(powerAt(spectrum, bin));
  }
  return Math.sqrt(Float32Array.from(powers).sort()[powers.length >> 1] ?? 0);
}

/**
 * Scales the second channel to the noise level of the first, and takes out the phase that its cable and receiver add.
 */
function equalise(first: Float32Array, second: Float32Array, phaseDeg: number): ChannelPair {
  const gain = noiseAmplitudeOf(first) / noiseAmplitudeOf(second);
  const padded = new Float32Array(first.length + SHIFTER_HALF_WIDTH);
  padded.set(second.subarray(0, first.length));
  const rotated = new FrequencyShifter(-phaseDeg * RADIANS_PER_DEGREE).process(padded, 0).subarray(SHIFTER_HALF_WIDTH);
  return { first, second: gain > 0 && gain < Infinity ? rotated.map((sample) => gain * sample) : rotated };
}

/** What one antenna at this angle from the first would have received. */
function combine({ first, second }: ChannelPair, angleDeg: number): Float32Array {
  const cos = Math.cos(angleDeg * RADIANS_PER_DEGREE);
  const sin = Math.sin(angleDeg * RADIANS_PER_DEGREE);
  return first.map((sample, i) => cos * sample + sin * second[i]);
}

/** A sure decode beats a doubtful one, then an unaided one beats an assisted one, and then the stronger wins. */
function isBetter(a: Decode, b: Decode): boolean {
  if (a.doubtful !== b.doubtful) return b.doubtful;
  if (!a.assist !== !b.assist) return !a.assist;
  return a.snrDb > b.snrDb;
}

/** The best decode of each signal, over the angles that there is time for. */
function decodeAtEachAngle(
  pair: ChannelPair,
  earlier: readonly ChannelPair[],
  options: DecodeOptions,
): DecodeAtAngle[] {
  const { shouldStop, band, stations } = options;
  const results: DecodeAtAngle[] = [];
  const isPartner = ({ decode }: DecodeAtAngle): boolean =>
    !!band && !!stations?.dxCall && !decode.doubtful && isSentBy(decode.message, stations.dxCall);
  for (const [anglesTried, triedDeg] of ANGLES_DEG.entries()) {
    if (anglesTried >= 1 && shouldStop?.()) break;
    if (anglesTried >= 2 && results.some(isPartner)) break;
    const decodes = decodePeriod(combine(pair, triedDeg), {
      ...options,
      earlyCandidates: undefined,
      earlier: earlier.map((each) => combine(each, triedDeg)),
    });
    for (const decode of decodes) {
      const index = results.findIndex((other) => isSameSignal(other.decode, decode));
      if (index < 0) results.push({ decode, triedDeg });
      else if (isBetter(decode, results[index].decode)) results[index] = { decode, triedDeg };
    }
  }
  return results;
}

function withPolarisation({ decode, triedDeg }: DecodeAtAngle, pair: ChannelPair, mode: Mode, layout: Layout): Decode {
  const { angleDeg, phaseDeg } = arrivalOf(pair, decode, mode);
  const powerShareAt = (mismatchDeg: number): number => Math.cos(mismatchDeg * RADIANS_PER_DEGREE) ** 2;
  const powerShare = clamp(powerShareAt(angleDeg - triedDeg), powerShareAt(MAX_MISMATCH_DEG), 1);
  return {
    ...decode,
    snrDb: roundTo(decode.snrDb - decibels(powerShare), 0),
    polarisationDeg: modulo(Math.round(angleDeg + LEFT_ANGLE_DEG[layout]), 180),
    channelPhaseDeg: roundTo(phaseDeg, 0),
  };
}

/** Decodes two receivers if `options.crossed` is given. Otherwise it is the same as `decodePeriod`. */
export function decodeChannels(samples: Float32Array, options: DecodeOptions): Decode[] {
  const { crossed, earlier = [], mode } = options;
  if (!crossed) return decodePeriod(samples, options);
  const pair = equalise(samples, crossed.samples, crossed.phaseDeg);
  const earlierPairs = earlier.flatMap((first, i) =>
    crossed.earlier[i] ? [equalise(first, crossed.earlier[i], crossed.phaseDeg)] : [],
  );
  const earlierDetails = options.earlierDetails?.filter((_, i) => crossed.earlier[i]);
  return decodeAtEachAngle(pair, earlierPairs, { ...options, earlierDetails })
    .map((result) => withPolarisation(result, pair, mode, crossed.layout))
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}
