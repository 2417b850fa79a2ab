/**
 * The echo's complex amplitude from slot to slot, in units of the noise. It is modelled as a Gaussian process with the
 * Matérn 3/2 covariance, which is smooth as a libration spectrum is narrow, and has a Kalman filter of two states
 * (Särkkä and Solin, Applied Stochastic Differential Equations, ch. 12).
 */

export interface Fading {
  /** Energy of a slot over the noise density. */
  readonly slotSnr: number;
  /**
   * How fast the amplitude decorrelates, per slot: k slots apart, its correlation is (1 + rate·k)·exp(−rate·k).
   * It is about four times the line's half-power width in slot rates.
   */
  readonly rate: number;
  /** The times at which the phase jumps, in slots from the start and in order. The filter starts afresh at each. */
  readonly phaseJumps?: readonly number[];
}

/** What each slot says of the amplitude: a precision, and that times a value. A pilot has 1 and its own sample. */
export interface Observations {
  readonly precision: number[];
  readonly re: number[];
  readonly im: number[];
}

/** The mean and variance of the amplitude in each slot. */
export interface Channel {
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly variance: Float64Array;
}

export const RATE_OVER_WIDTH = 4;
/**
 * A slot's state in information form: three entries of the precision matrix, then that times the complex value and
 * slope.
 */
const STATE_LENGTH = 7;
const NO_JUMPS: readonly number[] = [];

export function noObservations(slotCount: number): Observations {
  // Negative zero makes these arrays of doubles from the start, which the filter's loop runs faster on.
  const zeros = new Array<number>(slotCount).fill(-0);
  return { precision: zeros, re: zeros.slice(), im: zeros.slice() };
}

/** Runs the Kalman filter one way, and returns the evidence. Its prediction for each slot is added to `states`. */
function filter(
  { slotSnr, rate, phaseJumps = NO_JUMPS }: Fading,
  observed: Observations,
  direction: 1 | -1,
  states: Float64Array | null,
): number {
  const decay = Math.exp(-rate);
  // The transition matrix is [a, b; −b, d], and p11, p12 and p22 are the covariance of the value and its slope.
  const a = decay * (1 + rate);
  const b = decay * rate;
  const d = decay * (1 - rate);
  const count = observed.precision.length;
  let valueRe = 0;
  let valueIm = 0;
  let slopeRe = 0;
  let slopeIm = 0;
  let p11 = slotSnr;
  let p12 = 0;
  let p22 = slotSnr;
  let evidence = 0;
  let shrinkage = 1;
  let jump = direction > 0 ? 0 : phaseJumps.length - 1;
  for (let step = 0, slot = direction > 0 ? 0 : count - 1; step < count; step++, slot += direction) {
    // A slot with a jump in it goes with the side that holds its middle.
    while (jump >= 0 && jump < phaseJumps.length && phaseJumps[jump] < slot + 0.5 === direction > 0) {
      valueRe = valueIm = slopeRe = slopeIm = p12 = 0;
      p11 = p22 = slotSnr;
      jump += direction;
    }
    if (states) {
      const determinant = p11 * p22 - p12 * p12;
      const at = STATE_LENGTH * slot;
      states[at] += p22 / determinant;
      states[at + 1] -= (direction * p12) / determinant;
      states[at + 2] += p11 / determinant;
      states[at + 3] += (p22 * valueRe - p12 * slopeRe) / determinant;
      states[at + 4] += (p22 * valueIm - p12 * slopeIm) / determinant;
      states[at + 5] += (direction * (p11 * slopeRe - p12 * valueRe)) / determinant;
      states[at + 6] += (direction * (p11 * slopeIm - p12 * valueIm)) / determinant;
    }
    const precision = observed.precision[slot];
    if (precision > 0) {
      const share = 1 / (1 + precision * p11);
      const errorRe = observed.re[slot] - precision * valueRe;
      const errorIm = observed.im[slot] - precision * valueIm;
      evidence +=
        share *
        (p11 * (observed.re[slot] ** 2 + observed.im[slot] ** 2) +
          valueRe * (observed.re[slot] + errorRe) +
          valueIm * (observed.im[slot] + errorIm));
      shrinkage *= share;
      valueRe += p11 * share * errorRe;
      valueIm += p11 * share * errorIm;
      slopeRe += p12 * share * errorRe;
      slopeIm += p12 * share * errorIm;
      p22 -= precision * share * p12 * p12;
      p12 *= share;
      p11 *= share;
    }
    const nextRe = a * valueRe + b * slopeRe;
    const nextIm = a * valueIm + b * slopeIm;
    slopeRe = d * slopeRe - b * valueRe;
    slopeIm = d * slopeIm - b * valueIm;
    valueRe = nextRe;
    valueIm = nextIm;
    const gap11 = p11 - slotSnr;
    const gap22 = p22 - slotSnr;
    p11 = slotSnr + a * a * gap11 + 2 * a * b * p12 + b * b * gap22;
    p22 = slotSnr + b * b * gap11 - 2 * b * d * p12 + d * d * gap22;
    p12 = -a * b * gap11 + (a * d - b * b) * p12 + b * d * gap22;
  }
  return evidence + Math.log(shrinkage);
}

/** The logarithm of how much likelier some pilots are with this echo in them than with none. */
export function evidenceOf(fading: Fading, pilots: Observations): number {
  return filter(fading, pilots, 1, null);
}

/** What one slot's observation adds to the evidence of the others. */
export function evidenceInSlot(channel: Channel, { precision, re, im }: Observations, slot: number): number {
  const meanRe = channel.re[slot];
  const meanIm = channel.im[slot];
  const variance = channel.variance[slot];
  const match =
    variance * (re[slot] ** 2 + im[slot] ** 2) +
    2 * (re[slot] * meanRe + im[slot] * meanIm) -
    precision[slot] * (meanRe ** 2 + meanIm ** 2);
  return match / (1 + precision[slot] * variance) - Math.log1p(precision[slot] * variance);
}

/**
 * The amplitude in each slot, as all of the other slots give it: a two-filter smoother that leaves the slot itself out.
 */
export function predictChannel(fading: Fading, observed: Observations): Channel {
  const count = observed.precision.length;
  const states = new Float64Array(STATE_LENGTH * count);
  filter(fading, observed, 1, states);
  filter(fading, observed, -1, states);
  const channel = { re: new Float64Array(count), im: new Float64Array(count), variance: new Float64Array(count) };
  for (let slot = 0, at = 0; slot < count; slot++, at += STATE_LENGTH) {
    // Both filters began from the prior, which must count only once.
    const j11 = states[at] - 1 / fading.slotSnr;
    const j22 = states[at + 2] - 1 / fading.slotSnr;
    const determinant = j11 * j22 - states[at + 1] ** 2;
    channel.re[slot] = (j22 * states[at + 3] - states[at + 1] * states[at + 5]) / determinant;
    channel.im[slot] = (j22 * states[at + 4] - states[at + 1] * states[at + 6]) / determinant;
    channel.variance[slot] = j22 / determinant;
  }
  return channel;
}
