const BARE_CALL = /^[A-Z0-9]{1,3}\d[A-Z0-9]{0,3}[A-Z]$/;

/** The call without its prefix or suffix: K1ABC in PJ4/K1ABC. Of two likely parts, the longer, then the later. */
export function baseCall(call: string): string {
  const parts = call.split('/').filter((part) => BARE_CALL.test(part));
  return parts.reduce((best, part) => (part.length >= best.length ? part : best), '') || call;
}

export function isCallsign(word: string): boolean {
  return word.length <= 15 && /^[A-Z0-9]+(\/[A-Z0-9]+){0,2}$/.test(word) && BARE_CALL.test(baseCall(word));
}

/** A compound call is often shortened to its base on the air. Two different affixes are two stations. */
export function isSameStation(a: string, b: string): boolean {
  return a === b || a === baseCall(b) || b === baseCall(a);
}
