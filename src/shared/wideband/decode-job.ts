/**
 * Runs one job through the decoder, on whichever thread it has been sent to. A job has a quick first look, which copies
 * most signals, and may leave a slow second one for those that are unsteady or lie under a loud signal.
 */
import { decodeChannels, type DecodeOptions } from '../decoder/index.ts';
import { roundTo } from '../dsp/numbers.ts';
import type { Decode, Stations } from '../modes/decode.ts';
import { formatOf } from '../modes/formats.ts';
import { isQ65 } from '../modes/modes.ts';
import { type BandDecode, mergedBandDecodes } from './band-decode.ts';
import { PILOT_BAND_SHARE } from './candidates.ts';
import { audioOf } from './job-audio.ts';
import { type BandJob, type JobCandidate, REFERENCE_DT_SECONDS } from './job.ts';

/**
 * What is the same for all jobs. The partner's call is assumed only in the partner's job, and `stations.known` gives
 * deep search in every job. Callers are not listened for.
 */
export type BandKnowledge = Pick<
  DecodeOptions,
  'stations' | 'assisted' | 'withoutPriorKnowledge' | 'moon' | 'depth' | 'spreadHz'
>;

export interface Look {
  readonly decodes: BandDecode[];
  /** Null if nothing is left to try. */
  readonly secondLook: BandJob | null;
}

// More trials copy a few more signals, and spend much longer on interference (bench/wideband.ts).
/** The share of the usual trials that a candidate gets. Belief propagation guides Q65's search, which needs few. */
const TRIAL_SHARES = { Q65: 0.1, JT65: 0.5 };
/** The share of those for a search after the candidates have failed, and for pilots that promise little. */
const UNLIKELY_SHARE = 0.25;
/** A signal that needs all the trials has more evidence than this for each pilot. Only JT65's candidates can have less. */
const FAINT_NATS_PER_PILOT = 0.44;

const isFaint = ({ evidence, layout }: JobCandidate): boolean =>
  evidence < FAINT_NATS_PER_PILOT * layout.pilotSlots.length;

/** Away from the partner's frequency, its call only resolves hashes. */
function withoutPartner(stations: Stations): Stations {
  const heard = stations.dxCall ? [stations.dxCall, ...stations.heard] : stations.heard;
  return { ...stations, dxCall: '', dxGrid: '', heard, callers: [] };
}

/** One way of decoding a job. */
interface Attempt {
  readonly options: Partial<DecodeOptions>;
  /** It is made only if one of these has yet to give a sure message. The default is to make it anyway. */
  readonly forCandidates?: readonly JobCandidate[];
}

function attemptsFor(job: BandJob, { stations, assisted }: BandKnowledge): Attempt[] {
  const { slotSamples, searchedHz, method, candidates, band } = job;
  if (job.isForPartner) {
    const channel = { slotSamples, searchedHz, isOnePass: false };
    return [{ options: { channel, priority: band, stations: stations && { ...stations, callers: [] } } }];
  }

  const others = stations && withoutPartner(stations);
  const channel = { slotSamples, searchedHz: PILOT_BAND_SHARE * searchedHz, isOnePass: false };
  const trialFactor = TRIAL_SHARES[isQ65(job.mode) ? 'Q65' : 'JT65'];
  const search = { stations: others, isPartnerDecodedElsewhere: true, channel, trialFactor };
  const unlikelyFactor = trialFactor * UNLIKELY_SHARE;
  if (job.isSecondLook) return [{ options: method === 'search' ? search : { ...search, trialFactor: unlikelyFactor } }];

  const onePass = { ...search, channel: { ...channel, isOnePass: true }, earlyCandidates: candidates };
  if (method === 'search') {
    // A loud signal needs neither trials nor assistance.
    return [{ options: { ...onePass, trialFactor: unlikelyFactor, assisted: false }, forCandidates: candidates }];
  }
  const isUnlikely = job.periods.length === 1 && candidates.every(isFaint);
  // A listed message has only its likelihood to show for it, so that must beat the noise of the whole band.
  const deepSearch = {
    ...onePass,
    channel: { ...onePass.channel, searchedHz },
    isPartnerDecodedElsewhere: false,
    priority: band,
    trialFactor: 0,
    earlier: [],
  };
  return [
    { options: { ...onePass, trialFactor: isUnlikely ? unlikelyFactor : trialFactor } },
    { options: deepSearch, forCandidates: assisted && stations?.known?.length ? candidates : [] },
  ];
}

const isCopied = ({ frequencyHz, reachHz }: JobCandidate, decodes: readonly Decode[]): boolean =>
  decodes.some((decode) => !decode.doubtful && Math.abs(decode.frequencyHz - frequencyHz) < reachHz);

function secondLookAfter(job: BandJob, decodes: readonly Decode[]): BandJob | null {
  if (job.isForPartner || job.isSecondLook) return null;
  const candidates = job.candidates.filter((each) => each.isSure && !isCopied(each, decodes));
  return job.method === 'search' || candidates.length > 0 ? { ...job, isSecondLook: true, candidates } : null;
}

function inBand(job: BandJob, decode: Decode): BandDecode {
  const { mode, startUtcMs, centreHz, driftHzPerSecond, periods } = job;
  const hz = periods[0].zeroHz + decode.frequencyHz + driftHzPerSecond * (decode.dtSeconds - REFERENCE_DT_SECONDS);
  return {
    ...decode,
    frequencyHz: roundTo(hz, 1),
    driftHzPerMinute: roundTo(decode.driftHzPerMinute + 60 * driftHzPerSecond, 1),
    mode,
    rfHz: roundTo(centreHz + hz, 1),
    startUtcMs,
  };
}

/** `shouldStop` is polled during the work. Once it is true, the job gives what it has. */
export function lookAt(job: BandJob, knowledge: BandKnowledge, shouldStop?: () => boolean): Look {
  const { mode, band, crossed } = job;
  const format = formatOf(mode);
  const [present, ...latestFirst] = knowledge.assisted ? job.periods : job.periods.slice(0, 1);
  const earlier = latestFirst.reverse();
  const [samples, crossSamples] = audioOf(job, format, present);
  const earlierAudio = earlier.map((period) => audioOf(job, format, period));
  const options: DecodeOptions = {
    ...knowledge,
    mode,
    band,
    earlier: earlierAudio.map(([first]) => first),
    earlierDetails: earlier.map(({ periodsAgo, decodes }) => ({ periodsAgo, decodes })),
    crossed: crossed && { ...crossed, samples: crossSamples, earlier: earlierAudio.map(([, second]) => second) },
    shouldStop,
  };
  const decodes: Decode[] = [];
  for (const attempt of attemptsFor(job, knowledge)) {
    if (attempt.forCandidates?.every((candidate) => isCopied(candidate, decodes))) continue;
    decodes.push(...decodeChannels(samples, { ...options, ...attempt.options }));
    if (shouldStop?.()) break;
  }
  // Q65's shorthands are single tones at set audio frequencies, which mean nothing without the sender's dial.
  const meaningful = decodes.filter(({ shorthand }) => !(shorthand && isQ65(mode)));
  return {
    decodes: mergedBandDecodes(meaningful.map((decode) => inBand(job, decode))),
    secondLook: secondLookAfter(job, decodes),
  };
}

/** Both looks at once, for when nothing else is waiting. */
export function decodeBandJob(job: BandJob, knowledge: BandKnowledge): BandDecode[] {
  const { decodes, secondLook } = lookAt(job, knowledge);
  return secondLook ? mergedBandDecodes([...lookAt(secondLook, knowledge).decodes, ...decodes]) : decodes;
}
