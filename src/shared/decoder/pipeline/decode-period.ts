/** Decodes one period of one receiver. */
import { withScratch } from '../../dsp/kernels.ts';
import { type Decode, PASSBAND_HZ } from '../../modes/decode.ts';
import type { Format } from '../../modes/format.ts';
import { jt65Format } from '../../modes/jt65/format.ts';
import { isQ65, type Mode } from '../../modes/modes.ts';
import { q65Format } from '../../modes/q65/format.ts';
import { CleanPeriod } from '../clean/clean-period.ts';
import { searchedBandFor, topHzFor } from './bands.ts';
import { searchWholeBand } from './candidates.ts';
import { isLongEnough } from './earlier-periods.ts';
import type { DecodeOptions } from './options.ts';
import { PeriodPipeline } from './period-pipeline.ts';

const formatOf = (mode: Mode): Format => (isQ65(mode) ? q65Format(mode) : jt65Format(mode));

/** Runs the sync search of the whole band on a period that has not yet ended, to save that time when it has. */
export function searchEarly(samples: Float32Array, options: DecodeOptions): DecodeOptions['earlyCandidates'] {
  const format = formatOf(options.mode);
  if (!isLongEnough(format, samples)) return undefined;
  const band = searchedBandFor(format, options.band ?? PASSBAND_HZ);
  return withScratch(() => {
    const period = new CleanPeriod(format, samples, topHzFor(format, band));
    return searchWholeBand(period, band, options.depth ?? 'deep');
  });
}

/** `samples` begin with the period, at the period's sample rate. Decodes come back in order of frequency. */
export function decodePeriod(samples: Float32Array, options: DecodeOptions): Decode[] {
  const format = formatOf(options.mode);
  if (!isLongEnough(format, samples)) return [];
  return withScratch(() => {
    const pipeline = new PeriodPipeline(format, samples, options);
    if (options.decodedAlready) pipeline.subtractSignals(options.decodedAlready);
    else pipeline.decodeSignals();
    if (options.assisted) {
      pipeline.decodeCallers();
      pipeline.decodeAverages();
    }
    if (options.decodedAlready) return pipeline.decodes.filter(({ shorthand }) => !shorthand);
    pipeline.findKeyedShorthands();
    return pipeline.decodes;
  });
}
