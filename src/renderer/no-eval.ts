/** Imported first. Otherwise zod tries out `eval` as the contract loads, which the page's policy reports as an error. */
import { z } from 'zod';

z.config({ jitless: true });
