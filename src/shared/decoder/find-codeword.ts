/** Stage 4: finds the codeword, first unaided and then by assuming more and more of it. */
import { floats } from '../dsp/kernels.ts';
import { type Claim, type Copy, judge, MARGIN_NATS, type Reading, type Terms } from './acceptance.ts';
import { searchCode, WHOLE_UP_TO_BITS } from './code-search.ts';
import type { Assumption } from './prior-knowledge.ts';
import { NEAR_MISS_NATS, rank, searchAgain } from './ranking.ts';
import { bestListed, type Scored, scoreReading } from './scores.ts';

/** The evidence, above the best that the pilots reach in noise, that makes a search of the code worth its time. */
export const LEAST_SEARCHED_NATS = { unaided: 5, assumed: 3 };
/** Below this there is a sync tone with no data tones to go with it. */
export const LEAST_DATA_NATS = -5;
/** The logarithm of how many timings are distinct. A reading with phase has paid that for its own. */
export const TIMINGS_NATS = 4;
/** A reading this much worse than the best is not searched, nor one whose codeword should fall this far short. */
const HOPELESS = { nats: 12, deviations: 2 };
/** A search needs this many times fewer trials with a guide, and with an assumption. */
const SAVINGS = { guided: 8, assisted: 4 };
const LEAST_TRIALS = 8;
const MIN_LEAD_NATS = 6;
/**
 * A sparse code has words that share a third of their symbols. Under slow fading those can be the only ones that count,
 * so a near miss is searched around again, and needs a wider margin and lead.
 */
const NEIGHBOURS = { reachNats: 10, marginNats: 4 };
const NO_BITS = { mask: 0n, value: 0n };

function claimFor({ assist, subcode, fixedPlaces }: Assumption): Claim {
  return {
    assist,
    fixedPlaces,
    cost: subcode.dimension * Math.LN2,
    margin: assist ? MARGIN_NATS.assumed : MARGIN_NATS.unaided,
  };
}

/** `evidence` is that of the signal's best reading. */
function searchReading<R extends Reading>(
  terms: Terms,
  scored: Scored<R>,
  assumption: Assumption,
  trials: number,
  evidence: number,
): Copy<R> | 'ambiguous' | null {
  const { code } = terms.knowledge;
  const { assist, known, subcode } = assumption;
  const { reading, scores } = scored;
  const claim = claimFor(assumption);
  const needed = claim.cost + claim.margin;

  const guide = floats(scores);
  const guess = subcode.dimension > WHOLE_UP_TO_BITS ? code.guess?.(scores, assist ? known : NO_BITS, guide) : null;
  // The search below covers only the usual type of message.
  const isUnusual = !!guess && ((guess ^ known.value) & known.mask) !== 0n;
  const unusual =
    isUnusual &&
    judge(terms, scored, code.encode(guess), { ...claim, cost: code.bits * Math.LN2, margin: MARGIN_NATS.guessed });
  if (unusual) return unusual;

  const found = searchCode(scores, guide, subcode, { trials, neededScore: needed, shouldStop: terms.shouldStop });
  if (!(found[0]?.score > needed - NEAR_MISS_NATS)) return null;
  let [first, second] = rank(reading, found, evidence, needed);
  const wariness = reading.again && code.guess ? NEIGHBOURS.marginNats : 0;
  if (wariness && !assist && first.whole > needed - NEIGHBOURS.reachNats && first.score < needed + NEAR_MISS_NATS)
    [first, second] = rank(reading, searchAgain(scored, code.guess!, assumption, first, found), evidence, needed);
  // What was assumed has its share in the whole likelihood, so that may only count against an assisted copy.
  const extraNats = assist
    ? Math.min(0, first.whole - first.score)
    : Math.min(NEAR_MISS_NATS, first.whole - first.score - wariness);
  const copy = judge(terms, scored, first.codeword, claim, extraNats);
  return copy && second && first.whole - second.whole < MIN_LEAD_NATS + wariness ? 'ambiguous' : copy;
}

/** `readings` come best first, and share the trials by how likely each is. */
function tryAssumption<R extends Reading>(
  terms: Terms,
  readings: readonly Scored<R>[],
  assumption: Assumption,
): Copy<R> | null {
  const { assist, cost, margin } = claimFor(assumption);
  const { evidence } = readings[0].reading;
  const leastEvidence = Math.max(
    terms.searchedNats + LEAST_SEARCHED_NATS[assist ? 'assumed' : 'unaided'],
    evidence - HOPELESS.nats,
  );
  const hopeful = readings.filter(
    ({ reading, expected, deviation }) =>
      expected + HOPELESS.deviations * deviation > cost + margin &&
      reading.dataEvidence > LEAST_DATA_NATS &&
      reading.evidence > leastEvidence,
  );
  const odds = hopeful.map(({ reading }) => Math.exp((reading.evidence - evidence) / 3));
  const saving = (assist ? SAVINGS.assisted : 1) * (terms.knowledge.code.guess ? SAVINGS.guided : 1);
  const trialsPerOdd = terms.trials / saving / odds.reduce((sum, odd) => sum + odd, 0);
  for (const [i, scored] of hopeful.entries()) {
    // Symbols this clear give up their codeword at once, or belong to something that has none.
    const trials = LEAST_TRIALS + (scored.expected > 3 * (cost + margin) ? 0 : Math.round(odds[i] * trialsPerOdd));
    const outcome = searchReading(terms, scored, assumption, trials, evidence);
    if (outcome) return outcome === 'ambiguous' ? null : outcome;
  }
  return null;
}

/** Takes several readings of one signal. Each level of assumption is tried on all of them before the next. */
export function findCodeword<R extends Reading>(terms: Terms, readings: readonly R[]): Copy<R> | null {
  const { knowledge, allowed } = terms;
  if (readings.length === 0) return null;
  const scored = readings.toSorted((a, b) => b.evidence - a.evidence).map(scoreReading);
  for (const assumption of knowledge.assumptions) {
    if (assumption.assist && (allowed === 'nothing' || (assumption.isPartner && allowed !== 'partner'))) continue;
    const copy = tryAssumption(terms, scored, assumption);
    if (copy && !copy.doubtful) return copy;
    if (copy) return findListed(terms, readings) ?? copy;
  }
  return findListed(terms, readings);
}

export function findListed<R extends Reading>(terms: Terms, readings: readonly R[]): Copy<R> | null {
  if (terms.allowed !== 'partner') return null;
  const anyEvidence = Math.max(
    ...readings.flatMap(({ evidence, dataEvidence }) => [evidence, evidence - dataEvidence + TIMINGS_NATS]),
  );
  const copies = readings.map(scoreReading).flatMap((scored) =>
    terms.knowledge.lists.flatMap((list) => {
      const { codeword, cost } = bestListed(scored.scores, list);
      return judge(terms, scored, codeword, { ...list, cost, anyEvidence, margin: MARGIN_NATS.assumed }) ?? [];
    }),
  );
  // Two different messages from one signal cannot both be right, and nothing says which is.
  return copies.every(({ payload }) => payload === copies[0].payload)
    ? (copies.find(({ doubtful }) => !doubtful) ?? copies[0] ?? null)
    : null;
}
