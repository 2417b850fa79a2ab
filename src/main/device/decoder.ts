import type { DecodeOptions } from '../../shared/decoder/options.ts';
import type { Decode } from '../../shared/modes/decode.ts';

export interface DecodeJob extends Omit<DecodeOptions, 'shouldStop'> {
  /** From the start of a period, at the period's sample rate. */
  readonly samples: Float32Array;
  /** After this long the decoder returns what it has. */
  readonly budgetMs: number;
}

export interface Decoder {
  /** `onFirst` may be given some of the same decodes early: those on the partner's frequency. */
  decode(job: DecodeJob, onFirst?: (decodes: readonly Decode[]) => void): Promise<Decode[]>;
  /** Searches most of a period that is still arriving, for the `sightings` of its job. */
  scout?(job: DecodeJob): Promise<DecodeOptions['sightings']>;
}
