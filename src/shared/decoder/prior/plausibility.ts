/**
 * The prior on a message: how much less likely it is on the air than among random codewords, in nats.
 *
 * This file reads messages by rules of its own. They describe what random payloads unpack to, and the margins of
 * acceptance were measured with them, so they must not change when the station learns to parse another kind of call.
 */

/**
 * The penalty for free text and other messages that name no sender. More gives fewer false decodes, and less free text.
 */
const UNUSUAL_NATS = 3;
/** The most that an ordinary message may gain. More gives sensitivity and false decodes (`bench/false-decodes.ts`). */
const MAX_CREDIT_NATS = 3;
/**
 * For each form of prefix and length of suffix: a rough share of real calls, and its share of the calls that can be
 * packed.
 */
const PREFIX_FORMS = [
  { pattern: /^[A-Z]\d[A-Z]/, realShare: 0.35, packedShare: 0.02 },
  { pattern: /^[A-Z]{2}\d/, realShare: 0.55, packedShare: 0.51 },
  { pattern: /^/, realShare: 0.1, packedShare: 0.47 },
];
const SUFFIX_FORMS = [
  { pattern: /[A-Z]{3}$/, realShare: 0.6, packedShare: 0.89 },
  { pattern: /$/, realShare: 0.4, packedShare: 0.11 },
];

const ORDINARY_CALL = /^[A-Z0-9]{1,3}\d[A-Z0-9]{0,3}[A-Z]$/;
const UNKNOWN_HASH = '<...>';
/** What may follow the calls. RR73 has the form of a locator, but is a roger. */
const LOCATOR = /^(?!RR73$)(R\+)?[A-R]{2}\d\d$/;
const REPORT_OR_NOTHING = /^(RO|RRR|RR73|73|R?[+-]\d\d|)$/;

interface StandardMessage {
  /** Without prefix or suffix. Null for CQ, QRZ and DE. */
  readonly addressee: string | null;
  readonly sender: string;
  readonly hasLocator: boolean;
}

/** K1ABC for PJ4/K1ABC: of two ordinary calls the longer, then the later. Null for a word that holds none. */
function ordinaryCallIn(word: string): string | null {
  if (word.length > 15 || !/^[A-Z0-9]+(\/[A-Z0-9]+){0,2}$/.test(word)) return null;
  const parts = word.split('/').filter((part) => ORDINARY_CALL.test(part));
  return parts.reduce((best, part) => (part.length >= best.length ? part : best), '') || null;
}

function asStandardMessage(message: string): StandardMessage | null {
  const [first, second = '', third = '', ...rest] = message
    .replace(/ OOO$/, '')
    .replace(/<([A-Z0-9/]+)>/g, '$1')
    .replace(/ R ([A-R]{2}\d\d)$/, ' R+$1')
    .replace(/^CQ (\d{1,3}|[A-Z]{2,4}) (?=\S*\d)/, 'CQ ')
    .split(' ');
  const sender = ordinaryCallIn(second);
  const hasLocator = LOCATOR.test(third);
  if (!sender || rest.length > 0 || !(hasLocator || REPORT_OR_NOTHING.test(third))) return null;
  if (['CQ', 'QRZ', 'DE'].includes(first)) return { addressee: null, sender, hasLocator };
  const addressee = first === UNKNOWN_HASH ? first : ordinaryCallIn(first);
  return addressee ? { addressee, sender, hasLocator } : null;
}

/** OOO is a report, so no standard message has it after another report, a roger or a 73. */
export const hasTwoReports = (message: string): boolean => / (R?[+-]\d\d|RO|RRR|RR73|73) OOO$/.test(message);

/** Positive for a message that noise is likelier to spell than a station to send. */
export function surpriseNats(message: string): number {
  const standard = asStandardMessage(message);
  if (!standard) return UNUSUAL_NATS;
  const { addressee, sender, hasLocator } = standard;
  // Locators fill nearly all of the last field, and CQ is one value of the first, so noise seldom spells anything else.
  let nats = addressee && hasLocator ? 0 : -MAX_CREDIT_NATS;
  for (const call of addressee ? [addressee, sender] : [sender]) {
    for (const forms of [PREFIX_FORMS, SUFFIX_FORMS]) {
      const { realShare, packedShare } = forms.find(({ pattern }) => pattern.test(call))!;
      nats += Math.log(packedShare / realShare);
    }
  }
  return Math.max(-MAX_CREDIT_NATS, nats);
}
