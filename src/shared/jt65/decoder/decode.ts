/** Decodes one period of JT65: search, read the candidates loudest first, subtract each signal copied, search again. */
import type { Decode, DecodeOptions } from '../../decode.ts';
import { decibels, roundTo } from '../../dsp/numbers.ts';
import { type SearchArea, type Track, whiten } from '../../dsp/pattern-search.ts';
import { resample } from '../../dsp/resampler.ts';
import { binOf, computeSpectrogram, deafened, type Spectrogram } from '../../dsp/spectrogram.ts';
import { subtractTone } from '../../dsp/subtract.ts';
import {
  bandwidthHz,
  type Jt65Mode,
  NATIVE_RATE_HZ,
  SLOT_RATE_HZ,
  SLOT_SAMPLES,
  START_SECONDS,
  toneSpacingHz,
} from '../modulation.ts';
import { type Reading, readCandidate } from './read-candidate.ts';
import { findShorthands } from './shorthand-search.ts';
import { syncFrequencyInSlot } from './symbol-spectra.ts';
import { findSyncCandidates } from './sync-search.ts';

export const PASSBAND_HZ = { lowHz: 100, highHz: 4000 } as const;
const EARLIEST_DT_SECONDS = -1.2;
const LATEST_DT_SECONDS = 5.2;
const USEFUL_SECONDS = 54;
/** Twelve symbols need 24 slots, and nothing shorter can hold a message. */
const SHORTEST_SECONDS = 9;
const REFERENCE_BANDWIDTH_HZ = 2500;
const MAX_PASSES = 3;
const MAX_FAILURES_PER_PASS = 16;
const MAX_LOUD_FAILURES = 3;
const SAME_SIGNAL_HZ = 15;
const GUARD_HZ = 30;

function searchArea(spectrogram: Spectrogram, lowHz: number, highHz: number): SearchArea {
  return {
    firstFrame: Math.floor((START_SECONDS + EARLIEST_DT_SECONDS) / spectrogram.frameSeconds),
    lastFrame: Math.ceil((START_SECONDS + LATEST_DT_SECONDS) / spectrogram.frameSeconds),
    firstBin: binOf(spectrogram, lowHz),
    lastBin: binOf(spectrogram, highHz),
  };
}

function subtract(audio: Float32Array, mode: Jt65Mode, { track, tones, channel }: Reading): void {
  const firstSample = Math.round(track.startSeconds * NATIVE_RATE_HZ);
  const pieces = 2 ** Math.round(Math.log2(1 + channel.widthHz));
  for (const [slot, tone] of tones.entries()) {
    const hz = syncFrequencyInSlot(track, slot) + tone * toneSpacingHz(mode);
    subtractTone(audio, firstSample + slot * SLOT_SAMPLES, SLOT_SAMPLES, hz / NATIVE_RATE_HZ, pieces);
  }
}

function toDecode(message: string, track: Track, slotSnr: number, shorthand: boolean): Decode {
  return {
    message,
    snrDb: roundTo(decibels((slotSnr * SLOT_RATE_HZ) / REFERENCE_BANDWIDTH_HZ), 0),
    dtSeconds: roundTo(track.startSeconds - START_SECONDS, 2),
    frequencyHz: roundTo(track.frequencyHz, 1),
    driftHzPerMinute: roundTo(60 * track.driftHzPerSecond, 1),
    shorthand,
    assist: null,
  };
}

/** `samples` begin on the minute. Decodes come back in order of frequency. */
export function decodeJt65(samples: Float32Array, sampleRateHz: number, options: DecodeOptions): Decode[] {
  if (samples.length < SHORTEST_SECONDS * sampleRateHz) return [];
  const { mode, band = PASSBAND_HZ, priority, shouldStop = () => false } = options;
  const audio = resample(samples.subarray(0, USEFUL_SECONDS * sampleRateHz), sampleRateHz, NATIVE_RATE_HZ);

  // A signal outside the band still has to be read and subtracted if its tones reach into it.
  const lowHz = Math.max(PASSBAND_HZ.lowHz - GUARD_HZ, band.lowHz - bandwidthHz(mode));
  const highHz = Math.min(PASSBAND_HZ.highHz + GUARD_HZ, band.highHz + bandwidthHz(mode));
  const isPriority = ({ frequencyHz }: Track): number =>
    Number(!!priority && frequencyHz >= priority.lowHz && frequencyHz <= priority.highHz);

  const analyse = (): Spectrogram =>
    computeSpectrogram(audio, NATIVE_RATE_HZ, SLOT_SAMPLES, highHz + bandwidthHz(mode) + GUARD_HZ);
  let spectrogram = analyse();
  const area = searchArea(spectrogram, lowHz, highHz);
  const decodes: Decode[] = [];

  /** Reads and subtracts what it can, and returns what was new. */
  const readPass = (view: Spectrogram, maxFailures: number, isWorthReading: (track: Track) => boolean): Decode[] => {
    const countBefore = decodes.length;
    const candidates = findSyncCandidates(view, whiten(view), area).filter(isWorthReading);
    // The best candidate on the partner's frequency goes first, so that the deadline cannot cost the contact.
    const partner = candidates.find(isPriority);
    let failures = 0;
    for (const candidate of partner ? [partner, ...candidates.filter((other) => other !== partner)] : candidates) {
      if (failures >= maxFailures || (candidate !== partner && shouldStop())) break;
      const reading = readCandidate({ audio, spectrogram: view, mode }, candidate, shouldStop);
      if (!reading) {
        failures++;
        continue;
      }
      subtract(audio, mode, reading);
      const { message, track, channel } = reading;
      const bin = binOf(view, track.frequencyHz);
      const slotSnr = (channel.slotSnr * view.noise[bin]) / spectrogram.noise[bin];
      const isRepeat = (other: Decode): boolean =>
        other.message === message && Math.abs(other.frequencyHz - track.frequencyHz) < SAME_SIGNAL_HZ;
      if (!decodes.some(isRepeat)) decodes.push(toDecode(message, track, slotSnr, false));
    }
    if (decodes.length > countBefore) spectrogram = analyse();
    return decodes.slice(countBefore);
  };

  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    const view = deafened(spectrogram, area.firstBin, area.lastBin);
    if (!view || readPass(view, MAX_LOUD_FAILURES, () => true).length === 0) break;
  }
  let latest = readPass(spectrogram, MAX_FAILURES_PER_PASS, () => true);
  for (let pass = 2; pass <= MAX_PASSES && latest.length > 0; pass++) {
    // Only what lay under a signal just subtracted can now read differently.
    const isUncovered = ({ frequencyHz }: Track): boolean =>
      latest.some((other) => Math.abs(other.frequencyHz - frequencyHz) < bandwidthHz(mode));
    latest = readPass(spectrogram, MAX_FAILURES_PER_PASS, isUncovered);
  }

  for (const found of findShorthands(spectrogram, whiten(spectrogram), mode, area)) {
    decodes.push(toDecode(found.shorthand, found, found.slotSnr, true));
  }
  return decodes
    .filter(({ frequencyHz }) => frequencyHz >= band.lowHz - SLOT_RATE_HZ && frequencyHz <= band.highHz + SLOT_RATE_HZ)
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}
