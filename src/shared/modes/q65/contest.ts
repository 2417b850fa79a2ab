/** The special message types: DXpedition, Field Day, RTTY Roundup and the EU VHF contest. */
import { signedTwoDigits } from '../../base/text.ts';
import { bracketed, packCall, unpackCall } from './call-field.ts';
import {
  ALPHABETS,
  hashOf,
  joinFields,
  type KnownCalls,
  repeated,
  resolveHash,
  splitFields,
  toNumber,
  toText,
} from './fields.ts';
import { GRID } from './standard.ts';

const SECTIONS =
  `AB AK AL AR AZ BC CO CT DE EB EMA ENY EPA EWA GA GH IA ID IL IN KS KY LA LAX NS MB MDC ME MI MN MO MS MT NC ND
  NE NFL NH NL NLI NM NNJ NNY TER NTX NV OH OK ONE ONN ONS OR ORG PAC PR QC RI SB SC SCV SD SDG SF SFL SJV SK SNJ STX SV TN
  UT VA VI VT WCF WI WMA WNY WPA WTX WV WWA WY DX PE NB`.split(/\s+/);
const REGIONS = [
  ...`AL AK AZ AR CA CO CT DE FL GA HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT NE NV NH NJ NM NY NC ND OH OK OR PA RI SC
  SD TN TX UT VT VA WA WV WI WY NB NS QC ON MB SK AB BC NWT NF LB NU YT PEI DC DR FR GD GR OV ZH ZL`.split(/\s+/),
  ...Array.from({ length: 99 }, (_, i) => `X${String(i + 1).padStart(2, '0')}`),
];
const SERIAL_LIMIT = 8000;
const CLASSES = 'ABCDEFGH';
const FINE_GRID = [...GRID, ...repeated(ALPHABETS.word.slice(1, 25), 2)];

const fourDigits = (serial: number): string => String(serial).padStart(4, '0');
const sentence = (...words: (string | null | undefined)[]): string | null =>
  words.some((word) => word === null || word === undefined) ? null : words.filter(Boolean).join(' ');

function bothCalls(to: string, from: string): bigint | null {
  const first = packCall(to);
  const second = packCall(from);
  return first === null || second === null ? null : joinFields([first, 28], [second, 28]);
}

export function packDxpedition(text: string): bigint | null {
  const [, done = '', next = '', sender = '', report] = /^(\S+) RR73; (\S+) (\S+) ([+-]\d\d)$/.exec(text) ?? [];
  const calls = bothCalls(done, next);
  const hashed = bracketed(sender);
  const code = (Number(report) + 30) >> 1;
  return calls && hashed && code >= 0 && code < 32
    ? joinFields([calls, 56], [hashOf(hashed, 10), 10], [code, 5], [1, 3], [0, 3])
    : null;
}

export function unpackDxpedition(payload: bigint, { addressees, senders }: KnownCalls): string | null {
  const [done, next, hash, code] = splitFields(payload, 28, 28, 10, 5);
  return sentence(
    unpackCall(done, addressees),
    'RR73;',
    unpackCall(next, addressees),
    resolveHash(hash, 10, senders),
    signedTwoDigits(2 * code - 30),
  );
}

export function packFieldDay(text: string): bigint | null {
  const [, to = '', from = '', roger, count, letter, name] = /^(\S+) (\S+) (R )?(\d\d?)([A-H]) (\S+)$/.exec(text) ?? [];
  const calls = bothCalls(to, from);
  const code = Number(count) - 1;
  const section = SECTIONS.indexOf(name) + 1;
  if (!calls || !section || code < 0 || code > 31) return null;
  return joinFields(
    [calls, 56],
    [!!roger, 1],
    [code % 16, 4],
    [CLASSES.indexOf(letter), 3],
    [section, 7],
    [code < 16 ? 3 : 4, 3],
    [0, 3],
  );
}

export function unpackFieldDay(payload: bigint, { addressees, senders }: KnownCalls): string | null {
  const [to, from, roger, code, letter, section, subtype] = splitFields(payload, 28, 28, 1, 4, 3, 7, 3);
  const category = `${code + (subtype === 3 ? 1 : 17)}${CLASSES[letter]}`;
  return sentence(
    unpackCall(to, addressees),
    unpackCall(from, senders),
    roger ? 'R' : '',
    category,
    SECTIONS[section - 1],
  );
}

export function packRoundup(text: string): bigint | null {
  const [, thanks, to = '', from = '', roger, strength, word = ''] =
    /^(TU; )?(\S+) (\S+) (R )?5([2-9])9 (\S+)$/.exec(text) ?? [];
  const calls = bothCalls(to, from);
  const isSerial = /^\d{1,4}$/.test(word);
  const exchange = isSerial ? Number(word) : SERIAL_LIMIT + REGIONS.indexOf(word) + 1;
  if (!calls || exchange === 0 || (isSerial ? exchange >= SERIAL_LIMIT : exchange === SERIAL_LIMIT)) return null;
  return joinFields([!!thanks, 1], [calls, 56], [!!roger, 1], [Number(strength) - 2, 3], [exchange, 13], [3, 3]);
}

export function unpackRoundup(payload: bigint, { addressees, senders }: KnownCalls): string | null {
  const [thanks, to, from, roger, strength, exchange] = splitFields(payload, 1, 28, 28, 1, 3, 13);
  const word = exchange > 0 && exchange < SERIAL_LIMIT ? fourDigits(exchange) : REGIONS[exchange - SERIAL_LIMIT - 1];
  return sentence(
    thanks ? 'TU;' : '',
    unpackCall(to, addressees),
    unpackCall(from, senders),
    roger ? 'R' : '',
    `5${strength + 2}9`,
    word,
  );
}

export function packEuVhf(text: string): bigint | null {
  const [, first = '', second = '', roger, strength, digits, grid] =
    /^(\S+) (\S+) (R )?5([2-9])(\d{4}) ([A-R]{2}\d\d[A-X]{2})$/.exec(text) ?? [];
  const to = bracketed(first);
  const from = bracketed(second);
  const serial = Number(digits);
  if (!to || !from || serial < 1 || serial > 2047) return null;
  return joinFields(
    [hashOf(to, 12), 12],
    [hashOf(from, 22), 22],
    [!!roger, 1],
    [Number(strength) - 2, 3],
    [serial, 11],
    [toNumber(grid, FINE_GRID), 25],
    [5, 3],
  );
}

export function unpackEuVhf(payload: bigint, { addressees, senders }: KnownCalls): string | null {
  const [to, from, roger, strength, serial, grid] = splitFields(payload, 12, 22, 1, 3, 11, 25);
  const report = serial === 0 ? null : `5${strength + 2}${fourDigits(serial)}`;
  return sentence(
    resolveHash(to, 12, addressees),
    resolveHash(from, 22, senders),
    roger ? 'R' : '',
    report,
    toText(BigInt(grid), FINE_GRID),
  );
}
