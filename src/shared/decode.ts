/** What every decoder takes and gives. */
import type { Mode } from './modes.ts';

export interface AudioBand {
  readonly lowHz: number;
  readonly highHz: number;
}

export interface DecodeOptions {
  readonly mode: Mode;
  /** Report only signals whose lowest tone lies here. The default is the whole passband. */
  readonly band?: AudioBand;
  /** Try this band first. */
  readonly priority?: AudioBand;
  /** Polled during the work. Once it is true, the decoder returns what it has. */
  readonly shouldStop?: () => boolean;
}

export interface Decode {
  readonly message: string;
  /** In a 2500 Hz reference bandwidth. */
  readonly snrDb: number;
  /** Arrival after the nominal start. The Moon's delay is not removed. */
  readonly dtSeconds: number;
  /** Audio frequency of the lowest tone, in the middle of the transmission. */
  readonly frequencyHz: number;
  readonly driftHzPerMinute: number;
  /** A two-tone RO, RRR or 73, which names no station. */
  readonly shorthand: boolean;
  /** What the decoder assumed. Null for an unaided decode. */
  readonly assist: string | null;
}

export function bandAround(frequencyHz: number, toleranceHz: number): AudioBand {
  return { lowHz: frequencyHz - toleranceHz, highHz: frequencyHz + toleranceHz };
}
