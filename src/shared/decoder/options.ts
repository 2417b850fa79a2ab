/** What the decoder is told about a period. */
import type { Layout } from '../amateur/polarisation.ts';
import type { AudioBand, Depth, Stations } from '../modes/decode.ts';
import type { Mode } from '../modes/modes.ts';
import type { Candidate } from './pilot-search.ts';

export interface DecodeOptions {
  readonly mode: Mode;
  /** For resolving hashed calls, and with `assisted`, for guessing at messages. */
  readonly stations?: Stations;
  /** Allows prior knowledge, deep search and averaging. */
  readonly assisted?: boolean;
  /** Earlier periods from the same station, for averaging. */
  readonly earlier?: readonly Float32Array[];
  /** The second receiver, for `decodeChannels`. */
  readonly crossed?: {
    readonly samples: Float32Array;
    /** Beside each of `earlier`. */
    readonly earlier: readonly (Float32Array | null)[];
    readonly layout: Layout;
    readonly phaseDeg: number;
  };
  /** The default is deep. */
  readonly depth?: Depth;
  /** The Doppler spread that is expected. */
  readonly spreadHz?: number;
  /** Report only signals whose lowest tone lies here. The default is the whole passband. */
  readonly band?: AudioBand;
  /** Try this band first. */
  readonly priority?: AudioBand;
  /** Another thread has the partner's band, so no more is tried there than elsewhere. */
  readonly isPartnerLeftOut?: boolean;
  /** What `scoutPeriod` found earlier in this period, which spares the first search of the whole band. */
  readonly sightings?: readonly Candidate[];
  /** Polled during the work. Once it is true, the decoder returns what it has. */
  readonly shouldStop?: () => boolean;
}
