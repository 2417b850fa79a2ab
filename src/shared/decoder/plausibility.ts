/** How much less likely a message is on the air than among random codewords, as a logarithm. */
import { baseCall } from '../amateur/callsign.ts';
import { parseMessage } from '../contact/parse-message.ts';

/** Free text and the like. */
const UNUSUAL_NATS = 3;
const MOST_CREDIT_NATS = 3;
/** For each form of prefix and length of suffix: a rough share of real calls, and its share of the calls that can be packed. */
const PREFIXES = [
  { pattern: /^[A-Z]\d[A-Z]/, real: 0.35, packed: 0.02 },
  { pattern: /^[A-Z]{2}\d/, real: 0.55, packed: 0.51 },
  { pattern: /^/, real: 0.1, packed: 0.47 },
];
const SUFFIXES = [
  { pattern: /[A-Z]{3}$/, real: 0.6, packed: 0.89 },
  { pattern: /$/, real: 0.4, packed: 0.11 },
];

/** OOO is a report, so no standard message has it after another report, a roger or a 73. */
export const hasTwoReports = (message: string): boolean => / (R?[+-]\d\d|RO|RRR|RR73|73) OOO$/.test(message);

export function surpriseNats(message: string): number {
  const meaning = parseMessage(message);
  if (!meaning?.from) return UNUSUAL_NATS;
  const calls = [meaning.to, meaning.from].flatMap((call) => (call ? baseCall(call) : []));
  const forms = calls.flatMap((call) =>
    [PREFIXES, SUFFIXES].map((kinds) => kinds.find(({ pattern }) => pattern.test(call))!),
  );
  // Locators fill nearly all of the last field, and CQ is one value of the first.
  const isCommon = !meaning.to || !meaning.grid;
  return Math.max(
    -MOST_CREDIT_NATS,
    forms.reduce((sum, { real, packed }) => sum + Math.log(packed / real), isCommon ? -MOST_CREDIT_NATS : 0),
  );
}
