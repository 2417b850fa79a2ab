/** Decides which imported records are contacts that the log already has, and what they add to them. */
import { upper } from '../base/text.ts';
import type { AdifFields, Contact } from '../contact/record.ts';
import { couldBeOneMode, modeGroupOf } from './adif-modes.ts';
import { bandOfContact, contactOf, fieldsOf, isYes } from './fields.ts';

/** LoTW's own window. Loggers differ only over when a contact began. */
const WINDOW_MS = { lotw: 30 * 60_000, log: 3 * 60_000 };
const QSL_STATE = /^(LOTW_|EQSL_)?QSL_(SENT|RCVD)$/;
/** These were matched already, and may be written in many ways. */
const IDENTITY = /^(CALL|QSO_DATE|TIME_ON|MODE)$/;

const agree = (a: string, b: string): boolean => !a || !b || a === b;
const square = (grid: string | null): string => grid?.slice(0, 4) ?? '';

export const windowMsOf = (isLotw: boolean): number => WINDOW_MS[isLotw ? 'lotw' : 'log'];

/** How far a stored contact with the record's call is from being the record. Infinite if it cannot be. */
export function distance(record: Contact, stored: Contact, isLotw: boolean): number {
  const apartMs = Math.abs(record.startUtcMs - stored.startUtcMs);
  const isOneMode = couldBeOneMode(record.mode, stored.mode);
  const couldBe =
    apartMs <= windowMsOf(isLotw) &&
    agree(bandOfContact(record), bandOfContact(stored)) &&
    (isLotw
      ? modeGroupOf(record.mode) === modeGroupOf(stored.mode)
      : isOneMode && (apartMs < 60_000 || agree(square(record.grid), square(stored.grid)))) &&
    // OPERATOR often stands in for the station's call, and proves nothing.
    agree(upper(fieldsOf(record).STATION_CALLSIGN), upper(fieldsOf(stored).STATION_CALLSIGN));
  return couldBe ? apartMs + (isOneMode ? 0 : WINDOW_MS.lotw) : Infinity;
}

/** In a LoTW report, QSL_RCVD means a match at LoTW, not a card. */
export function fromLotwReport(fields: AdifFields): AdifFields {
  if (!isYes(fields.QSL_RCVD)) return { LOTW_QSL_SENT: 'Y', ...fields };
  const date = fields.QSLRDATE && { LOTW_QSLRDATE: fields.QSLRDATE };
  return { ...fields, QSL_RCVD_VIA: 'E', LOTW_QSL_SENT: 'Y', LOTW_QSL_RCVD: 'Y', ...date };
}

function isSameValue(name: string, a: string, b: string): boolean {
  const [first, second] = [upper(a), upper(b)];
  if (name.endsWith('GRIDSQUARE') || name === 'TIME_OFF') return first.startsWith(second) || second.startsWith(first);
  // Programs round a frequency, and some add the audio offset.
  return first === second || Math.abs(Number(a) - Number(b)) <= (name.startsWith('FREQ') ? 0.005 : 0);
}

/** Gaps are filled and QSLs are marked. Where the two differ, the log wins. `merged` is null if nothing is new. */
export function merge(
  stored: Contact,
  record: Contact,
  isLotw: boolean,
): { merged: Contact | null; differing: string[] } {
  const [ours, theirs] = [fieldsOf(stored), fieldsOf(record)];
  const [news, differing] = [{} as AdifFields, [] as string[]];
  for (const [name, value] of Object.entries(theirs)) {
    if (!value || value === ours[name] || (isLotw && /^(QSL_RCVD(_VIA)?|QSLRDATE)$/.test(name))) continue;
    // A card must not be turned into an electronic QSL by the word of another record.
    if (name === 'QSL_RCVD_VIA' && upper(value) === 'E' && isYes(ours.QSL_RCVD)) continue;
    if (!ours[name]) news[name] = value;
    else if (QSL_STATE.test(name)) Object.assign(news, isYes(value) && !isYes(ours[name]) && { [name]: value });
    else if (!IDENTITY.test(name) && !isSameValue(name, value, ours[name])) differing.push(name);
  }
  if (news.SUBMODE && ours.MODE && upper(ours.MODE) !== upper(theirs.MODE)) delete news.SUBMODE;
  const exchanges = stored.exchanges.length > 0 ? stored.exchanges : record.exchanges;
  const isChanged = Object.keys(news).length > 0 || exchanges.length > stored.exchanges.length;
  return { merged: isChanged ? contactOf(stored.id, { ...ours, ...news }, exchanges) : null, differing };
}
