/** How a typed callsign or locator is checked. */
import { z } from 'zod';
import { isCallsign } from './callsign.ts';
import { LOCATOR_PATTERN } from './locator.ts';

const word = z.string().max(40).trim().toUpperCase();
/** Both may be empty. */
export const callSchema = word.refine((call) => !call || isCallsign(call), 'not a callsign such as K1ABC');
export const gridSchema = word.refine(
  (grid) => !grid || LOCATOR_PATTERN.test(grid),
  'not a locator such as FN42 or FN42hn',
);
