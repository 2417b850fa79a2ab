/** The sizes and steps of the waterfalls, which the engine and the console share. */

/** A waterfall row has one byte a bin, from 0 Hz up. The noise floor has the value `floorStep`. */
export const WATERFALL = { bins: 1024, topHz: 3000, stepsPerDb: 8, floorStep: 40, keptRows: 300 } as const;
/** The narrow waterfall that CW shows around the Rx frequency. Its bytes are on the same scale of decibels. */
export const FINE_WATERFALL = { bins: 256, binHz: 12_000 / 16_384, keptRows: 180 } as const;
