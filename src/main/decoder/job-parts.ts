/** Divides the decode of one period into jobs, and joins their results. */
import { type AudioBand, type Decode, isSameSignal, isWithin } from '../../shared/modes/decode.ts';
import type { DecodeJob } from '../device/decoder.ts';

/** The same job, with only the last `count` of its earlier periods. */
export function withLatestPeriods(job: DecodeJob, count: number): DecodeJob {
  const { earlier = [], earlierDetails, crossed } = job;
  const first = earlier.length - count;
  return {
    ...job,
    earlier: earlier.slice(first),
    earlierDetails: earlierDetails?.slice(first),
    crossed: crossed && { ...crossed, earlier: crossed.earlier.slice(first) },
  };
}

export function withoutCallers(job: DecodeJob): DecodeJob {
  return { ...job, stations: job.stations && { ...job.stations, callers: [] } };
}

/** The partner's band alone. A copy there ends the partner's average, since its next message may differ. */
export function partnerJobOf(job: DecodeJob, band: AudioBand): DecodeJob {
  const { earlier = [], earlierDetails = [] } = job;
  const lastCopied = earlierDetails.findLastIndex(({ decodes = [] }) =>
    decodes.some((decode) => isWithin(band, decode) && !decode.doubtful),
  );
  const sinceCopied = withLatestPeriods(withoutCallers(job), earlier.length - 1 - lastCopied);
  return { ...sinceCopied, band, earlyCandidates: undefined };
}

/** In order of frequency. A signal that is in both is taken from `first`, which may have been shown already. */
export function merged(first: readonly Decode[], second: readonly Decode[]): Decode[] {
  const isNew = (decode: Decode): boolean => !first.some((other) => isSameSignal(other, decode));
  return [...first, ...second.filter(isNew)].sort((a, b) => a.frequencyHz - b.frequencyHz);
}
