/**
 * Must be imported first. Otherwise zod probes for `eval` as the schemas load, and the page's Content Security
 * Policy reports that as an error.
 */
import { z } from 'zod';

z.config({ jitless: true });
