/** What a double click on a decode does: which contact it belongs to, or whether it begins one, and what to send. */
import { baseCall } from '../amateur/callsign.ts';
import {
  allOf,
  begin,
  type Contacts,
  type Identity,
  isLive,
  isResumable,
  isWith,
  type Outcome,
  resume,
  unchanged,
  update,
} from './contacts.ts';
import { isAddressedTo, isOpening } from './parse-message.ts';
import { isLogged, lastPeriodUtcMs, type Partner, type Qso, SILENCE_LIMIT_MS, type Situation } from './qso.ts';
import { copy, type Heard, isInTurn, isOnPartnersFrequency, laterStep, replyTo, withGrid } from './sequencer.ts';

/** A decode that names its sender. */
type Named = Heard & { readonly from: string };

/** Whether this very decode is among the contact's messages. */
export function holds(qso: Qso, { periodUtcMs, decode }: Heard): boolean {
  return qso.exchanges.some(
    (each) => each.direction === 'received' && each.periodUtcMs === periodUtcMs && each.message === decode.message,
  );
}

/**
 * The logged contact whose report the partner is still repeating, having missed our reply. To take the repeat for a new
 * contact would log the station twice.
 */
export function unfinishedContactOf(
  contacts: Contacts,
  call: string,
  heard: Heard,
  situation: Situation,
): Qso | undefined {
  const { step, report } = heard.meaning;
  const isRepeated = ({ reportReceived, copied }: Qso): boolean => {
    const hasGoneFurther = !!(copied.roger ?? copied.bye) || (step === 'report' && !!copied.rogerReport);
    return report !== null && report === reportReceived && !hasGoneFurther;
  };
  return allOf(contacts).find((qso) => isWith(qso, call) && isLive(qso, situation) && isLogged(qso) && isRepeated(qso));
}

/** The form of the call that the operator has clicked on wins over the one in the DX call box. */
function callChosen(inBox: Partner, { from, meaning }: Named, { scope }: Situation): Omit<Identity, 'grid'> {
  if (from === inBox.call) return { call: from, callSource: inBox.callSource === 'typed' ? 'heard' : inBox.callSource };
  // JT65 has no room for a prefix or suffix beside a report, so there the base call says nothing against one.
  const mayBeShortened = meaning.step !== 'cq' && (meaning.step !== 'calls' || inBox.callSource === 'heard');
  if (scope.family === 'JT65' && from === baseCall(from) && mayBeShortened) {
    return { call: inBox.call, callSource: inBox.callSource };
  }
  return { call: from, callSource: 'corrected' };
}

function beginWith(contacts: Contacts, named: Named, situation: Situation): Contacts & { current: Qso } {
  const { from, meaning } = named;
  const inBox = contacts.current && isWith(contacts.current, from) ? contacts.current.partner : null;
  if (!inBox) return begin(contacts, { call: from, callSource: 'heard', grid: meaning.grid }, situation);
  const chosen = callChosen(inBox, named, situation);
  const grid = chosen.call === inBox.call ? withGrid(inBox, meaning.grid).grid : meaning.grid;
  return begin(contacts, { ...chosen, grid }, situation);
}

/** Goes on with `qso`, by sending the reply to this message of the partner's. */
function reply(contacts: Contacts, qso: Qso, heard: Heard, situation: Situation): Outcome {
  const { from, step } = heard.meaning;
  const resumed = resume(contacts, qso, situation);
  const chosen = from && !isLogged(qso) ? callChosen(qso.partner, { ...heard, from }, situation) : null;
  const ready: Qso = { ...resumed.current, partner: { ...qso.partner, ...chosen, isWorkingUs: true } };
  const copied = holds(qso, heard) ? { qso: ready, effects: [] } : copy(ready, heard, situation);
  // A click on an early message never takes the contact back, but a repeated R-report asks for RRR again.
  const next = isOpening(step) ? laterStep(qso.step, replyTo(step)) : replyTo(step);
  return update(resumed, {
    qso: { ...copied.qso, step: next, txState: 'sending' },
    effects: copied.effects.filter(({ type }) => type !== 'stopTx'),
  });
}

/** The contact that an R-report, RRR or 73 belongs to: the one that holds it, or else the latest that it could answer. */
function contactAcknowledgedBy(candidates: readonly Qso[], heard: Heard): Qso | undefined {
  const couldBeAnswered = (qso: Qso): boolean => {
    const sentUtcMs = qso.reportSentUtcMs ?? qso.exchanges[0]?.periodUtcMs ?? Infinity;
    return sentUtcMs < heard.periodUtcMs && isInTurn(qso, heard.meaning);
  };
  const latestFirst = candidates.toSorted((a, b) => lastPeriodUtcMs(b, 'sent') - lastPeriodUtcMs(a, 'sent') || 0);
  const holder = candidates.find((qso) => holds(qso, heard));
  const answered = latestFirst.find(couldBeAnswered);
  if (holder || !answered) return holder;
  // After a long silence, a roger that we have sent since in another attempt is the likelier cause of the reply.
  const since = latestFirst.slice(0, latestFirst.indexOf(answered));
  const isLongAgo = heard.periodUtcMs - lastPeriodUtcMs(answered, 'sent') >= SILENCE_LIMIT_MS;
  return isLongAgo && since.some(({ sent }) => sent.rogerReport ?? sent.roger) ? undefined : answered;
}

/** The operator vouches that a shorthand is a partner's, but it must still be on that partner's frequency and in turn. */
function answerShorthand(contacts: Contacts, heard: Heard, situation: Situation): Outcome {
  const isOvertaken = (qso: Qso): boolean =>
    !isLogged(qso) &&
    allOf(contacts).some(
      (other) => isWith(other, qso.partner.call) && (other.reportSentUtcMs ?? -Infinity) > lastPeriodUtcMs(qso, 'sent'),
    );
  const couldBeTheirs = (qso: Qso): boolean =>
    !isOvertaken(qso) &&
    qso.partner.isWorkingUs &&
    isOnPartnersFrequency(qso, heard, situation) &&
    heard.periodUtcMs - lastPeriodUtcMs(qso, 'sent') < SILENCE_LIMIT_MS;
  const candidates = allOf(contacts).filter(
    (qso) => isResumable(qso, situation) && (holds(qso, heard) || couldBeTheirs(qso)),
  );
  const qso = contactAcknowledgedBy(candidates, heard);
  if (!qso) throw new Error('That message names no station to answer, and fits no recent contact');
  return reply(contacts, qso, heard, situation);
}

/** A partner who has gone back from a report to bare calls has begun afresh, and so must we. */
function hasStartedAgain(qso: Qso, { meaning, periodUtcMs }: Heard): boolean {
  return meaning.step === 'calls' && qso.reportReceived !== null && periodUtcMs >= lastPeriodUtcMs(qso, 'received');
}

/** A station calls us, with or without a report. */
function answerOpening(contacts: Contacts, named: Named, situation: Situation): Outcome {
  const live = allOf(contacts).filter((qso) => isWith(qso, named.from) && isLive(qso, situation));
  const isPartOf = (qso: Qso): boolean => lastPeriodUtcMs(qso, 'received') >= named.periodUtcMs;
  const logged = live.find((qso) => isLogged(qso) && isPartOf(qso));
  // A call that has already led to the log cannot open a second contact.
  if (logged) return unchanged(isWorking(contacts, named.from) ? contacts : beginWith(contacts, named, situation));
  const unfinished = unfinishedContactOf(contacts, named.from, named, situation);
  if (unfinished) return reply(contacts, { ...unfinished, step: 'calls' }, named, situation);
  const attempt = live.find(isPartOf) ?? live.find((qso) => qso === contacts.current && !isLogged(qso));
  if (attempt && !hasStartedAgain(attempt, named)) {
    const isOvertaken = isPartOf(attempt) && !holds(attempt, named);
    return isOvertaken ? unchanged(resume(contacts, attempt, situation)) : reply(contacts, attempt, named, situation);
  }
  const begun = beginWith(contacts, named, situation);
  return reply(begun, begun.current, named, situation);
}

function isWorking({ current }: Contacts, call: string): boolean {
  return current !== null && isWith(current, call) && current.txState !== 'over';
}

/** A station calls CQ or works somebody else. We call it, unless that would break into our own contact with it. */
function callStation(contacts: Contacts, named: Named, situation: Situation): Outcome {
  const { current } = contacts;
  if (current && isWorking(contacts, named.from)) {
    const isOldNews = named.periodUtcMs <= lastPeriodUtcMs(current, 'received');
    const isOtherStream = named.meaning.step !== 'cq' && !isLogged(current) && current.exchanges.length > 0;
    const isSameCall = callChosen(current.partner, named, situation).call === current.partner.call;
    if ((isOldNews || isOtherStream) && isSameCall) return unchanged(contacts);
  }
  const begun = beginWith(contacts, named, situation);
  return update(begun, copy(begun.current, named, situation));
}

/** Throws an Error fit to show if the decode cannot be answered. */
export function answer(contacts: Contacts, heard: Heard, isDoubtful: boolean, situation: Situation): Outcome {
  const { meaning } = heard;
  const { from } = meaning;
  if (from === null && isDoubtful) throw new Error('That message names no station to answer');
  if (from === null) return answerShorthand(contacts, heard, situation);
  const named = { ...heard, from };
  const justCall = (chosen: Named): Outcome =>
    unchanged(isWorking(contacts, from) ? contacts : beginWith(contacts, chosen, situation));
  // Of a doubtful decode, only the call is taken.
  if (isDoubtful) return justCall({ ...named, meaning: { ...meaning, grid: null } });

  const isToUs = isAddressedTo(meaning, situation.myCall);
  const mayBeToUs = isToUs || (meaning.to === null && meaning.step !== 'cq');
  if (mayBeToUs && !isOpening(meaning.step)) {
    const candidates = allOf(contacts).filter(
      (qso) => isWith(qso, from) && isResumable(qso, situation) && (isToUs || qso.partner.isWorkingUs),
    );
    const qso = contactAcknowledgedBy(candidates, heard);
    const unfinished = qso?.startUtcMs === null ? unfinishedContactOf(contacts, from, heard, situation) : undefined;
    if (qso) return reply(contacts, unfinished ?? qso, heard, situation);
  }
  if (!isToUs) return callStation(contacts, named, situation);

  // A message from before a long silence is no part of a contact that is made now.
  if (situation.nowUtcMs - heard.periodUtcMs >= SILENCE_LIMIT_MS) return justCall(named);
  if (isOpening(meaning.step)) return answerOpening(contacts, named, situation);

  // What is left acknowledges something of which we have no record. An R-report still carries a report, so ours goes back.
  if (meaning.step === 'rogerReport') {
    return answerOpening(contacts, { ...named, meaning: { ...meaning, step: 'report' } }, situation);
  }
  const called = justCall(named).contacts;
  const qso = called.current!;
  // RRR gets its 73 as a courtesy. With no reports on record, that logs nothing.
  const isOwed73 = meaning.step === 'roger' && qso.reportReceived === null;
  return update(called, { qso: isOwed73 ? { ...qso, step: 'bye' } : qso, effects: [] });
}
