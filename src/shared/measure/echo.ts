/** Averages the power spectra of our own echoes, detects the echo in that average, and measures it. */
import { Fft, powerAt } from '../dsp/fft.ts';
import { bestOf, clamp, decibels, mean, quantile, roundTo } from '../dsp/numbers.ts';
import { PERIOD_RATE_HZ, REFERENCE_BANDWIDTH_HZ } from '../dsp/sample-rate.ts';
import type { EchoFigures } from './records.ts';

export const ECHO_TONE_HZ = 1500;

const FFT_SIZE = 32_768;
const BIN_HZ = PERIOD_RATE_HZ / FFT_SIZE;
/** How far the search reaches on each side of the predicted echo. */
const SEARCH_HZ = { min: 30, max: 500, timesSpread: 2 };
/** The noise floor is measured in this many bins on each side of the search range. */
const NOISE_BINS = 800;
/** Those bins are clipped at this multiple of the noise power, so that a birdie among them hardly raises the floor. */
const CLIP_RATIO = 6;
/** The log-likelihood ratio needed for a detection. On noise alone, the best candidate of a test seldom reaches 10. */
const DETECTION_NATS = 15;
/** The log-likelihood ratio at which power that remains after the echo is taken to be a carrier. */
const CARRIER_NATS = 4;
/**
 * An echo must also be stronger than the same bins are afterwards. If there is no carrier anywhere in the search range,
 * that test is eased by multiplying its evidence by this.
 */
const NO_CARRIER_WEIGHT = 2.5;
const SHOWN_POINTS = 160;

/** The spectra of one pulse, or their mean over all pulses. Powers are relative to the noise floor. */
interface Spectra {
  /** While the echo was due. */
  readonly on: Float32Array;
  /** For an equal time afterwards. */
  readonly off: Float32Array;
  /** The length of each of the two recordings. */
  readonly seconds: number;
}

/** A run of bins that might hold the echo. */
interface Candidate {
  readonly firstBin: number;
  readonly bins: number;
  /** Its mean power above the noise, or above the carrier if there is one. */
  readonly excess: number;
  /** The weaker of its two tests: against noise, and against the same bins afterwards. */
  readonly evidenceNats: number;
  /** Ranks the candidates that are detected. */
  readonly rankNats: number;
  readonly hasCarrier: boolean;
}

/** −ln of Chernoff's bound on the chance that `cells` independent noise powers average `ratio` times the floor. */
function natsAgainstNoise(ratio: number, cells: number): number {
  return ratio > 1 ? cells * (ratio - 1 - Math.log(ratio)) : 0;
}

function meanOver(values: Float32Array, from: number, to: number): number {
  return values.subarray(from, to).reduce((sum, value) => sum + value, 0) / (to - from);
}

export class EchoAverage {
  /** The search range is this many bins on each side of the predicted echo. */
  readonly #halfBins: number;
  readonly #pulses: Spectra[] = [];
  #channels = 1;

  constructor(spreadHz: number) {
    this.#halfBins = Math.round(clamp(SEARCH_HZ.timesSpread * spreadHz, SEARCH_HZ.min, SEARCH_HZ.max) / BIN_HZ);
  }

  get pulses(): number {
    return this.#pulses.length;
  }

  /** The mean spectrum for display: decibels above the noise, against hertz from the predicted echo. */
  get spectrum(): { offsetsHz: number[]; levelsDb: number[] } {
    const on = this.#meanOf('on');
    const binsPerPoint = Math.ceil(on.length / SHOWN_POINTS / 1.1);
    const points = this.pulses === 0 ? 0 : Math.floor(on.length / binsPerPoint);
    const firstBins = Array.from({ length: points }, (_, i) => i * binsPerPoint);
    return {
      offsetsHz: firstBins.map((first) => roundTo(this.#offsetHzOf(first + (binsPerPoint - 1) / 2), 2)),
      levelsDb: firstBins.map((first) => roundTo(decibels(meanOver(on, first, first + binsPerPoint)), 2)),
    };
  }

  /** Null unless an echo is detected. A carrier is not mistaken for one, because it is still there afterwards. */
  get figures(): EchoFigures | null {
    if (this.pulses === 0) return null;
    const average: Spectra = {
      on: this.#meanOf('on'),
      off: this.#meanOf('off'),
      seconds: mean(this.#pulses.map((pulse) => pulse.seconds)),
    };
    const echo = this.#detect(average);
    return echo && this.#measure(average, echo);
  }

  /**
   * Adds one pulse, from the audio while its echo was due and the audio after that. The two are equally long, and under
   * 2.7 s. Returns false, and adds nothing, if either is silent.
   *
   * `crossed` holds the same two recordings from the other polarisation, since Faraday rotation shares the echo between
   * the antennas. Give it for every pulse or for none.
   */
  add(during: Float32Array, after: Float32Array, crossed?: readonly [Float32Array, Float32Array]): boolean {
    const on = this.#combinedSpectrumOf(during, crossed?.[0]);
    const off = this.#combinedSpectrumOf(after, crossed?.[1]);
    this.#channels = crossed ? 2 : 1;
    if (!on || !off) return false;
    this.#pulses.push({ on, off, seconds: during.length / PERIOD_RATE_HZ });
    return true;
  }

  /** How many independent spectra are in the average. */
  get #spectraAveraged(): number {
    return this.pulses * this.#channels;
  }

  /** Tries every position and a range of widths, and gives the best candidate that passes the threshold. */
  #detect(average: Spectra): Candidate | null {
    const isFreeOfCarriers = natsAgainstNoise(Math.max(...average.off), this.#spectraAveraged) < DETECTION_NATS;
    const detected: Candidate[] = [];
    for (let bins = 1; bins <= this.#halfBins; bins = Math.ceil(1.4 * bins)) {
      for (let firstBin = 0; firstBin + bins <= average.on.length; firstBin += Math.ceil(bins / 4)) {
        const candidate = this.#candidateAt(average, firstBin, bins, isFreeOfCarriers);
        if (candidate.evidenceNats >= DETECTION_NATS) detected.push(candidate);
      }
    }
    return detected.length > 0 ? bestOf(detected, ({ rankNats }) => rankNats) : null;
  }

  #candidateAt({ on, off, seconds }: Spectra, firstBin: number, bins: number, isFreeOfCarriers: boolean): Candidate {
    // The number of independent cells is the time-bandwidth product. It is reduced because the noise floor is itself
    // only an estimate.
    const signalCells = Math.max(1, bins * BIN_HZ * seconds);
    const floorCells = 2 * NOISE_BINS * BIN_HZ * seconds;
    const cells = this.#spectraAveraged / (1 / signalCells + 1 / floorCells);

    const during = meanOver(on, firstBin, firstBin + bins);
    const after = meanOver(off, firstBin, firstBin + bins);
    const hasCarrier = natsAgainstNoise(after, cells) > CARRIER_NATS;
    const overNoiseNats = natsAgainstNoise(during, cells);

    const overAfterNatsPerCell = during > after ? Math.log((during + after) ** 2 / (4 * during * after)) : 0;
    let comparedCells = cells;
    // All the cells of a carrier fade together, so it gives only one independent sample for each pulse.
    if (hasCarrier) comparedCells = Math.min(cells, this.pulses);
    else if (isFreeOfCarriers) comparedCells = NO_CARRIER_WEIGHT * cells;
    const evidenceNats = Math.min(overNoiseNats, overAfterNatsPerCell * comparedCells);

    return {
      firstBin,
      bins,
      excess: during - (hasCarrier ? after : 1),
      evidenceNats,
      rankNats: hasCarrier ? evidenceNats : overNoiseNats,
      hasCarrier,
    };
  }

  /** An echo's power is the area under its spectrum. With the noise density as 1, that area is in hertz. */
  #measure({ on, seconds }: Spectra, echo: Candidate): EchoFigures {
    const skirtBins = Math.ceil(Math.max(0.75 * echo.bins, 1 / seconds / BIN_HZ));
    const from = Math.max(0, echo.firstBin - skirtBins);
    const to = Math.min(on.length, echo.firstBin + echo.bins + skirtBins);

    // A pulse of finite length has a sinc² spectrum, and some of its power lies in sidelobes outside these bins.
    const capturedShare = 1 - 2 / (Math.PI ** 2 * seconds * (to - from) * BIN_HZ);
    const pulseAreasHz = this.#pulses.map((pulse) => {
      const baseline = echo.hasCarrier ? meanOver(pulse.off, from, to) : 1;
      return ((meanOver(pulse.on, from, to) - baseline) * (to - from) * BIN_HZ) / capturedShare;
    });
    const areaHz = Math.max(mean(pulseAreasHz), echo.excess * echo.bins * BIN_HZ);

    // Three pulses or fewer cannot show their own scatter, so Rayleigh fading is assumed.
    const relativeError =
      this.pulses > 3
        ? Math.sqrt(mean(pulseAreasHz.map((each) => (each / areaHz - 1) ** 2)) / (this.pulses - 1))
        : 1 / Math.sqrt(this.pulses);

    const weights = [...on.subarray(from, to)].map((power) => Math.max(0, power - 1) ** 2);
    const centroidBin = mean(weights.map((weight, i) => weight * (from + i))) / mean(weights);

    const apparentWidthHz = areaHz / echo.excess;
    const resolutionHz = 1.2 / seconds;
    return {
      snrDb: decibels((this.#channels * areaHz) / REFERENCE_BANDWIDTH_HZ),
      uncertaintyDb: (10 / Math.LN10) * relativeError,
      frequencyErrorHz: this.#offsetHzOf(centroidBin),
      widthHz: Math.sqrt(Math.max(0, apparentWidthHz ** 2 - resolutionHz ** 2)),
    };
  }

  #offsetHzOf(bin: number): number {
    return (bin - this.#halfBins) * BIN_HZ;
  }

  #meanOf(which: 'on' | 'off'): Float32Array {
    return Float32Array.from({ length: 2 * this.#halfBins + 1 }, (_, bin) =>
      mean(this.#pulses.map((pulse) => pulse[which][bin])),
    );
  }

  /** The mean of the two polarisations' spectra, if there are two. Null if either is silent. */
  #combinedSpectrumOf(samples: Float32Array, crossedSamples?: Float32Array): Float32Array | null {
    const spectrum = this.#spectrumOf(samples);
    if (!spectrum || !crossedSamples) return spectrum;
    return this.#spectrumOf(crossedSamples)?.map((power, bin) => (power + spectrum[bin]) / 2) ?? null;
  }

  /** Power relative to the noise floor, in each bin of the search range. Null for silence. */
  #spectrumOf(samples: Float32Array): Float32Array | null {
    const padded = new Float64Array(FFT_SIZE);
    padded.set(samples);
    const spectrum = Fft.of(FFT_SIZE).real(padded);
    const reachBins = this.#halfBins + NOISE_BINS;
    const powers = Float32Array.from({ length: 2 * reachBins + 1 }, (_, i) =>
      powerAt(spectrum, ECHO_TONE_HZ / BIN_HZ - reachBins + i),
    );
    const noisePowers = [...powers.subarray(0, NOISE_BINS), ...powers.subarray(-NOISE_BINS)];
    // Noise power is exponentially distributed: its median is ln 2 of its mean, and clipping at c keeps 1 − e^−c of it.
    const clipLevel = (CLIP_RATIO * quantile(noisePowers, 0.5)) / Math.LN2;
    const noiseFloor = mean(noisePowers.map((power) => Math.min(power, clipLevel))) / -Math.expm1(-CLIP_RATIO);
    return noiseFloor > 0 ? powers.slice(NOISE_BINS, -NOISE_BINS).map((power) => power / noiseFloor) : null;
  }
}
