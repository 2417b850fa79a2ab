/** The contact in progress and those of the last hour: how one begins, is set aside, ends and is resumed. All is pure. */
import { baseCall } from '../amateur/callsign.ts';
import { PROTOCOLS } from '../modes/protocol.ts';
import {
  DEFAULT_REPORT_DB,
  type Effect,
  isInScope,
  isLogged,
  type Partner,
  type Qso,
  RESUMABLE_MS,
  SILENCE_LIMIT_MS,
  silenceMs,
  type Situation,
  timesOf,
} from './qso.ts';
import { stopSending, type Transition } from './sequencer.ts';

export interface Contacts {
  /** Null while there is no DX call, when the message to send is CQ. */
  readonly current: Qso | null;
  /** The others that can still be resumed, the one that was left last coming first. */
  readonly earlier: readonly Qso[];
  /** What was last sent with no DX call. A station that calls just after it is answered automatically. */
  readonly lastCq: { readonly periodUtcMs: number; readonly message: string | null } | null;
  /** The contact whose message is on the air. The operator may turn to another before it ends. */
  readonly onAirId: string | null;
}

export interface Outcome {
  readonly contacts: Contacts;
  readonly effects: readonly Effect[];
}

export type Identity = Pick<Partner, 'call' | 'callSource' | 'grid'>;

export const NO_CONTACTS: Contacts = { current: null, earlier: [], lastCq: null, onAirId: null };

/** An hour of 15 s periods holds 40 whole contacts. */
const MAX_EARLIER = 100;
/** An entry becomes final once the partner has let two periods go by. */
const FINAL_AFTER_PERIODS = 4;

export function allOf({ current, earlier }: Contacts): readonly Qso[] {
  return current ? [current, ...earlier] : earlier;
}

export function isWith(qso: Qso, call: string): boolean {
  return baseCall(qso.partner.call) === baseCall(call);
}

/** It is on this band and in this family of modes, and has not been silent for long enough to end. */
export function isLive(qso: Qso, { scope, nowUtcMs }: Situation): boolean {
  return isInScope(qso, scope) && silenceMs(qso, nowUtcMs) < SILENCE_LIMIT_MS;
}

export function isResumable(qso: Qso, { scope, nowUtcMs }: Situation): boolean {
  return isInScope(qso, scope) && silenceMs(qso, nowUtcMs) <= RESUMABLE_MS;
}

export function unchanged(contacts: Contacts): Outcome {
  return { contacts, effects: [] };
}

/** Puts a contact's new state in its place. Only the contact in progress can turn Tx off. */
export function update(contacts: Contacts, { qso, effects }: Transition): Outcome {
  const isNewlyLogged = isLogged(qso) && allOf(contacts).some((each) => each.id === qso.id && !isLogged(each));
  // Failed attempts that led up to a contact are forgotten, since resuming one would log the station twice.
  const isSuperseded = (each: Qso): boolean =>
    isNewlyLogged && !isLogged(each) && isWith(each, qso.partner.call) && isInScope(each, qso.scope);
  const earlier = contacts.earlier
    .map((each) => (each.id === qso.id ? qso : each))
    .filter((each) => !isSuperseded(each));
  if (qso.id === contacts.current?.id) return { contacts: { ...contacts, current: qso, earlier }, effects };
  return { contacts: { ...contacts, earlier }, effects: effects.filter(({ type }) => type !== 'stopTx') };
}

function ended(qso: Qso): Qso {
  return isLogged(qso) ? { ...qso, txState: 'over' } : { ...qso, phase: 'abandoned' };
}

export function withFinalEntry(qso: Qso): Qso {
  return isLogged(qso) && !qso.finalTimes ? { ...qso, finalTimes: timesOf(qso) } : qso;
}

/** Leaves no contact in progress. The one that was is kept, if anything was sent or copied in it. */
export function setAside(contacts: Contacts): Contacts {
  const { current, earlier } = contacts;
  if (!current) return contacts;
  const kept = current.exchanges.length > 0 ? [current, ...earlier].slice(0, MAX_EARLIER) : earlier;
  return { ...contacts, current: null, earlier: kept, lastCq: null };
}

function newId(contacts: Contacts, call: string, { nowUtcMs, myCall }: Situation): string {
  for (let utcMs = Math.floor(nowUtcMs); ; utcMs++) {
    const id = `${utcMs}-${myCall}-${baseCall(call)}`;
    if (!allOf(contacts).some((qso) => qso.id === id)) return id;
  }
}

/** Begins an attempt at Tx1, which ends any earlier contact with that station. */
export function begin(contacts: Contacts, identity: Identity, situation: Situation): Contacts & { current: Qso } {
  const { call, callSource, grid } = identity;
  const others = setAside(contacts);
  // The partner may have copied the report of a moment ago, so it stays until the partner is heard afresh.
  const previous = others.earlier.find((qso) => isWith(qso, call) && isLive(qso, situation));
  const current: Qso = {
    id: newId(contacts, call, situation),
    phase: 'attempt',
    txState: 'sending',
    scope: situation.scope,
    conditions: situation.conditions,
    partner: { call, callSource, grid, frequencyHz: null, isWorkingUs: false },
    step: 'calls',
    reportDb: previous?.reportDb ?? DEFAULT_REPORT_DB,
    reportSent: null,
    reportSentUtcMs: null,
    reportReceived: null,
    sent: {},
    copied: {},
    exchanges: [],
    startUtcMs: null,
    lastActivityUtcMs: situation.nowUtcMs,
    finalTimes: null,
  };
  return { ...others, current, earlier: others.earlier.map((qso) => (isWith(qso, call) ? ended(qso) : qso)) };
}

/** Makes `qso` the contact in progress, with its next step ready to send. */
export function resume(contacts: Contacts, qso: Qso, { nowUtcMs }: Situation): Contacts & { current: Qso } {
  const others = qso.id === contacts.current?.id ? contacts : setAside(contacts);
  const phase = qso.phase === 'abandoned' ? 'attempt' : qso.phase;
  const current: Qso = { ...qso, phase, txState: 'sending', lastActivityUtcMs: nowUtcMs };
  return { ...others, current, earlier: others.earlier.filter(({ id }) => id !== qso.id) };
}

/** Ends the contact in progress if it has fallen silent, or if the station has left its band or its family of modes. */
function endCurrentIfDue(contacts: Contacts, situation: Situation): Outcome {
  const { current } = contacts;
  if (!current || isLive(current, situation)) return unchanged(contacts);
  const { myCall, band, family } = situation.scope;
  if (current.scope.myCall !== myCall || current.scope.band !== band) return unchanged(setAside(contacts));
  // The DX call stays, so that a sked can go on in another mode or after a long wait.
  if (current.scope.family !== family) return unchanged(begin(contacts, current.partner, situation));
  if (isLogged(current))
    return current.txState === 'over' ? unchanged(contacts) : update(contacts, stopSending(current));
  return unchanged(current.exchanges.length > 0 ? begin(contacts, current.partner, situation) : contacts);
}

/** Applies the passing of time and any change of settings. It returns `contacts` itself if there is nothing to do. */
export function endWhatIsDue(contacts: Contacts, situation: Situation): Outcome {
  const outcome = endCurrentIfDue(contacts, situation);
  const { earlier } = outcome.contacts;
  const isExpired = (qso: Qso): boolean => silenceMs(qso, situation.nowUtcMs) > RESUMABLE_MS;
  const hasEnded = (qso: Qso): boolean => (isLogged(qso) ? qso.txState === 'over' : qso.phase === 'abandoned');
  const isDue = (qso: Qso): boolean => !hasEnded(qso) && !isLive(qso, situation);
  if (!earlier.some((qso) => isExpired(qso) || isDue(qso))) return outcome;
  const kept = earlier.filter((qso) => !isExpired(qso)).map((qso) => (isDue(qso) ? ended(qso) : qso));
  return { ...outcome, contacts: { ...outcome.contacts, earlier: kept } };
}

/** Makes final each entry in the log to which nothing more is expected. With `isClosing`, that is all of them. */
export function finaliseEntries(contacts: Contacts, { nowUtcMs }: Situation, isClosing: boolean): Contacts {
  const isDue = (qso: Qso): boolean => {
    if (!isLogged(qso) || qso.finalTimes) return false;
    const isLeftComplete = qso.phase === 'complete' && qso !== contacts.current;
    const isSilent = silenceMs(qso, nowUtcMs) > FINAL_AFTER_PERIODS * PROTOCOLS[qso.conditions.mode].periodMs;
    return isClosing || qso.txState === 'over' || isLeftComplete || isSilent;
  };
  return allOf(contacts)
    .filter(isDue)
    .reduce((result, qso) => update(result, { qso: withFinalEntry(qso), effects: [] }).contacts, contacts);
}
