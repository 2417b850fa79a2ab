/** Takes one candidate through its readings to a codeword, checks that it is a real transmission, and measures it. */
import { climb } from '../dsp/climb.ts';
import { withScratch } from '../dsp/kernels.ts';
import { bestOf } from '../dsp/numbers.ts';
import type { Layout, Path } from '../modes/format.ts';
import type { Copy, Terms } from './acceptance.ts';
import { leastEvidence } from './candidates.ts';
import { strengthOf } from './demodulator.ts';
import { RATE_OVER_WIDTH } from './fading.ts';
import { findCodeword, findListed, LEAST_DATA_NATS, LEAST_SEARCHED_NATS } from './find-codeword.ts';
import type { Line } from './line-shape.ts';
import type { Signal, SignalReading } from './readings.ts';

export interface Transmission extends Omit<Copy, 'reading'> {
  readonly layout: Layout;
  readonly path: Path;
  /** At half power, in slot rates. */
  readonly widthBins: number;
  readonly slotSnr: number;
}

/** `faint` is a candidate that was not worth a search of the code. */
export type Outcome = Transmission | 'failed' | 'faint';

/** A signal this strong needs no phase, and is read faster without. */
const LOUD_SLOT_SNR = 8;

/** The odds against a transmitter that breaks phase between tones. */
const PHASELESS_NATS = 2;
/** How far above the best of the noise a listed message must be at first sight, to be looked at closely. */
const LIST_NATS = { withPhase: 1, byPower: 4 };
/**
 * Part of a loud signal, read at the wrong frequency or in the wrong submode, can spell another codeword. Its sync and
 * data tones then differ in strength, as those of a real transmission do not. The slack is for the noise in both.
 */
const MAX_IMBALANCE = 2.2;
const IMBALANCE_SLACK = 1;
const LEAST_SLOT_SNR = 0.4;

function findCopy(signal: Signal, terms: Terms): Copy<SignalReading> | Exclude<Outcome, Transmission> {
  const { fading, evidence } = signal.candidate;
  const { searchedNats, knowledge, allowed } = terms;
  const lists = allowed === 'partner' ? knowledge.lists : [];
  const pilots = fading ? Math.min(evidence, signal.pilotEvidence) : evidence;
  const isPlain =
    pilots > leastEvidence(signal.format, searchedNats, knowledge.assumptions.length > 1 ? 'assumed' : 'unaided');
  let readings: SignalReading[] = [];
  if (isPlain && terms.trials > 0) {
    const isLoud = !fading || fading.slotSnr > LOUD_SLOT_SNR;
    const byPower = (): SignalReading[] => signal.byPower(searchedNats);
    if (isLoud) readings = byPower();
    const quick = fading && isLoud && findCodeword({ ...terms, allowed: 'nothing', trials: 0 }, readings.slice(0, 1));
    if (quick) return quick;
    if (fading) {
      const withPhase = signal.withPhase(terms.timings, searchedNats + 1);
      // Where the data do not keep the pilots' phase, power alone explains them as well.
      const phaseless = signal.phaselessEvidence - PHASELESS_NATS;
      const isInDoubt = phaseless > Math.max(searchedNats + 2, (withPhase[0]?.evidence ?? 0) - 5);
      const fallbacks = (isLoud ? readings : isInDoubt ? byPower() : []).slice(0, 2);
      readings = [
        ...withPhase,
        ...fallbacks.map((each) => ({ ...each, evidence: Math.max(each.evidence, phaseless) })),
      ];
    }
    const copy = findCodeword(terms, readings);
    if (copy && !copy.doubtful) return copy;
    if (copy && lists.length === 0) return copy;
    if (copy) readings = [copy.reading];
  }
  for (const list of lists) {
    if (list.assist === 'deep search' && !isPlain) continue;
    readings.push(
      ...(fading
        ? signal.withPhaseFor(list, searchedNats + LIST_NATS.withPhase, isPlain)
        : signal.byPower(searchedNats + LIST_NATS.byPower, list)),
    );
  }
  return (
    findListed(terms, readings) ??
    (readings.some(
      (reading) =>
        reading.evidence > searchedNats + LEAST_SEARCHED_NATS.unaided && reading.dataEvidence > LEAST_DATA_NATS,
    )
      ? 'failed'
      : 'faint')
  );
}

/** With every tone known the path and width can be fitted much more closely, which subtraction needs. */
export function measure(signal: Signal, { reading, ...copy }: Copy<SignalReading>): Transmission | null {
  const { layout } = signal.candidate;
  const strengthsAt = (
    path: Path,
    lines: readonly Line[],
  ): { line: Line; pilots: number; data: number; slotSnr: number }[] =>
    withScratch(() => {
      const spectra = signal.spectraAt(path);
      return lines.map((line) => {
        const [pilots, data] = [strengthOf(spectra, line), strengthOf(spectra, line, copy.codeword)];
        return {
          line,
          pilots,
          data,
          slotSnr: data + ((pilots - data) * layout.pilotSlots.length) / signal.format.slotCount,
        };
      });
    });
  const strengthAt = (path: Path): number => strengthsAt(path, [reading.line])[0].slotSnr;
  const steps = signal.stepsFor(reading.line);
  const halves = {
    startSeconds: steps.startSeconds / 2,
    frequencyHz: steps.frequencyHz / 2,
    driftHzPerSecond: steps.driftHzPerSecond / 2,
  };
  const path = reading.fading
    ? reading.path
    : climb(reading.path, halves, strengthAt(reading.path) > 10 ? 5 : 1, strengthAt);
  const { line, pilots, data, slotSnr } = bestOf(
    strengthsAt(path, signal.lines),
    (fit) => fit.slotSnr * Math.hypot(...fit.line.shares),
  );
  const slack = IMBALANCE_SLACK / Math.hypot(...line.shares);
  if (!(Math.max(pilots, data) < MAX_IMBALANCE * (Math.min(pilots, data) + slack))) return null;
  const { fading } = signal.candidate;
  const widthBins = fading && line.widthBins < 1 ? fading.rate / RATE_OVER_WIDTH : line.widthBins;
  return { ...copy, layout, path, widthBins, slotSnr: Math.max(LEAST_SLOT_SNR, slotSnr) };
}

/** With no trials in its terms, only the lists are tried. */
export function readCandidate(signal: Signal, terms: Terms): Outcome {
  const copy = signal.isKeyed ? findCopy(signal, terms) : 'faint';
  return typeof copy === 'string' ? copy : (measure(signal, copy) ?? 'failed');
}
