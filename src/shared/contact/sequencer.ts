/** The contact sequencer of ARRL Handbook Table 30.6, as a pure state machine. */
import { isSameStation } from '../amateur/callsign.ts';
import { clamp } from '../dsp/numbers.ts';
import type { Decode } from '../modes/decode.ts';
import { PROTOCOLS } from '../modes/protocol.ts';
import { type Meaning, parseMessage, type Step } from './parse-message.ts';
import type { Exchange } from './record.ts';
import type { Operator } from './standard-messages.ts';

export interface Partner {
  readonly call: string;
  readonly grid: string | null;
  /** Where the partner was last copied. */
  readonly frequencyHz: number | null;
  /** The partner's last full message was to us. Only then can a message without calls be taken as ours. */
  readonly attentive: boolean;
}

export interface Qso {
  readonly partner: Partner | null;
  /** The step to send next. */
  readonly step: Step;
  readonly reportDb: number;
  readonly reportSent: string | null;
  readonly reportReceived: string | null;
  readonly sent: Partial<Record<Step, string>>;
  readonly copied: Partial<Record<Step, string>>;
  readonly exchanges: readonly Exchange[];
  /** `acknowledged`: our RRR has gone out, and nothing yet says that it arrived. */
  readonly outcome: 'open' | 'acknowledged' | 'complete';
  /** `listening`: our 73 has gone out, and goes again only if the partner still sends RRR. */
  readonly ending: 'none' | 'listening' | 'over';
}

export interface QsoRules extends Operator {
  readonly toleranceHz: number;
  /** When false, what is copied is noted but the operator picks each step. */
  readonly autoSequence: boolean;
}

type Copied = Pick<Decode, 'message' | 'frequencyHz' | 'snrDb' | 'shorthand'>;

export type QsoEvent =
  | { type: 'choosePartner'; call: string; grid: string | null }
  | { type: 'chooseStep'; step: Step }
  | { type: 'chooseReport'; reportDb: number }
  | { type: 'answer'; periodUtcMs: number; decode: Decode }
  | { type: 'periodHeard'; periodUtcMs: number; decodes: readonly Decode[] }
  /** `step` is null for a message that is no step of this contact. */
  | { type: 'sendingBegan'; periodUtcMs: number; step: Step | null; message: string; report?: string }
  | { type: 'copiedByEar'; periodUtcMs: number; step: Step; report: string | null; decode: Copied }
  | { type: 'sendingCompleted'; step: Step | null }
  | { type: 'declareComplete' };

export type QsoEffect = 'log' | 'stopTx';

export const NO_QSO: Qso = {
  partner: null,
  step: 'cq',
  reportDb: -20,
  reportSent: null,
  reportReceived: null,
  sent: {},
  copied: {},
  exchanges: [],
  outcome: 'open',
  ending: 'none',
};

/** A wide F Tol helps to find stations, but must not let a neighbour's shorthand in. */
export const MAX_SHORTHAND_TOLERANCE_HZ = 50;
const REPLY_WITHIN_PERIODS = 3;
const MAX_EXCHANGES = 200;

function withExchange(qso: Qso, exchange: Exchange): Qso {
  const exchanges = [...qso.exchanges, exchange];
  return { ...qso, exchanges: exchanges.length > MAX_EXCHANGES ? exchanges.toSpliced(1, 1) : exchanges };
}

function begin(call: string, grid: string | null): Qso {
  return { ...NO_QSO, step: 'calls', partner: { call, grid, frequencyHz: null, attentive: false } };
}

function withPartner(qso: Qso, call: string, grid: string | null): Qso {
  const { partner } = qso;
  if (!partner || !isSameStation(partner.call, call) || qso.ending === 'over') return begin(call, grid);
  return { ...qso, partner: learn(partner, call, grid) };
}

/** Keeps the fuller of two forms of a call, and the finer of two locators that agree. */
function learn(partner: Partner, call: string | null, grid: string | null): Partner {
  return {
    ...partner,
    call: call && call.length > partner.call.length ? call : partner.call,
    grid: grid && !partner.grid?.startsWith(grid) ? grid : partner.grid,
  };
}

/** What copying a step leads to, or null if it is out of turn: it acknowledges something that we never sent. */
function consequence(qso: Qso, copied: Step): Partial<Qso> | null {
  const before = (...steps: Step[]): boolean => steps.includes(qso.step);
  const reportsCrossed = qso.reportSent !== null && qso.reportReceived !== null;
  switch (copied) {
    case 'calls':
      return before('calls') ? { step: 'report' } : {};
    case 'report':
      return before('calls', 'report') ? { step: 'rogerReport' } : {};
    case 'rogerReport':
      if (qso.reportSent === null) return null;
      return before('calls', 'report', 'rogerReport') ? { step: 'roger' } : {};
    case 'roger':
      if (!reportsCrossed || !(qso.sent.rogerReport || qso.sent.roger)) return null;
      return { step: 'bye', outcome: 'complete', ending: qso.ending === 'over' ? 'over' : 'none' };
    case 'bye':
      if (qso.outcome === 'complete') return {};
      return reportsCrossed && qso.sent.roger ? { step: 'bye', outcome: 'complete', ending: 'over' } : null;
    case 'cq':
      return null;
  }
}

/** Takes in a message that is known to be the partner's. */
function copy(qso: Qso, periodUtcMs: number, decode: Copied, meaning: Meaning, rules: QsoRules): Qso {
  const toUs = meaning.to !== null && isSameStation(meaning.to, rules.myCall);
  const toOthers = meaning.step === 'cq' || (meaning.to !== null && !toUs);
  const attentive = toUs || (qso.partner!.attentive && !toOthers);
  const noted: Qso = {
    ...qso,
    partner: { ...learn(qso.partner!, meaning.from, meaning.grid), frequencyHz: decode.frequencyHz, attentive },
    // A report stays as first sent, so that both logs agree whichever transmission got through.
    reportDb:
      qso.reportSent === null && !decode.shorthand
        ? clamp(decode.snrDb, ...PROTOCOLS[rules.mode].reportRangeDb)
        : qso.reportDb,
    copied: meaning.step === 'cq' ? { ...qso.copied, cq: decode.message } : qso.copied,
  };
  // A partner who has turned to others will not be sending the 73 that we are waiting for.
  if (toOthers && qso.outcome === 'acknowledged' && rules.autoSequence) return { ...noted, ending: 'over' };
  const change = attentive ? consequence(qso, meaning.step) : null;
  if (!change) return noted;
  const { step = qso.step, ...progress } = change;
  return withExchange(
    {
      ...noted,
      ...progress,
      step: rules.autoSequence ? step : qso.step,
      reportReceived: qso.outcome === 'complete' ? qso.reportReceived : (meaning.report ?? qso.reportReceived),
      copied: { ...qso.copied, [meaning.step]: decode.message },
    },
    { periodUtcMs, direction: 'received', message: decode.message },
  );
}

function isReplyPeriod(qso: Qso, periodUtcMs: number, rules: QsoRules): boolean {
  const lastSent = qso.exchanges.findLast(({ direction }) => direction === 'sent');
  const periods = lastSent ? (periodUtcMs - lastSent.periodUtcMs) / PROTOCOLS[rules.mode].periodMs : 0;
  return periods % 2 === 1 && periods <= REPLY_WITHIN_PERIODS;
}

function hearPeriod(qso: Qso, periodUtcMs: number, decodes: readonly Decode[], rules: QsoRules): Qso {
  const heard = decodes
    .filter(({ doubtful }) => !doubtful)
    .toSorted((a, b) => b.snrDb - a.snrDb)
    .flatMap((decode) => {
      const meaning = parseMessage(decode.message, rules.contestExchange);
      return meaning ? [{ decode, meaning }] : [];
    });
  const { partner } = qso;
  if (!partner) {
    const caller = heard.find(
      ({ meaning: { to, from, step } }) =>
        to && isSameStation(to, rules.myCall) && !isSameStation(from!, to) && (step === 'calls' || step === 'report'),
    );
    if (!caller || !rules.autoSequence || !isReplyPeriod(qso, periodUtcMs, rules)) return qso;
    const begun = { ...withPartner(qso, caller.meaning.from!, null), sent: qso.sent };
    return copy(begun, periodUtcMs, caller.decode, caller.meaning, rules);
  }

  const toleranceHz = Math.min(rules.toleranceHz, MAX_SHORTHAND_TOLERANCE_HZ);
  const named = heard.find(({ meaning }) => meaning.from && isSameStation(meaning.from, partner.call));
  const nameless = heard.filter(
    ({ decode, meaning }) =>
      !meaning.from && Math.abs(decode.frequencyHz - (partner.frequencyHz ?? Infinity)) <= toleranceHz,
  );
  // Two different shorthands on one frequency cannot both be the partner's, and neither says which is.
  const isTheirs = nameless.length === 1 && partner.attentive && isReplyPeriod(qso, periodUtcMs, rules);
  const inTurn = isTheirs && consequence(qso, nameless[0].meaning.step) ? nameless[0] : undefined;
  const taken = named ?? inTurn;
  const next = taken ? copy(qso, periodUtcMs, taken.decode, taken.meaning, rules) : qso;
  return next.ending === 'listening' ? { ...next, ending: 'over' } : next;
}

function apply(qso: Qso, event: QsoEvent, rules: QsoRules): Qso {
  switch (event.type) {
    case 'choosePartner':
      return withPartner(qso, event.call, event.grid);
    case 'chooseStep':
      if (event.step === 'cq') return qso.partner ? NO_QSO : qso;
      if (!qso.partner) return qso;
      // Going back to the start of a logged contact begins another, which must not be merged into it.
      if (qso.outcome !== 'open' && (event.step === 'calls' || event.step === 'report'))
        return { ...begin(qso.partner.call, qso.partner.grid), step: event.step };
      return { ...qso, step: event.step, ending: 'none' };
    case 'chooseReport':
      return { ...qso, reportDb: event.reportDb };
    case 'answer': {
      const meaning = parseMessage(event.decode.message, rules.contestExchange);
      if (!meaning?.from) return qso;
      const chosen = withPartner(qso, meaning.from, event.decode.doubtful ? null : meaning.grid);
      if (event.decode.doubtful || chosen.exchanges.some(({ periodUtcMs }) => periodUtcMs >= event.periodUtcMs))
        return chosen;
      const isOpening = meaning.step === 'calls' || meaning.step === 'report';
      const isFreshStart = meaning.step === 'cq' || (isOpening && chosen.outcome !== 'open');
      const begun = isFreshStart ? begin(chosen.partner!.call, chosen.partner!.grid) : chosen;
      return copy(begun, event.periodUtcMs, event.decode, meaning, { ...rules, autoSequence: true });
    }
    case 'periodHeard':
      return hearPeriod(qso, event.periodUtcMs, event.decodes, rules);
    case 'copiedByEar': {
      const { periodUtcMs, decode, step, report } = event;
      if (!qso.partner || !consequence(qso, step)) return qso;
      return copy(
        qso,
        periodUtcMs,
        decode,
        { step, report, from: qso.partner.call, to: rules.myCall, grid: null },
        rules,
      );
    }
    case 'sendingBegan': {
      const { periodUtcMs, step, message } = event;
      const report = event.report ?? (step && parseMessage(message, rules.contestExchange)?.report);
      const sending = {
        ...qso,
        sent: step ? { ...qso.sent, [step]: message } : qso.sent,
        reportSent: report ?? qso.reportSent,
      };
      return withExchange(qso.partner ? sending : { ...sending, exchanges: [] }, {
        periodUtcMs,
        direction: 'sent',
        message,
      });
    }
    case 'sendingCompleted': {
      if (event.step === 'bye' && qso.step === 'bye' && qso.sent.bye) return { ...qso, ending: 'listening' };
      // The partner logs on copying this RRR and may never be heard again, so it is stored now.
      const acknowledged = event.step === 'roger' && qso.sent.roger && qso.copied.rogerReport && qso.outcome === 'open';
      return acknowledged ? { ...qso, outcome: 'acknowledged' } : qso;
    }
    case 'declareComplete':
      return qso.partner && qso.exchanges.some(({ direction }) => direction === 'sent')
        ? { ...qso, outcome: 'complete' }
        : qso;
  }
}

/** `log` means store the contact, or bring its stored copy up to date. */
export function stepQso(qso: Qso, event: QsoEvent, rules: QsoRules): { qso: Qso; effects: QsoEffect[] } {
  const next = apply(qso, event, rules);
  const effects: QsoEffect[] = [];
  const hasNews =
    next.outcome !== qso.outcome || next.exchanges !== qso.exchanges || next.partner?.call !== qso.partner?.call;
  if (next.outcome !== 'open' && hasNews && (qso.ending !== 'over' || next.outcome !== qso.outcome))
    effects.push('log');
  if (next.ending === 'over' && qso.ending !== 'over') effects.push('stopTx');
  return { qso: next, effects };
}
