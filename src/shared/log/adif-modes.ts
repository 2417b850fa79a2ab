/** Converts between a mode's everyday name, such as JT65B, and ADIF's MODE and SUBMODE fields. */
import { upper } from '../base/text.ts';
import type { AdifFields } from '../contact/record.ts';

export type ModeGroup = 'CW' | 'PHONE' | 'DATA';

const FULL_Q65 = /^Q65-\d+[A-Z]$/;
const PARENT_MODES: readonly (readonly [submode: RegExp, mode: string])[] = [
  [/^JT65[A-C]2?$/, 'JT65'],
  [/^JT4[A-G]$/, 'JT4'],
  [/^(Q65|FT4|FST4|JS8)$/, 'MFSK'],
  [/^[UL]SB$/, 'SSB'],
  [/^PSK\d+$/, 'PSK'],
];

/** The ADIF fields for a mode. ADIF has no field for Q65's period and tone spacing, so we add one of our own. */
export function modeFields(mode: string): AdifFields {
  if (FULL_Q65.test(mode)) return { MODE: 'MFSK', SUBMODE: 'Q65', APP_LIBRATION_MODE: mode };
  const parent = PARENT_MODES.find(([submode]) => submode.test(mode))?.[1];
  return parent ? { MODE: parent, SUBMODE: mode } : { MODE: mode };
}

export function modeOf(fields: AdifFields): string {
  const mode = upper(fields.SUBMODE) || upper(fields.MODE) || upper(fields.APP_LOTW_MODE);
  if (mode !== 'Q65') return mode;
  return [fields.APP_LIBRATION_MODE, fields.COMMENT].map(upper).find((full) => FULL_Q65.test(full)) ?? mode;
}

export function modeGroupOf(mode: string): ModeGroup {
  if (mode === 'CW' || mode === 'PCW') return 'CW';
  return /^(SSB|[UL]SB|AM|FM|PHONE|DIGITALVOICE|C4FM|DMR|DSTAR|FREEDV|M17)$/.test(mode) ? 'PHONE' : 'DATA';
}

/** JT65 for JT65B, and Q65 for Q65-60A. MFSK covers unrelated modes, so its submode is used instead. */
function familyOf(mode: string): string {
  const { MODE, SUBMODE } = modeFields(mode);
  return MODE === 'MFSK' ? SUBMODE : MODE;
}

/** Whether two programs could have logged the same contact under these two mode names. */
export function couldBeOneMode(a: string, b: string): boolean {
  if (a === b || !a || !b) return true;
  const isGeneric = (mode: string): boolean => /^(DATA|PHONE|MFSK)$/.test(mode);
  if (isGeneric(a) || isGeneric(b)) return modeGroupOf(a) === modeGroupOf(b);
  return familyOf(a) === familyOf(b);
}
