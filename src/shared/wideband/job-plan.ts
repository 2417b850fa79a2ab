/** Decides which candidates share a job, and how much of the band each job needs. */
import { isNarrow } from '../decoder/index.ts';
import { bandwidthHzOf, type Format } from '../modes/format.ts';
import type { BandCandidate, Findings } from './candidates.ts';
import type { JobCandidate, Method } from './job.ts';

export interface JobPlan<Period> {
  readonly frequencyHz: number;
  /** Signals are reported this far to either side. */
  readonly reachHz: number;
  readonly method: Method;
  readonly candidates: readonly JobCandidate[];
  /** The best candidate of each signal that the search saw there, the best first. */
  readonly seen: readonly BandCandidate[];
  readonly earlier: readonly Period[];
}

// These trade time against signals that overlap or are unsteady. bench/wideband.ts shows both.
/** With this much to spare, a candidate is a signal, which is subtracted before those that it overlaps are tried. */
const STRONG_SURPLUS_NATS = 20;
/** Above either, its tones can hide a signal from the search of the band, so the decoder searches again under it. */
const LOUD = { slotSnr: 40, wideSurplusNats: 250 };
/**
 * With this much to spare, a signal that cannot be decoded is likelier to be unsteady than too weak. One that wanders
 * shows best as a wide line.
 */
const UNSTEADY_SURPLUS_NATS = { narrow: 45, wide: 4 };
/** The decoder follows a wandering signal this far. */
const WANDER_SLOT_RATES = 12;
/** Candidates within this many slot rates, beyond half of the wider window, are the same signal. */
const SAME_SIGNAL_SLOT_RATES = 2.5;
/** A signal is tried at another width or start only if that is within this much of its best. */
const RIVAL_NATS = 4;
/** The decoder's passband has room for no more on each side of a job's frequency. */
const MAX_REACH_HZ = 900;
/** For each 96 kHz of band. They bound the time that a band full of interference can take. */
const MAX_JOBS = { all: 150, repeats: 12 };

const isStrong = ({ surplus }: BandCandidate): boolean => surplus > STRONG_SURPLUS_NATS;

const isLoud = (candidate: BandCandidate): boolean =>
  isStrong(candidate) &&
  (candidate.slotSnr > LOUD.slotSnr || (!isNarrow(candidate) && candidate.surplus > LOUD.wideSurplusNats));

const gapHzOf = (a: { frequencyHz: number }, b: { frequencyHz: number }): number =>
  Math.abs(a.frequencyHz - b.frequencyHz);

/** How far from a candidate its signal may lie. A window's bins are half a slot rate apart. */
const uncertaintyHzOf = ({ slotSeconds }: Format, { windowBins }: BandCandidate): number =>
  (SAME_SIGNAL_SLOT_RATES + windowBins / 4) / slotSeconds;

/** The candidates for each signal. Both the signals and their candidates come best first, as `candidates` do. */
function bySignal(format: Format, candidates: readonly BandCandidate[]): BandCandidate[][] {
  const signals: BandCandidate[][] = [];
  for (const candidate of candidates) {
    const same = signals.find(
      ([best]) =>
        gapHzOf(best, candidate) < Math.max(uncertaintyHzOf(format, best), uncertaintyHzOf(format, candidate)),
    );
    if (same) same.push(candidate);
    else signals.push([candidate]);
  }
  return signals;
}

function triesOf(format: Format, views: readonly BandCandidate[]): JobCandidate[] {
  const [best] = views;
  const isSure = best.surplus > UNSTEADY_SURPLUS_NATS[isNarrow(best) ? 'narrow' : 'wide'];
  const wanderHz = isSure ? WANDER_SLOT_RATES / format.slotSeconds : 0;
  return views
    .filter(({ surplus }) => surplus > best.surplus - RIVAL_NATS)
    .map((each) => ({
      ...each,
      isSure,
      isStrong: isStrong(best),
      reachHz: Math.max(wanderHz, uncertaintyHzOf(format, each)),
    }));
}

function planTries<Period>(format: Format, signals: readonly (readonly BandCandidate[])[]): JobPlan<Period> {
  const candidates = signals.flatMap((views) => triesOf(format, views));
  const lowHz = Math.min(...candidates.map(({ frequencyHz, reachHz }) => frequencyHz - reachHz));
  const highHz = Math.max(...candidates.map(({ frequencyHz, reachHz }) => frequencyHz + reachHz));
  return {
    frequencyHz: (lowHz + highHz) / 2,
    reachHz: (highHz - lowHz) / 2,
    method: 'try',
    candidates,
    seen: signals.map(([best]) => best),
    earlier: [],
  };
}

/** A strong signal takes all that it overlaps. A weak one that is left over brings the strong ones that overlap it. */
function planSignals<Period>(format: Format, signals: readonly (readonly BandCandidate[])[]): JobPlan<Period>[] {
  const reachHz = Math.min(MAX_REACH_HZ, bandwidthHzOf(format));
  const plans: JobPlan<Period>[] = [];
  const planned = new Set<readonly BandCandidate[]>();
  for (const signal of signals) {
    const [best] = signal;
    if (planned.has(signal) || best.surplus <= 0) continue;
    const group = signals.filter(
      (other) =>
        other === signal ||
        (gapHzOf(other[0], best) < reachHz && (isStrong(other[0]) || (isStrong(best) && !planned.has(other)))),
    );
    const tries = planTries<Period>(format, group);
    const candidates = signal.some(isLoud) ? triesOf(format, signal) : [];
    const search = { ...tries, frequencyHz: best.frequencyHz, reachHz, method: 'search', candidates } as const;
    plans.push(group.flat().some(isLoud) ? search : tries);
    for (const each of isStrong(best) ? group : [signal]) planned.add(each);
  }
  return plans;
}

/** The likeliest first. `bandScale` is the band's width in units of 96 kHz. */
export function planJobs<Period>(format: Format, findings: Findings<Period>, bandScale: number): JobPlan<Period>[] {
  const plans = planSignals<Period>(format, bySignal(format, findings.candidates));
  const covers = (plan: JobPlan<Period>, candidate: BandCandidate): boolean => gapHzOf(plan, candidate) < plan.reachHz;
  const planWithoutTries = (candidate: BandCandidate): JobPlan<Period> => ({
    ...planTries(format, [[candidate]]),
    candidates: [],
  });

  const looksForShorthands = ({ method, candidates }: JobPlan<Period>): boolean =>
    method === 'search' || candidates.length === 0;
  for (const tone of findings.shorthands) {
    const index = plans.findIndex((plan) => looksForShorthands(plan) && covers(plan, tone));
    if (index < 0) plans.push(planWithoutTries(tone));
    else plans[index] = { ...plans[index], seen: [...plans[index].seen, tone] };
  }
  let repeatJobs = 0;
  for (const repeat of findings.repeats) {
    const { earlier } = repeat;
    const index = plans.findIndex((plan) => covers(plan, repeat));
    if (index < 0 && repeatJobs++ < MAX_JOBS.repeats * bandScale) plans.push({ ...planWithoutTries(repeat), earlier });
    else if (plans[index]?.earlier.length === 0) plans[index] = { ...plans[index], earlier };
  }
  return plans.sort((a, b) => b.seen[0].surplus - a.seen[0].surplus).slice(0, MAX_JOBS.all * bandScale);
}
