import type { Decode, DecodeOptions } from '../../shared/decode.ts';

export interface DecodeJob extends Omit<DecodeOptions, 'shouldStop'> {
  /** From the start of a period, at the period's sample rate. */
  readonly samples: Float32Array;
  /** After this long the decoder returns what it has. */
  readonly budgetMs: number;
}

export interface Decoder {
  decode(job: DecodeJob): Promise<Decode[]>;
}
