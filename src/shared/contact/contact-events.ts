/** Everything that can happen to the contacts, on the air or at the console, as one pure transition. */
import { isSameStation } from '../amateur/callsign.ts';
import type { Decode } from '../modes/decode.ts';
import { PROTOCOLS } from '../modes/protocol.ts';
import { answer, holds, unfinishedContactOf } from './answer.ts';
import {
  allOf,
  begin,
  type Contacts,
  endWhatIsDue,
  finaliseEntries,
  isLive,
  isResumable,
  isWith,
  type Outcome,
  resume,
  setAside,
  unchanged,
  update,
  withFinalEntry,
} from './contacts.ts';
import { isAddressedTo, isOpening, parseMessage, type Step } from './parse-message.ts';
import { type Effect, isLogged, lastPeriodUtcMs, type Partner, type Qso, type Situation } from './qso.ts';
import {
  beginSending,
  completeSending,
  copy,
  type Heard,
  hearPeriod,
  isInTurn,
  isReplyPeriod,
  namedMessageOf,
  saveIfLogged,
  type Sent,
  withGrid,
} from './sequencer.ts';

export type ContactEvent =
  /** Time has passed, or the settings have changed. */
  | { type: 'tick' }
  | { type: 'closing' }
  | { type: 'choosePartner'; call: string; grid: string | null }
  | { type: 'chooseStep'; step: Step }
  | { type: 'chooseReport'; reportDb: number }
  | { type: 'answer'; periodUtcMs: number; decode: Decode }
  | { type: 'resume'; id: string }
  | { type: 'declareComplete' }
  | { type: 'periodHeard'; periodUtcMs: number; decodes: readonly Decode[] }
  | { type: 'copiedByEar'; periodUtcMs: number; step: Step; report: string | null; decode: Heard['decode'] }
  | ({ type: 'sendingBegan' } & Sent)
  | { type: 'sendingCompleted'; step: Step | null };

type EventOf<T extends ContactEvent['type']> = Extract<ContactEvent, { type: T }>;

/** Another form of the same call corrects the contact in progress. Any other call begins a contact. */
function choosePartner(contacts: Contacts, { call, grid }: EventOf<'choosePartner'>, situation: Situation): Outcome {
  const { current } = contacts;
  if (!current || !isWith(current, call)) {
    return unchanged(begin(contacts, { call, callSource: 'typed', grid }, situation));
  }
  const isCorrection = call !== current.partner.call;
  if (current.txState === 'over') {
    return unchanged(begin(contacts, { call, callSource: isCorrection ? 'corrected' : 'typed', grid }, situation));
  }
  // Until the partner has been copied, the locator is that of the other call, which may be another country.
  const keptGrid = isCorrection && current.startUtcMs === null ? null : current.partner.grid;
  const callSource = isCorrection ? 'corrected' : current.partner.callSource;
  const partner: Partner = withGrid({ ...current.partner, call, callSource, grid: keptGrid }, grid);
  const qso = { ...current, partner };
  return update(contacts, { qso, effects: isCorrection || partner.grid !== keptGrid ? saveIfLogged(qso) : [] });
}

/** Only Tx1 has been sent, lately, and nothing copied. A reply to it may be on its way, so Tx1 need not begin afresh. */
function isStillCalling(qso: Qso, { nowUtcMs, mode }: Situation): boolean {
  if (qso.exchanges.length === 0) return true;
  const hasOnlyCalled = qso.startUtcMs === null && Object.keys(qso.sent).every((step) => step === 'calls');
  return hasOnlyCalled && nowUtcMs - lastPeriodUtcMs(qso, 'sent') < 2 * PROTOCOLS[mode].periodMs;
}

function chooseStep(contacts: Contacts, step: Step, situation: Situation): Outcome {
  const { current } = contacts;
  if (step === 'cq') return unchanged(setAside(contacts));
  if (!current) throw new Error('Enter a DX call first');
  // Tx1 begins afresh, and so does Tx2 after a logged contact, so that nothing old is carried into a new one.
  const beginsAfresh = isLogged(current)
    ? isOpening(step) || !isResumable(current, situation)
    : step === 'calls' && !isStillCalling(current, situation);
  const next = beginsAfresh ? begin(contacts, current.partner, situation) : contacts;
  const qso = next.current!;
  // A logged contact that had fallen silent would otherwise end again before the step could be sent.
  const lastActivityUtcMs = isLogged(qso) ? situation.nowUtcMs : qso.lastActivityUtcMs;
  return update(next, { qso: { ...qso, step, txState: 'sending', lastActivityUtcMs }, effects: [] });
}

function resumeById(contacts: Contacts, id: string, situation: Situation): Outcome {
  const qso = allOf(contacts).find((each) => each.id === id);
  if (!qso) throw new Error('That contact is no longer kept. Only those of the last hour can be resumed');
  if (!isResumable(qso, situation)) {
    const { myCall, band, family } = qso.scope;
    throw new Error(`That contact can be resumed only within an hour, as ${myCall} on ${band} in ${family}`);
  }
  return unchanged(resume(contacts, qso, situation));
}

function declareComplete(contacts: Contacts, situation: Situation): Outcome {
  const { current, earlier } = contacts;
  if (!current || lastPeriodUtcMs(current, 'sent') === -Infinity) {
    const hasEarlier = earlier.some((qso) => !isLogged(qso) && isResumable(qso, situation));
    const hint = hasEarlier ? '. To log an earlier attempt, resume it first' : '';
    throw new Error(`There is nothing to log: nothing has been sent to a DX call${hint}`);
  }
  const qso = withFinalEntry({ ...current, phase: 'complete' });
  return update(contacts, { qso, effects: saveIfLogged(qso) });
}

/** After our CQ, the strongest station that calls us becomes the partner. */
function answerCaller(contacts: Contacts, period: readonly Heard[], situation: Situation): Outcome {
  const { lastCq } = contacts;
  const { myCall, autoSequence } = situation;
  const caller = period.find(
    ({ meaning }) => isAddressedTo(meaning, myCall) && isOpening(meaning.step) && !isSameStation(meaning.from!, myCall),
  );
  if (!caller || !lastCq || !autoSequence || !isReplyPeriod(lastCq.periodUtcMs, caller.periodUtcMs, situation)) {
    return unchanged(contacts);
  }
  const answered = answer(contacts, caller, false, situation);
  const qso = answered.contacts.current!;
  const sent = lastCq.message ? { ...qso.sent, cq: lastCq.message } : qso.sent;
  return update(answered.contacts, { qso: { ...qso, sent }, effects: answered.effects });
}

function hearCurrent(contacts: Contacts, period: readonly Heard[], situation: Situation): Outcome {
  const { current } = contacts;
  if (!current) return answerCaller(contacts, period, situation);
  // A logged contact stays on show after it has ended, but takes in nothing more.
  if (isLogged(current) && !isLive(current, situation)) return unchanged(contacts);
  const transition = hearPeriod(current, period, situation);

  // If the operator has begun again with a station that is still finishing a logged contact, that contact goes on.
  const isFirstCopy = current.startUtcMs === null && transition.qso.startUtcMs !== null;
  const first = isFirstCopy ? period.find((heard) => holds(transition.qso, heard)) : undefined;
  const unfinished = first && unfinishedContactOf(contacts, current.partner.call, first, situation);
  if (!unfinished) return update(contacts, transition);
  const resumed = resume({ ...contacts, current: null }, unfinished, situation);
  const copied = copy(resumed.current, first, situation);
  return update(resumed, { qso: { ...copied.qso, step: transition.qso.step }, effects: copied.effects });
}

/** A partner whom we have left for another may still send the RRR or 73 that completes the contact. */
function hearEarlier(contacts: Contacts, qso: Qso, period: readonly Heard[], situation: Situation): Outcome {
  const isLatestWithStation = allOf(contacts).find((each) => isWith(each, qso.partner.call))?.id === qso.id;
  const isWaiting = qso.phase === 'attempt' || qso.phase === 'acknowledged';
  if (!isWaiting || !isLatestWithStation || !isLive(qso, situation)) return unchanged(contacts);
  const heard = namedMessageOf(qso, period, situation);
  // A fresh call from that station is left for the operator to answer, as a new contact.
  const isFreshCall = !!heard && isAddressedTo(heard.meaning, situation.myCall) && isOpening(heard.meaning.step);
  if (!heard || isFreshCall) return unchanged(contacts);
  const isOfLoggedContact =
    qso.startUtcMs === null && !!unfinishedContactOf(contacts, qso.partner.call, heard, situation);
  if (isOfLoggedContact) return unchanged(contacts);
  const copied = copy(qso, heard, situation);
  const effects = copied.effects.filter(({ type }) => type === 'save');
  if (!isLogged(qso) && isLogged(copied.qso)) {
    const text = `${qso.partner.call} has completed your earlier contact, which is now in the log.`;
    effects.push({ type: 'note', topic: 'logged', text });
  }
  return update(contacts, { qso: copied.qso, effects });
}

function hearAll(contacts: Contacts, { periodUtcMs, decodes }: EventOf<'periodHeard'>, situation: Situation): Outcome {
  const period = decodes
    .filter(({ doubtful }) => !doubtful)
    .sort((a, b) => b.snrDb - a.snrDb)
    .flatMap((decode): Heard[] => {
      const meaning = parseMessage(decode.message, situation.contestExchange, situation.myCall);
      return meaning ? [{ periodUtcMs, decode, meaning }] : [];
    });
  let outcome = hearCurrent(contacts, period, situation);
  for (const qso of outcome.contacts.earlier) {
    const next = hearEarlier(outcome.contacts, qso, period, situation);
    outcome = { contacts: next.contacts, effects: [...outcome.effects, ...next.effects] };
  }
  return outcome;
}

function copyByEar(contacts: Contacts, event: EventOf<'copiedByEar'>, situation: Situation): Outcome {
  const { current } = contacts;
  const { periodUtcMs, decode, step, report } = event;
  if (!current) throw new Error('Enter the DX call first');
  const meaning = { step, report, from: current.partner.call, to: situation.myCall, grid: null };
  // Copying a call from a station whose contact is over begins another.
  const isOver = isLogged(current) && current.txState === 'over';
  const next = isOver && isOpening(step) ? begin(contacts, current.partner, situation) : contacts;
  const qso = next.current!;
  if (!isInTurn(qso, meaning) || (isLogged(qso) && !isResumable(qso, situation))) {
    throw new Error('That answers something that you have not yet sent or copied');
  }
  return update(next, copy(qso, { periodUtcMs, decode, meaning }, situation));
}

function answerDecode(contacts: Contacts, { periodUtcMs, decode }: EventOf<'answer'>, situation: Situation): Outcome {
  const meaning = parseMessage(decode.message, situation.contestExchange, situation.myCall);
  if (!meaning || (meaning.from && isSameStation(meaning.from, situation.myCall))) {
    throw new Error('That message names no station to answer');
  }
  return answer(contacts, { periodUtcMs, decode, meaning }, decode.doubtful, situation);
}

function noteSendingBegan(contacts: Contacts, sent: Sent, situation: Situation): Outcome {
  const { current } = contacts;
  if (current) return update({ ...contacts, onAirId: current.id }, beginSending(current, sent, situation));
  const lastCq = { periodUtcMs: sent.periodUtcMs, message: sent.step === 'cq' ? sent.message : null };
  return unchanged({ ...contacts, lastCq, onAirId: null });
}

function noteSendingCompleted(contacts: Contacts, step: Step | null, situation: Situation): Outcome {
  const qso = allOf(contacts).find(({ id }) => id === contacts.onAirId);
  return qso ? update({ ...contacts, onAirId: null }, completeSending(qso, step, situation)) : unchanged(contacts);
}

function apply(contacts: Contacts, event: ContactEvent, situation: Situation): Outcome {
  switch (event.type) {
    case 'tick':
    case 'closing':
      return unchanged(contacts);
    case 'choosePartner':
      return choosePartner(contacts, event, situation);
    case 'chooseStep':
      return chooseStep(contacts, event.step, situation);
    case 'chooseReport':
      if (!contacts.current) return unchanged(contacts);
      return update(contacts, { qso: { ...contacts.current, reportDb: event.reportDb }, effects: [] });
    case 'answer':
      return answerDecode(contacts, event, situation);
    case 'resume':
      return resumeById(contacts, event.id, situation);
    case 'declareComplete':
      return declareComplete(contacts, situation);
    case 'periodHeard':
      return hearAll(contacts, event, situation);
    case 'copiedByEar':
      return copyByEar(contacts, event, situation);
    case 'sendingBegan':
      return noteSendingBegan(contacts, event, situation);
    case 'sendingCompleted':
      return noteSendingCompleted(contacts, event.step, situation);
  }
}

/** Throws an Error fit to show if an event from the operator cannot be carried out. */
export function stepContacts(contacts: Contacts, event: ContactEvent, situation: Situation): Outcome {
  const aged = endWhatIsDue(contacts, situation);
  const applied = apply(aged.contacts, event, situation);
  const effects: Effect[] = [...aged.effects, ...applied.effects];
  return { contacts: finaliseEntries(applied.contacts, situation, event.type === 'closing'), effects };
}
