/** Decodes one period of Q65, and failing that, the average of it and earlier ones. */
import {
  type AudioBand,
  type Decode,
  type DecodeOptions,
  describeSignal,
  PASSBAND_HZ,
  type Stations,
} from '../../decode.ts';
import { isWithin, readInPasses } from '../../dsp/passes.ts';
import { frequencyInSlot, type SearchArea, whiten } from '../../dsp/pattern-search.ts';
import { resample } from '../../dsp/resampler.ts';
import { binOf, computeSpectrogram, type Spectrogram } from '../../dsp/spectrogram.ts';
import { subtractTone } from '../../dsp/subtract.ts';
import { isCallsign } from '../../qso/callsign.ts';
import type { KnownCalls } from '../fields.ts';
import { unpackMessage } from '../message.ts';
import { type Q65Mode, SLOT_COUNT, submodeOf, tonesOf, TOP_TONE } from '../modulation.ts';
import { findListed } from './list-search.ts';
import { findCodeword, knowledgeOf } from './prior-knowledge.ts';
import { type Period, readCandidate, type Reading } from './read-candidate.ts';
import { findSingleTones } from './single-tones.ts';
import { type Candidate, findCandidates } from './sync-search.ts';

const DT_SECONDS = { earliest: -1.2, latest: 5.5 };
/** The audio is resampled so that a slot is a power of two of samples, at no less than this rate. */
const LEAST_RATE_HZ = 9400;
const SHORTEST_SLOTS = 20;
const MAX_FAILURES_PER_PASS = 12;
const MAX_PARTNER_TRIES = 6;
const MAX_AVERAGED_TRIES = 4;
const PLAIN_SYNC_SCORE = 9;
const MAX_PIECES = 32;
const GUARD_HZ = 30;
const NO_STATIONS: Stations = { myCall: '', dxCall: '', dxGrid: '', heard: [] };

/** When two calls share a hash, the addressee is likeliest to be us, and the sender our partner. */
function knownCalls({ myCall, dxCall, heard }: Stations, readings: readonly Reading[]): KnownCalls {
  const inFull = readings.flatMap(({ payload }) =>
    unpackMessage(payload, { addressees: [], senders: [] })!.split(' ').filter(isCallsign),
  );
  const others = [...inFull, ...heard];
  return {
    addressees: [myCall, dxCall, ...others].filter(Boolean),
    senders: [dxCall, myCall, ...others].filter(Boolean),
  };
}

/** `samples` begin with the period. Decodes come back in order of frequency. */
export function decodeQ65(samples: Float32Array, sampleRateHz: number, options: DecodeOptions<Q65Mode>): Decode[] {
  const {
    band = PASSBAND_HZ,
    priority,
    stations = NO_STATIONS,
    assisted = false,
    spreadHz,
    shouldStop = () => false,
  } = options;
  const submode = submodeOf(options.mode);
  const { slotSeconds, toneSpacingHz, startSeconds } = submode;
  const isLongEnough = (audio: Float32Array): boolean => audio.length >= SHORTEST_SLOTS * slotSeconds * sampleRateHz;
  if (!isLongEnough(samples)) return [];
  const slotSamples = 2 ** Math.ceil(Math.log2(LEAST_RATE_HZ * slotSeconds));
  const rateHz = slotSamples / slotSeconds;
  const bandwidthHz = TOP_TONE * toneSpacingHz;
  const prepare = (audio: Float32Array): Float32Array =>
    resample(audio.subarray(0, submode.periodSeconds * sampleRateHz), sampleRateHz, rateHz);
  // A signal outside the band still has to be read and subtracted if its tones reach into it.
  const lowHz = Math.max(PASSBAND_HZ.lowHz - GUARD_HZ, band.lowHz - bandwidthHz);
  const highHz = Math.min(PASSBAND_HZ.highHz + GUARD_HZ, band.highHz + bandwidthHz);
  const analyse = (audio: Float32Array, upToHz = highHz): Spectrogram =>
    computeSpectrogram(audio, rateHz, slotSamples, upToHz + bandwidthHz + 10 * GUARD_HZ);
  const areaOf = (view: Spectrogram, within: AudioBand): SearchArea => {
    const [firstFrame, lastFrame] = [DT_SECONDS.earliest, DT_SECONDS.latest].map((dt) =>
      Math.round((startSeconds + dt) / view.frameSeconds),
    );
    return { firstFrame, lastFrame, firstBin: binOf(view, within.lowHz), lastBin: binOf(view, within.highHz) };
  };

  const audio = prepare(samples);
  const knowledge = knowledgeOf(assisted ? stations : null);
  const partnerBand = priority ?? band;
  const readings: (Reading & { periods: number })[] = [];
  let partnerTries = 0;

  const read = (periods: readonly Period[], candidate: Candidate, gain: number): 'new' | 'known' | 'failed' => {
    const isLeftOver = ({ track, halfPowerHz }: Reading): boolean =>
      Math.abs(track.frequencyHz - candidate.frequencyHz) < 3 * halfPowerHz + 2 / slotSeconds &&
      Math.abs(track.startSeconds - candidate.startSeconds) < slotSeconds;
    // What is left of a signal already copied would fit many a guess.
    const mayBePartner = (): boolean =>
      !!candidate.likely || (isWithin(partnerBand, candidate) && partnerTries++ < MAX_PARTNER_TRIES);
    const allowed = readings.some(isLeftOver) ? 'nothing' : mayBePartner() ? 'partner' : 'anyone';
    const reading = readCandidate(
      {
        periods,
        submode,
        slotSamples,
        spreadHz,
        findCodeword: (all, evidence) => findCodeword(all, evidence, knowledge, allowed),
      },
      candidate,
    );
    if (!reading) return 'failed';
    const { track, codeword, halfPowerHz, payload } = reading;
    const pieces = Math.min(MAX_PIECES, 2 ** Math.round(Math.log2(1 + 3 * halfPowerHz * slotSeconds)));
    for (const [slot, tone] of tonesOf(codeword).entries()) {
      const hz = frequencyInSlot(track, slot, SLOT_COUNT, slotSeconds) + tone * toneSpacingHz;
      subtractTone(
        audio,
        Math.round(track.startSeconds * rateHz) + slot * slotSamples,
        slotSamples,
        hz / rateHz,
        pieces,
      );
    }
    if (
      readings.some(
        (other) => other.payload === payload && Math.abs(other.track.frequencyHz - track.frequencyHz) < bandwidthHz,
      )
    )
      return 'known';
    readings.push({ ...reading, slotSnr: reading.slotSnr * gain, periods: periods.length });
    return 'new';
  };

  /** Not worth its time once the partner's band has given a copy, or while it holds a plain signal still to be read. */
  const listed = (view: Spectrogram, whitened: readonly Float32Array[], near: readonly Candidate[]): Candidate[] =>
    readings.some(({ track }) => isWithin(partnerBand, track)) || near.some(({ score }) => score > PLAIN_SYNC_SCORE)
      ? []
      : findListed(view, whitened, areaOf(view, partnerBand), submode, knowledge.list);

  let untouched: Spectrogram | undefined;
  const spectrogram = readInPasses<Candidate>({
    ...{ priority, shouldStop, lowHz, highHz, bandwidthHz, maxFailures: MAX_FAILURES_PER_PASS },
    analyse: () => {
      const latest = analyse(audio);
      untouched ??= latest;
      return latest;
    },
    search(view) {
      // Within the partner's band a weaker peak is worth trying than anywhere else, so those come first.
      const whitened = whiten(view);
      const candidates = findCandidates(view, whitened, areaOf(view, { lowHz, highHz }), submode);
      const near = candidates.filter((candidate) => isWithin(partnerBand, candidate)).slice(0, MAX_PARTNER_TRIES / 2);
      return [...listed(view, whitened, near), ...near, ...candidates.filter((candidate) => !near.includes(candidate))];
    },
    read: (view, candidate, gainAt) => read([{ audio, spectrogram: view }], candidate, gainAt(candidate.frequencyHz)),
  });

  const earlier = assisted ? (options.earlier ?? []).filter(isLongEnough) : [];
  const hasPartner = !!priority && readings.some(({ track }) => isWithin(priority, track));
  if (earlier.length > 0 && !hasPartner) {
    const periods = [
      { audio, spectrogram },
      ...earlier.map(prepare).map((each) => ({ audio: each, spectrogram: analyse(each, partnerBand.highHz) })),
    ];
    const [sum, ...others] = periods.map((period) => whiten(period.spectrogram));
    for (const [frame, row] of sum.entries()) {
      for (let bin = 0; bin < row.length; bin++)
        row[bin] =
          others.reduce((total, rows) => total + (rows[frame]?.[bin] ?? 0), row[bin]) / Math.sqrt(periods.length);
    }
    partnerTries = 0;
    const near = findCandidates(spectrogram, sum, areaOf(spectrogram, partnerBand), submode).slice(
      0,
      MAX_AVERAGED_TRIES,
    );
    for (const [rank, candidate] of [...listed(spectrogram, sum, near), ...near].entries()) {
      if (rank === 0 || !shouldStop()) read(periods, candidate, 1);
    }
  }

  const known = knownCalls(stations, readings);
  const timing = { slotSeconds, startSeconds };
  return [
    ...readings.map(({ payload, track, slotSnr, halfPowerHz, assist, periods }) => ({
      ...describeSignal(unpackMessage(payload, known)!, track, slotSnr, halfPowerHz, timing),
      assist: assist ?? (periods > 1 ? 'average' : null),
      periods,
    })),
    ...findSingleTones(untouched!, submode).map((tone) =>
      describeSignal(tone.message, tone, tone.slotSnr, null, timing),
    ),
  ]
    .filter((decode) => isWithin({ lowHz: band.lowHz - toneSpacingHz, highHz: band.highHz + toneSpacingHz }, decode))
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}
