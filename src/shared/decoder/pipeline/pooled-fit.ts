/**
 * The pilots of one weak period give a poor fit, which noise pulls this way and that. A station's start, drift and
 * fading hardly change from one period to the next, so these are taken from all of the periods together.
 */
import { climb } from '../../dsp/climb.ts';
import { withScratch } from '../../dsp/kernels.ts';
import { bestOf, mean } from '../../dsp/numbers.ts';
import type { Path } from '../../modes/format.ts';
import { evidenceOf, type Fading } from '../channel/fading.ts';
import type { FittedCandidate } from '../channel/pilot-fit.ts';
import { observePilots } from '../channel/tone-match.ts';
import type { CandidateSignal } from '../demodulate/candidate-signal.ts';

// These are judged by the gain of averaging (bench/assistance.ts).
/** A period keeps its own fit if that has this much more evidence. Its further freedoms can gain nearly that by chance. */
const OWN_FIT_NATS = 9;
/** The start and drift of this many of the strongest periods are tried on all of them. */
const SHARED_FITS = 3;
/** A fit takes weak fading for slower than it is, and a detector loses more by that than by the opposite. */
const RATE_FACTOR = 1.5;
/** The frequencies that are tried on each side of the track's, and how far apart they are. */
const SCAN = { steps: 10, stepSlotRates: 0.025 };

function pilotEvidenceAlong(signal: CandidateSignal, fading: Fading, path: Path): number {
  return withScratch(() => evidenceOf(fading, observePilots(signal.spectraAlong(path))));
}

/** Each period counts by its evidence. */
function meanOver(candidates: readonly FittedCandidate[], valueOf: (candidate: FittedCandidate) => number): number {
  const weights = candidates.map(({ evidence }) => Math.max(1, evidence));
  const sum = candidates.reduce((total, candidate, i) => total + weights[i] * valueOf(candidate), 0);
  return sum / weights.reduce((total, weight) => total + weight);
}

/** The path with `shared`'s start and drift whose frequency best suits one period's pilots. */
function fitFrequency(signal: CandidateSignal, fading: Fading, shared: Path, trackHz: number): FittedCandidate {
  const own = signal.candidate;
  const { startSeconds, driftHzPerSecond } = shared;
  const stepHz = SCAN.stepSlotRates / signal.format.slotSeconds;
  const scanned = Array.from({ length: 2 * SCAN.steps + 1 }, (_, step) => trackHz + (step - SCAN.steps) * stepHz);
  const evidenceAlong = (path: Path): number => pilotEvidenceAlong(signal, fading, path);
  const paths = [own.frequencyHz, ...scanned].map((frequencyHz) => ({
    ...own,
    startSeconds,
    driftHzPerSecond,
    frequencyHz,
  }));
  const path = climb(bestOf(paths, evidenceAlong), { frequencyHz: stepHz / 2 }, 1, evidenceAlong);
  return { ...path, fading, evidence: evidenceAlong(path) };
}

/**
 * Each signal's candidate, fitted again with the start and drift that suit them all best. They must all be narrow.
 * `track` is where the search found the signal in each period.
 */
export function pooledFits(signals: readonly CandidateSignal[], track: readonly Path[]): FittedCandidate[] {
  const own = signals.map(({ candidate }) => candidate);
  const fading = {
    rate: RATE_FACTOR * Math.exp(meanOver(own, (each) => Math.log(each.fading!.rate))),
    slotSnr: mean(own.map((each) => each.fading!.slotSnr)),
  };
  const strongest = own.toSorted((a, b) => b.evidence - a.evidence).slice(0, SHARED_FITS);
  const pooled = bestOf(
    [track[0], ...strongest].map((shared) =>
      signals.map((signal, i) => fitFrequency(signal, fading, shared, track[i].frequencyHz)),
    ),
    (fits) => mean(fits.map(({ evidence }) => evidence)),
  );
  return pooled.map((fit, i) => (own[i].evidence > fit.evidence + OWN_FIT_NATS ? own[i] : fit));
}
