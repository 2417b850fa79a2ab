/** Takes one sync candidate through demodulation and decoding, and checks that the result is a real transmission. */
import type { Track } from '../../dsp/pattern-search.ts';
import { refineTrack } from '../../dsp/refine-track.ts';
import type { Spectrogram } from '../../dsp/spectrogram.ts';
import type { SymbolSpectra } from '../../dsp/slot-spectra.ts';
import { unpackMessage } from '../message.ts';
import { type Jt65Mode, SLOT_SECONDS, toneNumbers } from '../modulation.ts';
import { symbolsToPayload } from '../payload.ts';
import { PARITY_LENGTH } from '../reed-solomon.ts';
import { type ChannelModel, demodulate, estimateChannel, excessAround, fitLine, strengthOf } from './demodulator.ts';

import { decodeSoft } from './soft-decoder.ts';
import { extractBaseband, symbolSpectra } from './symbol-spectra.ts';
import type { Candidate } from './sync-search.ts';

export interface Reading {
  readonly message: string;
  readonly track: Track;
  readonly tones: readonly number[];
  readonly channel: ChannelModel;
}

export interface Recording {
  readonly audio: Float32Array;
  readonly spectrogram: Spectrogram;
  readonly mode: Jt65Mode;
}

/** Half the spacing of the search's grid. */
const FIRST_STEP: Track = { startSeconds: SLOT_SECONDS / 8, frequencyHz: 0.6, driftHzPerSecond: 0.03 };
const TRIALS = 150_000;
/** About −29.5 dB, far below what decodes. It spares the work on what is left of a subtracted signal. */
const MIN_SYNC_SNR = 1;
/**
 * Part of a loud signal, read at the wrong frequency or in the wrong submode, can spell another codeword. Its sync and
 * data tones then differ in strength, as those of a real transmission do not.
 */
const MAX_SYNC_DATA_IMBALANCE = 2.2;

export function readCandidate(
  { audio, spectrogram, mode }: Recording,
  candidate: Candidate,
  shouldStop: () => boolean,
): Reading | null {
  const { ooo } = candidate;
  const baseband = extractBaseband(audio, mode, candidate.frequencyHz);
  const spectraAt = (track: Track): SymbolSpectra => symbolSpectra(baseband, spectrogram, mode, track);

  const coarse = estimateChannel(spectraAt(candidate), ooo);
  if (!(coarse.slotSnr >= MIN_SYNC_SNR)) return null;
  const found = refineTrack(candidate, FIRST_STEP, (track) => demodulate(spectraAt(track), coarse, ooo).evidence, 0, 2);
  const spectra = spectraAt(found);
  const sync = estimateChannel(spectra, ooo);
  const codeword = decodeSoft(demodulate(spectra, sync, ooo).logProbabilities, TRIALS, shouldStop);
  if (!codeword) return null;

  const symbols = [...codeword.subarray(PARITY_LENGTH)];
  const message = unpackMessage(symbols, ooo);
  if (!message || (ooo && symbolsToPayload(symbols).isFreeText)) return null;
  const tones = toneNumbers({ kind: 'coded', symbols, ooo });
  const dataSnr = strengthOf(
    sync,
    excessAround(spectra, (slot) => tones[slot] || null),
  );
  if (!(dataSnr < MAX_SYNC_DATA_IMBALANCE * sync.slotSnr && sync.slotSnr < MAX_SYNC_DATA_IMBALANCE * dataSnr))
    return null;

  // With every tone known the track can be fitted much more closely, which subtraction needs.
  const excessAt = (track: Track): number[] => excessAround(spectraAt(track), (slot) => tones[slot]);
  const track = refineTrack(found, FIRST_STEP, (trial) => strengthOf(sync, excessAt(trial)), 2, 5);
  return { message, track, tones, channel: fitLine(excessAt(track)) };
}
