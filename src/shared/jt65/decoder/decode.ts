/** Decodes one period of JT65: search, read the candidates loudest first, subtract each signal copied, search again. */
import { type Decode, type DecodeOptions, describeSignal, PASSBAND_HZ } from '../../decode.ts';
import { type SearchArea, whiten } from '../../dsp/pattern-search.ts';
import { readInPasses } from '../../dsp/passes.ts';
import { resample } from '../../dsp/resampler.ts';
import { binOf, computeSpectrogram, type Spectrogram } from '../../dsp/spectrogram.ts';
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
import { type Candidate, findSyncCandidates } from './sync-search.ts';

const EARLIEST_DT_SECONDS = -1.2;
const LATEST_DT_SECONDS = 5.2;
const USEFUL_SECONDS = 54;
/** Twelve symbols need 24 slots, and nothing shorter can hold a message. */
const SHORTEST_SECONDS = 9;
const TIMING = { slotSeconds: 1 / SLOT_RATE_HZ, startSeconds: START_SECONDS };
const MAX_FAILURES_PER_PASS = 16;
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

/** `samples` begin on the minute. Decodes come back in order of frequency. */
export function decodeJt65(samples: Float32Array, sampleRateHz: number, options: DecodeOptions<Jt65Mode>): Decode[] {
  if (samples.length < SHORTEST_SECONDS * sampleRateHz) return [];
  const { mode, band = PASSBAND_HZ, priority, shouldStop = () => false } = options;
  const audio = resample(samples.subarray(0, USEFUL_SECONDS * sampleRateHz), sampleRateHz, NATIVE_RATE_HZ);

  // A signal outside the band still has to be read and subtracted if its tones reach into it.
  const lowHz = Math.max(PASSBAND_HZ.lowHz - GUARD_HZ, band.lowHz - bandwidthHz(mode));
  const highHz = Math.min(PASSBAND_HZ.highHz + GUARD_HZ, band.highHz + bandwidthHz(mode));
  const topHz = highHz + bandwidthHz(mode) + GUARD_HZ;
  const decodes: Decode[] = [];
  const spectrogram = readInPasses<Candidate>({
    ...{ priority, shouldStop, lowHz, highHz, maxFailures: MAX_FAILURES_PER_PASS, bandwidthHz: bandwidthHz(mode) },
    analyse: () => computeSpectrogram(audio, NATIVE_RATE_HZ, SLOT_SAMPLES, topHz),
    search: (view) => findSyncCandidates(view, whiten(view), searchArea(view, lowHz, highHz)),
    read(view, candidate, gainAt) {
      const reading = readCandidate({ audio, spectrogram: view, mode }, candidate, shouldStop);
      if (!reading) return 'failed';
      subtract(audio, mode, reading);
      const { message, track, channel } = reading;
      const isRepeat = (other: Decode): boolean =>
        other.message === message && Math.abs(other.frequencyHz - track.frequencyHz) < SAME_SIGNAL_HZ;
      if (decodes.some(isRepeat)) return 'known';
      decodes.push(
        describeSignal(message, track, channel.slotSnr * gainAt(track.frequencyHz), channel.widthHz, TIMING),
      );
      return 'new';
    },
  });

  for (const found of findShorthands(spectrogram, whiten(spectrogram), mode, searchArea(spectrogram, lowHz, highHz))) {
    decodes.push(describeSignal(found.shorthand, found, found.slotSnr, null, TIMING));
  }
  return decodes
    .filter(({ frequencyHz }) => frequencyHz >= band.lowHz - SLOT_RATE_HZ && frequencyHz <= band.highHz + SLOT_RATE_HZ)
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}
