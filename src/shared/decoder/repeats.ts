/** Finds one signal in each of several periods, for averaging. */
import { withScratch } from '../dsp/kernels.ts';
import { bestOf } from '../dsp/numbers.ts';
import { bandAround } from '../modes/decode.ts';
import { areaOf, findCandidates, type Outlook } from './candidates.ts';
import type { Recording } from './period.ts';
import { pilotFitter } from './pilot-fit.ts';
import { type Candidate, searchPilots, type Sieve, withoutShadows } from './pilot-search.ts';

const TRIES_OF_EACH_KIND = 2;
const SUMMED: Sieve = { narrow: [3, 60], wide: [3, 6] };
const NEARBY: Sieve = { narrow: [1.8, 6], wide: [3.5, 1] };
/** How far a signal may move from one period to another, and what it must gain by that. */
const WANDER = { hz: 3, frames: 2, nats: 2 };

function findNear(recording: Recording, anchor: Candidate, expectedWidthBins: number | undefined): Candidate {
  const { format, spectrogram: view } = recording;
  const frame = Math.round(anchor.startSeconds / view.frameSeconds);
  const area = {
    ...areaOf(format, view, bandAround(anchor.frequencyHz, WANDER.hz)),
    firstFrame: frame - WANDER.frames,
    lastFrame: frame + WANDER.frames,
  };
  const fit = pilotFitter(recording, view, expectedWidthBins);
  const nearby = searchPilots(format, [view], area, NEARBY).filter(
    ({ window, layout }) => window === anchor.window && layout.ooo === anchor.layout.ooo,
  );
  const fitted = [anchor, ...nearby].map((candidate) => (candidate.window === 1 ? fit(candidate, 0) : candidate));
  return bestOf(fitted, (candidate) => candidate.evidence + (candidate === fitted[0] ? WANDER.nats : 0));
}

/** For each likely signal, its candidate in each period. The present period comes first. */
export function findRepeats(recordings: readonly Recording[], outlook: Outlook): Candidate[][] {
  const band = outlook.partnerBand ?? outlook.band;
  const [{ format, spectrogram }] = recordings;
  const summed = searchPilots(
    format,
    recordings.map((each) => each.spectrogram),
    areaOf(format, spectrogram, band),
    SUMMED,
  ).sort((a, b) => b.evidence - a.evidence);
  // A signal that wanders from period to period is lost in the sum, and must be found in the present one alone.
  const present = findCandidates(
    recordings[0],
    spectrogram,
    { ...outlook, band, list: undefined, isFaintWanted: true },
    () => true,
  );
  return [...withoutShadows(summed, format, TRIES_OF_EACH_KIND), ...present.slice(0, TRIES_OF_EACH_KIND)].map(
    (anchor) =>
      recordings.map((recording) => withScratch(() => findNear(recording, anchor, outlook.expectedWidthBins))),
  );
}
