/** Decodes two coherent receivers on crossed antennas, by trying the combinations that match each linear polarisation. */
import { LEFT_ANGLE_DEG } from '../amateur/polarisation.ts';
import { Fft, powerAt } from '../dsp/fft.ts';
import { FrequencyShifter, SHIFTER_HALF_WIDTH } from '../dsp/frequency-shifter.ts';
import { clamp, decibels, modulo, RADIANS_PER_DEGREE, roundTo } from '../dsp/numbers.ts';
import { PERIOD_RATE_HZ } from '../dsp/sample-rate.ts';
import { type Decode, isSameSignal } from '../modes/decode.ts';
import { arrivalOf } from './arrival.ts';
import { decodePeriod } from './decode-period.ts';
import type { DecodeOptions } from './options.ts';

/** No signal is more than 15° from one of these, which costs 0.3 dB. The first two already miss nothing loud. */
const ANGLES_DEG = [0, 90, 60, 150, 30, 120];
const NOISE_FRAME = 4096;
const NOISE_BAND_HZ = [500, 2500];
const MAX_MISMATCH_DEG = 45;

/** By the median over frequency and time, which signals hardly move. */
function noiseAmplitudeOf(samples: Float32Array): number {
  const [low, high] = NOISE_BAND_HZ.map((hz) => Math.round((hz * NOISE_FRAME) / PERIOD_RATE_HZ));
  const powers: number[] = [];
  for (let at = 0; at + NOISE_FRAME <= samples.length; at += 2 * NOISE_FRAME) {
    const frame = Float64Array.from(
      samples.subarray(at, at + NOISE_FRAME),
      (sample, i) => sample * Math.sin((Math.PI * i) / NOISE_FRAME) ** 2,
    );
    const spectrum = Fft.of(NOISE_FRAME).real(frame);
    for (let bin = low; bin < high; bin++) if (powerAt(spectrum, bin) > 0) powers.push(powerAt(spectrum, bin));
  }
  return Math.sqrt(Float32Array.from(powers).sort()[powers.length >> 1] ?? 0);
}

/** Gives the second channel the first's noise, and takes out the phase that its cable and receiver add. */
function matched(first: Float32Array, second: Float32Array, phaseDeg: number): [Float32Array, Float32Array] {
  const gain = noiseAmplitudeOf(first) / noiseAmplitudeOf(second);
  const padded = new Float32Array(first.length + SHIFTER_HALF_WIDTH);
  padded.set(second.subarray(0, first.length));
  const turned = new FrequencyShifter(-phaseDeg * RADIANS_PER_DEGREE).process(padded, 0).subarray(SHIFTER_HALF_WIDTH);
  return [first, gain > 0 && gain < Infinity ? turned.map((sample) => gain * sample) : turned];
}

function combined([first, second]: readonly Float32Array[], angleDeg: number): Float32Array {
  const [cos, sin] = [Math.cos(angleDeg * RADIANS_PER_DEGREE), Math.sin(angleDeg * RADIANS_PER_DEGREE)];
  return first.map((sample, i) => cos * sample + sin * second[i]);
}

/** As `decodePeriod`, which it is without `options.crossed`. */
export function decodeChannels(samples: Float32Array, options: DecodeOptions): Decode[] {
  const { crossed, earlier = [], mode, shouldStop, band, stations } = options;
  if (!crossed) return decodePeriod(samples, options);
  const pair = matched(samples, crossed.samples, crossed.phaseDeg);
  const earlierPairs = earlier.flatMap((first, i) =>
    crossed.earlier[i] ? [matched(first, crossed.earlier[i], crossed.phaseDeg)] : [],
  );
  const copies: (Decode & { triedDeg: number })[] = [];
  const isBetter = (a: Decode, b: Decode): boolean =>
    (Number(b.doubtful) - Number(a.doubtful) || Number(!!b.assist) - Number(!!a.assist) || a.snrDb - b.snrDb) > 0;
  for (const [tried, triedDeg] of ANGLES_DEG.entries()) {
    const hasPartner =
      !!band &&
      !!stations?.dxCall &&
      copies.some(({ message, doubtful }) => !doubtful && message.includes(stations.dxCall));
    if (tried > 0 && (shouldStop?.() || (hasPartner && tried > 1))) break;
    const each = {
      ...options,
      sightings: undefined,
      earlier: earlierPairs.map((channels) => combined(channels, triedDeg)),
    };
    for (const decode of decodePeriod(combined(pair, triedDeg), each)) {
      const known = copies.findIndex((other) => isSameSignal(other, decode));
      if (known < 0) copies.push({ ...decode, triedDeg });
      else if (isBetter(decode, copies[known])) copies[known] = { ...decode, triedDeg };
    }
  }
  return copies
    .map(({ triedDeg, ...decode }) => {
      const { angleDeg, phaseDeg } = arrivalOf(pair, decode, mode);
      const share = clamp(
        Math.cos((angleDeg - triedDeg) * RADIANS_PER_DEGREE) ** 2,
        Math.cos(MAX_MISMATCH_DEG * RADIANS_PER_DEGREE) ** 2,
        1,
      );
      return {
        ...decode,
        snrDb: roundTo(decode.snrDb - decibels(share), 0),
        polarisationDeg: modulo(Math.round(angleDeg + LEFT_ANGLE_DEG[crossed.layout]), 180),
        channelPhaseDeg: roundTo(phaseDeg, 0),
      };
    })
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}
