/** Cuts the part of the band that a job needs out of each of its periods. */
import type { Layout } from '../amateur/polarisation.ts';
import type { Candidate } from '../decoder/index.ts';
import { bandAround, PASSBAND_HZ } from '../modes/decode.ts';
import { bandwidthHzOf, type Format } from '../modes/format.ts';
import { formatOf } from '../modes/formats.ts';
import type { Mode } from '../modes/modes.ts';
import { PROTOCOLS } from '../modes/protocol.ts';
import type { BandDecode } from './band-decode.ts';
import { BIN_HZ, PACKET, searchedBandOf } from './filter-bank.ts';
import type { JobPlan } from './job-plan.ts';
import { type BandJob, type JobPeriod, referenceSecondsOf } from './job.ts';
import { cutOut, type Recording } from './synthesis.ts';

export interface CutPeriod {
  readonly recording: Recording;
  readonly secondsAgo: number;
  readonly decodes: readonly BandDecode[];
}

/** What all the jobs of one period share. */
export interface JobContext {
  readonly mode: Mode;
  readonly startUtcMs: number;
  readonly recording: Recording;
  readonly driftHzPerSecond: number;
  readonly crossed: { readonly layout: Layout; readonly phaseDeg: number };
}

/** Room beside the lowest and highest tones, for drift and for the estimate of the noise. Time grows with it. */
const MARGIN_HZ = 40;
/** The resampler is flat up to this share of the audio's rate. */
const FLAT_SHARE = 0.42;
/** The decoder's passband has room for no more than this below a job's band. */
const MAX_UNDERLAP_HZ = 900;
/** The decoder follows a signal this far through the periods that it averages, and that must stay above 0 Hz. */
const TRACK_SLOT_RATES = 50;

/** Where a plan's frequency lies in the audio, and the fewest samples a slot that hold all that it needs. */
function audioLayoutOf(format: Format, plan: JobPlan<CutPeriod>): { audioHz: number; slotSamples: number } {
  const bandwidthHz = bandwidthHzOf(format);
  const overlapHz = plan.method === 'search' ? bandwidthHz : 0;
  const trackHz = plan.earlier.length > 0 ? TRACK_SLOT_RATES / format.slotSeconds : 0;
  const audioHz = Math.max(PASSBAND_HZ.lowHz, trackHz) + Math.min(MAX_UNDERLAP_HZ, overlapHz) + plan.reachHz;
  const topHz = audioHz + plan.reachHz + overlapHz + bandwidthHz + MARGIN_HZ;
  return { audioHz, slotSamples: 2 ** Math.ceil(Math.log2((topHz / FLAT_SHARE) * format.slotSeconds)) };
}

function cutPeriod(context: JobContext, period: CutPeriod, presentZeroHz: number, nyquistHz: number): JobPeriod {
  const { recording, secondsAgo } = period;
  const { bank } = recording;
  const { periodMs } = PROTOCOLS[context.mode];
  const zeroHz = presentZeroHz - context.driftHzPerSecond * secondsAgo;
  const sweepHz = (Math.abs(context.driftHzPerSecond) * periodMs) / 2000;
  const packetHz = PACKET.bins * BIN_HZ;
  const firstBin = bank.size / 2 + PACKET.bins * Math.round((zeroHz - sweepHz) / packetHz);
  const bins = PACKET.bins * Math.ceil((nyquistHz + 2 * sweepHz) / packetHz);
  return {
    periodsAgo: Math.round((1000 * secondsAgo) / periodMs),
    cuts: Array.from({ length: bank.polarisationCount }, (_, i) => cutOut(recording, i, firstBin, bins)),
    zeroHz,
    decodes: period.decodes
      .filter(({ frequencyHz }) => frequencyHz > zeroHz && frequencyHz < zeroHz + nyquistHz)
      .map((decode) => ({
        ...decode,
        frequencyHz: decode.frequencyHz - zeroHz,
        driftHzPerMinute: decode.driftHzPerMinute - 60 * context.driftHzPerSecond,
      })),
  };
}

/** A plan that has seen nothing is the partner's. */
export function cutJob(context: JobContext, plan: JobPlan<CutPeriod>): BandJob {
  const { mode, startUtcMs, recording, driftHzPerSecond } = context;
  const { bank } = recording;
  const format = formatOf(mode);
  const isForPartner = plan.seen.length === 0;
  const { audioHz, slotSamples } = audioLayoutOf(format, plan);
  const zeroHz = plan.frequencyHz - audioHz;
  const inAudio = <C extends Candidate>(candidate: C): C => {
    const middleSeconds = candidate.startSeconds + (format.slotCount * format.slotSeconds) / 2;
    return {
      ...candidate,
      frequencyHz: candidate.frequencyHz - zeroHz - driftHzPerSecond * (middleSeconds - referenceSecondsOf(format)),
      driftHzPerSecond: candidate.driftHzPerSecond - driftHzPerSecond,
    };
  };
  const signals = plan.seen
    .map(inAudio)
    .flatMap(({ frequencyHz, windowBins, stokes }) => (stokes ? { frequencyHz, windowBins, stokes } : []));
  const present = { recording, secondsAgo: 0, decodes: [] };
  const nyquistHz = slotSamples / format.slotSeconds / 2;
  const { lowHz, highHz } = searchedBandOf(bank);
  return {
    mode,
    startUtcMs,
    rfHz: bank.centreHz + plan.frequencyHz,
    isForPartner,
    centreHz: bank.centreHz,
    searchedHz: isForPartner ? 0 : highHz - lowHz,
    slotSamples,
    driftHzPerSecond,
    periods: [present, ...plan.earlier].map((period) => cutPeriod(context, period, zeroHz, nyquistHz)),
    method: plan.method,
    isSecondLook: false,
    band: bandAround(audioHz, plan.reachHz),
    candidates: plan.candidates.map(inAudio),
    crossed:
      bank.polarisationCount > 1 ? { ...context.crossed, signals: isForPartner ? undefined : signals } : undefined,
  };
}
