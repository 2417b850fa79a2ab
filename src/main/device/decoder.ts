/** The decoder, as the engine is given it. */
import type { DecodeOptions } from '../../shared/decoder/index.ts';
import type { Decode } from '../../shared/modes/decode.ts';

export interface DecodeJob extends Omit<DecodeOptions, 'shouldStop'> {
  /** From the start of a period, at the period's sample rate. */
  readonly samples: Float32Array;
  /** After this long the decoder returns what it has. */
  readonly budgetMs: number;
}

export interface Decoder {
  /**
   * `onPartnerDone` may be called once, early: with the decodes of the `priority` band, or if there is no partner,
   * with those that needed no average. They are in the result too.
   */
  decode(job: DecodeJob, onPartnerDone?: (decodes: readonly Decode[]) => void): Promise<Decode[]>;
  /** Searches a period that is still arriving for pilots. The result goes in the `earlyCandidates` of that period's job. */
  searchEarly?(job: DecodeJob): Promise<DecodeJob['earlyCandidates']>;
}
