/** The same as in index.ts, for the tests that import it from here. */
export { decodePeriod } from './index.ts';
