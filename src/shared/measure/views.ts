/** What a console may enter for a measurement, and what it is shown of one in progress. */
import { z } from 'zod';
import { echoMeasurementSchema, NOISE_SOURCES, noiseMeasurementSchema } from './records.ts';

export const pulsesSchema = z.int().min(1).max(200);
export const ySchema = z.number().gt(1, 'Y must be above 1, since the source adds noise').max(100_000);

export const echoViewSchema = z.object({
  running: z.boolean(),
  wantedPulses: z.int(),
  result: echoMeasurementSchema,
  spectrum: z.object({ offsetsHz: z.array(z.number()), levelsDb: z.array(z.number()) }),
  /** How much of the latest echo arrived after the station was back in receive. */
  heardSeconds: z.number().nullable(),
  /** Why it ended early, or a warning. */
  problem: z.string().nullable(),
});
export type EchoView = z.infer<typeof echoViewSchema>;

export const noiseViewSchema = z.object({
  /** In `waiting`, the operator is to point the antenna by hand. */
  phase: z.enum(['moving', 'waiting', 'reading', 'ended']),
  aim: z.enum([...NOISE_SOURCES, 'coldSky']),
  step: z.int(),
  steps: z.int(),
  result: noiseMeasurementSchema.nullable(),
  problem: z.string().nullable(),
});
export type NoiseView = z.infer<typeof noiseViewSchema>;
