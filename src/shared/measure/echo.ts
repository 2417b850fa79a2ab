/** Averages echoes in power, and measures them. */
import { Fft, powerAt } from '../dsp/fft.ts';
import { bestOf, clamp, decibels, mean, quantile, roundTo } from '../dsp/numbers.ts';
import { PERIOD_RATE_HZ, REFERENCE_BANDWIDTH_HZ } from '../dsp/sample-rate.ts';
import type { EchoFigures } from './records.ts';

export const ECHO_TONE_HZ = 1500;

const SIZE = 32_768;
const BIN_HZ = PERIOD_RATE_HZ / SIZE;
const SPAN_HZ = { min: 30, max: 500, overSpread: 2 };
/** The noise is taken from this much on each side of the span. */
const FLANK_BINS = 800;
const CLIP_RATIO = 6;
/** Evidence against noise. Over a test, the best of all places and widths seldom reaches 10 by chance. */
const FOUND_NATS = 15;
const CARRIER_NATS = 4;
/** An echo must also beat what follows it. With no carrier in the span, that test can be much milder. */
const CLEAR_WEIGHT = 2.5;
const SHOWN_POINTS = 160;

interface Pulse {
  /** Power over the noise in each bin: while the echo was due, and for as long after it. */
  readonly on: Float32Array;
  readonly off: Float32Array;
  readonly seconds: number;
}

/** Chernoff's bound on the chance that the mean of so many cells of noise is this high, as a logarithm. */
const natsOf = (ratio: number, cells: number): number => (ratio > 1 ? cells * (ratio - 1 - Math.log(ratio)) : 0);
const meanOver = (values: Float32Array, from: number, to: number): number =>
  values.subarray(from, to).reduce((sum, value) => sum + value, 0) / (to - from);

export class EchoAverage {
  readonly #halfBins: number;
  readonly #pulses: Pulse[] = [];
  #channels = 1;

  constructor(spreadHz: number) {
    this.#halfBins = Math.round(clamp(SPAN_HZ.overSpread * spreadHz, SPAN_HZ.min, SPAN_HZ.max) / BIN_HZ);
  }

  get pulses(): number {
    return this.#pulses.length;
  }

  /** Decibels over the noise, against hertz from where the echo is expected. */
  get spectrum(): { offsetsHz: number[]; levelsDb: number[] } {
    const on = this.#meanOf('on');
    const step = Math.ceil(on.length / SHOWN_POINTS / 1.1);
    const firsts = Array.from({ length: this.pulses && Math.floor(on.length / step) }, (_, i) => i * step);
    return {
      offsetsHz: firsts.map((first) => roundTo(this.#hzOf(first + (step - 1) / 2), 2)),
      levelsDb: firsts.map((first) => roundTo(decibels(meanOver(on, first, first + step)), 2)),
    };
  }

  /** Null unless there is an echo. A carrier, which is there afterwards too, is none. */
  get figures(): EchoFigures | null {
    if (this.pulses === 0) return null;
    const [on, off, seconds] = [
      this.#meanOf('on'),
      this.#meanOf('off'),
      mean(this.#pulses.map((pulse) => pulse.seconds)),
    ];
    const looks = this.pulses * this.#channels;
    const isClear = natsOf(Math.max(...off), looks) < FOUND_NATS;
    const judge = (
      first: number,
      bins: number,
    ): { first: number; bins: number; excess: number; nats: number; fit: number; hasCarrier: boolean } => {
      const cells = looks / (1 / Math.max(1, bins * BIN_HZ * seconds) + 1 / (2 * FLANK_BINS * BIN_HZ * seconds));
      const [during, after] = [meanOver(on, first, first + bins), meanOver(off, first, first + bins)];
      const hasCarrier = natsOf(after, cells) > CARRIER_NATS;
      const overAfter = during > after ? Math.log((during + after) ** 2 / (4 * during * after)) : 0;
      // A carrier fades as one, however many cells it is spread over.
      const nats = Math.min(
        natsOf(during, cells),
        overAfter * (hasCarrier ? Math.min(cells, this.pulses) : isClear ? CLEAR_WEIGHT * cells : cells),
      );
      return {
        first,
        bins,
        excess: during - (hasCarrier ? after : 1),
        nats,
        fit: hasCarrier ? nats : natsOf(during, cells),
        hasCarrier,
      };
    };
    const places = [];
    for (let bins = 1; bins <= this.#halfBins; bins = Math.ceil(1.4 * bins))
      for (let first = 0; first + bins <= on.length; first += Math.ceil(bins / 4)) places.push(judge(first, bins));
    const found = places.filter(({ nats }) => nats >= FOUND_NATS);
    if (found.length === 0) return null;
    const best = bestOf(found, ({ fit }) => fit);

    const skirtBins = Math.ceil(Math.max(0.75 * best.bins, 1 / seconds / BIN_HZ));
    const [from, to] = [Math.max(0, best.first - skirtBins), Math.min(on.length, best.first + best.bins + skirtBins)];
    // A pulse of finite length has sidelobes beyond any window.
    const kept = 1 - 2 / (Math.PI ** 2 * seconds * (to - from) * BIN_HZ);
    const areasHz = this.#pulses.map(
      (pulse) =>
        ((meanOver(pulse.on, from, to) - (best.hasCarrier ? meanOver(pulse.off, from, to) : 1)) *
          (to - from) *
          BIN_HZ) /
        kept,
    );
    const areaHz = Math.max(mean(areasHz), best.excess * best.bins * BIN_HZ);
    const scatter =
      this.pulses > 3
        ? Math.sqrt(mean(areasHz.map((each) => (each / areaHz - 1) ** 2)) / (this.pulses - 1))
        : 1 / Math.sqrt(this.pulses);
    const weights = [...on.subarray(from, to)].map((power) => Math.max(0, power - 1) ** 2);
    const middle = mean(weights.map((weight, i) => weight * (from + i))) / mean(weights);
    return {
      snrDb: decibels((this.#channels * areaHz) / REFERENCE_BANDWIDTH_HZ),
      uncertaintyDb: (10 / Math.LN10) * scatter,
      frequencyErrorHz: this.#hzOf(middle),
      widthHz: Math.sqrt(Math.max(0, (areaHz / best.excess) ** 2 - (1.2 / seconds) ** 2)),
    };
  }

  /**
   * The two are equally long, and under 2.7 s. Returns false if either is silent. `crossed` holds the same two from the
   * other polarisation, for every pulse or for none: Faraday rotation shares the echo between the antennas.
   */
  add(during: Float32Array, after: Float32Array, crossed?: readonly [Float32Array, Float32Array]): boolean {
    const [on, off] = [during, after].map((samples, i) => {
      const own = this.#spectrumOf(samples);
      if (!crossed || !own) return own;
      return this.#spectrumOf(crossed[i])?.map((power, bin) => (power + own[bin]) / 2);
    });
    this.#channels = crossed ? 2 : 1;
    return !!on && !!off && this.#pulses.push({ on, off, seconds: during.length / PERIOD_RATE_HZ }) > 0;
  }

  #hzOf(bin: number): number {
    return (bin - this.#halfBins) * BIN_HZ;
  }

  #meanOf(which: 'on' | 'off'): Float32Array {
    return Float32Array.from({ length: 2 * this.#halfBins + 1 }, (_, bin) =>
      mean(this.#pulses.map((pulse) => pulse[which][bin])),
    );
  }

  #spectrumOf(samples: Float32Array): Float32Array | null {
    const padded = new Float64Array(SIZE);
    padded.set(samples);
    const spectrum = Fft.of(SIZE).real(padded);
    const reach = this.#halfBins + FLANK_BINS;
    const powers = Float32Array.from({ length: 2 * reach + 1 }, (_, i) =>
      powerAt(spectrum, ECHO_TONE_HZ / BIN_HZ - reach + i),
    );
    const flanks = [...powers.subarray(0, FLANK_BINS), ...powers.subarray(-FLANK_BINS)];
    const ceiling = (CLIP_RATIO * quantile(flanks, 0.5)) / Math.LN2;
    const noise = mean(flanks.map((power) => Math.min(power, ceiling))) / -Math.expm1(-CLIP_RATIO);
    return noise > 0 ? powers.slice(FLANK_BINS, -FLANK_BINS).map((power) => power / noise) : null;
  }
}
