/** Decodes one period, and failing a copy of the partner, the average of it and earlier ones. */
import { isCallsign } from '../amateur/callsign.ts';
import { withScratch } from '../dsp/kernels.ts';
import { PERIOD_RATE_HZ } from '../dsp/sample-rate.ts';
import { binOf, type Spectrogram } from '../dsp/spectrogram.ts';
import {
  type AudioBand,
  type Decode,
  describeSignal,
  isWithin,
  PASSBAND_HZ,
  SPREAD_OVER_HALF_POWER_WIDTH,
} from '../modes/decode.ts';
import { bandwidthHzOf, type Format, type FoundTones, tonesOf } from '../modes/format.ts';
import { jt65Format } from '../modes/jt65/format.ts';
import { isQ65 } from '../modes/modes.ts';
import { q65Format } from '../modes/q65/format.ts';
import type { Terms } from './acceptance.ts';
import { readAverage } from './averaging.ts';
import { areaOf, findCandidates, findSightings, searchedNatsOf } from './candidates.ts';
import type { DecodeOptions } from './options.ts';
import { readInPasses } from './passes.ts';
import { Recording } from './period.ts';
import type { Candidate } from './pilot-search.ts';
import { knowledgeOf } from './prior-knowledge.ts';
import { readCandidate, type Transmission } from './read-candidate.ts';
import { Signal } from './readings.ts';
import { isRemainsOf } from './remains.ts';
import { findRepeats } from './repeats.ts';

const EFFORTS = {
  deep: { trials: 2400, timings: 16, maxFailures: 10 },
  fast: { trials: 60, timings: 3, maxFailures: 6 },
};
/** Most of what seems to drift further than this in a transmission is a piece of something else. */
const USUAL_DRIFT_SLOT_RATES = 3.5;
/** A candidate this far below the best of the noise can only be copied from a list. */
const FAINT_NATS = 6;
const GUARD_HZ = 30;
const NO_STATIONS = { myCall: '', dxCall: '', dxGrid: '', heard: [] };

interface Plan {
  readonly format: Format;
  readonly searched: AudioBand;
  readonly topHzOf: (band: AudioBand) => number;
  readonly isLongEnough: (samples: Float32Array) => boolean;
}

function planOf({ mode, band = PASSBAND_HZ }: DecodeOptions): Plan {
  const format = isQ65(mode) ? q65Format(mode) : jt65Format(mode);
  const bandwidthHz = bandwidthHzOf(format);
  return {
    format,
    // A signal outside the band still has to be read and subtracted if its tones reach into it.
    searched: {
      lowHz: Math.max(PASSBAND_HZ.lowHz - GUARD_HZ, band.lowHz - bandwidthHz),
      highHz: Math.min(PASSBAND_HZ.highHz + GUARD_HZ, band.highHz + bandwidthHz),
    },
    topHzOf: ({ highHz }) => highHz + bandwidthHz + 10 * GUARD_HZ,
    isLongEnough: ({ length }) => length >= format.shortestSeconds * PERIOD_RATE_HZ,
  };
}

/** Searches for pilots in a period that has not yet ended. */
export function scoutPeriod(samples: Float32Array, options: DecodeOptions): DecodeOptions['sightings'] {
  const { format, searched, topHzOf, isLongEnough } = planOf(options);
  if (!isLongEnough(samples)) return undefined;
  return withScratch(() =>
    findSightings(new Recording(format, samples, topHzOf(searched)), searched, options.depth ?? 'deep'),
  );
}

/** `samples` begin with the period, at the period's sample rate. Decodes come back in order of frequency. */
export function decodePeriod(samples: Float32Array, options: DecodeOptions): Decode[] {
  return withScratch(() => decode(samples, options));
}

function decode(samples: Float32Array, options: DecodeOptions): Decode[] {
  const {
    band = PASSBAND_HZ,
    priority,
    stations = NO_STATIONS,
    assisted = false,
    depth = 'deep',
    spreadHz,
    shouldStop = () => false,
  } = options;
  const { format, searched, topHzOf, isLongEnough } = planOf(options);
  const { slotSeconds, code } = format;

  if (!isLongEnough(samples)) return [];

  const shorthands: FoundTones[] = [];
  const recording = new Recording(format, samples, topHzOf(searched), (whole) =>
    shorthands.push(...(format.findSteadyTones?.(whole) ?? [])),
  );
  const knowledge = knowledgeOf(code, assisted ? stations : null);
  const partnerBand = options.isPartnerLeftOut ? null : (priority ?? band);
  const expectedWidthBins = spreadHz && (spreadHz * slotSeconds) / SPREAD_OVER_HALF_POWER_WIDTH;
  const copies: (Transmission & { periods: number })[] = [];
  const isCopied = (within: AudioBand): boolean => copies.some(({ path }) => isWithin(within, path));
  const hasPartner = (): boolean =>
    stations.dxCall !== '' &&
    copies.some(
      ({ payload, layout, doubtful }) =>
        !doubtful && code.read(payload, layout.ooo, stations)!.includes(stations.dxCall),
    );
  const outlook = {
    depth,
    band: searched,
    partnerBand,
    expectedWidthBins,
    list: knowledge.lists.find(({ assist }) => assist !== 'deep search'),
    hasPartner,
  };

  const termsFor = (candidate: Candidate, effort = 1): Terms => {
    // What is left of a signal already copied would fit many a guess.
    const isLeftOver = copies.some(
      ({ path, widthBins }) =>
        Math.abs(path.frequencyHz - candidate.frequencyHz) * slotSeconds < 3 * widthBins + 2 &&
        Math.abs(path.startSeconds - candidate.startSeconds) < slotSeconds,
    );
    const isNear = !!partnerBand && isWithin(partnerBand, candidate);
    return {
      ...{ knowledge, shouldStop, layout: candidate.layout, timings: EFFORTS[depth].timings },
      trials:
        effort *
        EFFORTS[depth].trials *
        (Math.abs(candidate.driftHzPerSecond) * format.slotCount * slotSeconds ** 2 > USUAL_DRIFT_SLOT_RATES ? 0.1 : 1),
      allowed: isLeftOver ? 'nothing' : isNear ? 'partner' : 'anyone',
      searchedNats: searchedNatsOf(format, isNear ? partnerBand : searched, candidate.window),
    };
  };
  const take = (copy: Transmission, view: Spectrogram, periods: number): 'new' | 'known' => {
    const { path, layout, codeword, widthBins, payload } = copy;
    recording.subtract(path, tonesOf(format, layout, codeword), widthBins);
    if (
      copies.some(
        (other) =>
          Math.abs(other.path.frequencyHz - path.frequencyHz) < bandwidthHzOf(format) &&
          (other.payload === payload || isRemainsOf(format, copy, other)),
      )
    )
      return 'known';
    const bin = binOf(view, path.frequencyHz);
    copies.push({ ...copy, periods, slotSnr: (copy.slotSnr * view.noise[bin]) / recording.spectrogram.noise[bin] });
    return 'new';
  };

  readInPasses({
    ...{ recording, priority, shouldStop, band: searched, maxFailures: EFFORTS[depth].maxFailures },
    search: (view, isWorthReading) =>
      findCandidates(
        recording,
        view,
        outlook,
        isWorthReading,
        view === recording.spectrogram && copies.length === 0 ? options.sightings : undefined,
      ),
    read(view, candidate, effort) {
      const terms = termsFor(candidate, effort);
      const isListed = terms.allowed === 'partner' && !hasPartner() && knowledge.lists.length > 0;
      if (!isListed && (effort === 0 || candidate.evidence < terms.searchedNats - FAINT_NATS)) return 'faint';
      const outcome = withScratch(() =>
        readCandidate(new Signal(recording, view, candidate, expectedWidthBins), terms),
      );
      return typeof outcome === 'string' ? outcome : take(outcome, view, 1);
    },
  });

  const earlier = assisted && !(priority && isCopied(priority)) ? (options.earlier ?? []).filter(isLongEnough) : [];
  if (earlier.length > 0) {
    const recordings = [
      recording,
      ...earlier.map((audio) => new Recording(format, audio, topHzOf(partnerBand ?? band))),
    ];
    for (const [rank, candidates] of findRepeats(recordings, outlook).entries()) {
      if ((rank > 0 && shouldStop()) || (priority && isCopied(priority))) break;
      const signals = (): Signal[] =>
        recordings.map((each, i) => new Signal(each, each.spectrogram, candidates[i], expectedWidthBins));
      const copy = withScratch(() => readAverage(signals(), termsFor(candidates[0], 1 / (1 + rank) ** 2)));
      if (copy) take(copy, recording.spectrogram, recordings.length);
    }
  }

  shorthands.push(
    ...(format.findKeyedTones?.(recording.spectrogram, areaOf(format, recording.spectrogram, searched)) ?? []),
  );
  const inFull = copies.flatMap(({ payload, layout }) => code.read(payload, layout.ooo)!.split(' ').filter(isCallsign));
  const calls = { ...stations, heard: [...inFull, ...stations.heard] };
  const toneHz = format.spacing / slotSeconds;
  return [
    ...copies.map(({ payload, layout, path, slotSnr, widthBins, assist, doubtful, periods }) => ({
      ...describeSignal(code.read(payload, layout.ooo, calls)!, path, slotSnr, widthBins / slotSeconds, format),
      ...{ doubtful, periods, assist: assist ?? (periods > 1 ? 'average' : null) },
    })),
    ...shorthands.map((tones) => describeSignal(tones.message, tones, tones.slotSnr, null, format)),
  ]
    .filter((each) => isWithin({ lowHz: band.lowHz - toneHz, highHz: band.highHz + toneHz }, each))
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}
