/** The results of echo tests and of Sun and Moon noise measurements, as the notebook stores them. */
import { z } from 'zod';
import { BANDS } from '../amateur/bands.ts';

/** The SNR is in 2500 Hz, and its uncertainty is one standard error. */
const echoFiguresSchema = z.object({
  snrDb: z.number(),
  uncertaintyDb: z.number(),
  frequencyErrorHz: z.number(),
  widthHz: z.number(),
});
export type EchoFigures = z.infer<typeof echoFiguresSchema>;

const commonFields = { id: z.string(), utcMs: z.number(), band: z.enum(BANDS), frequencyHz: z.number() };

export const echoMeasurementSchema = z.object({
  ...commonFields,
  kind: z.literal('echo'),
  pulses: z.int(),
  /** Null if no echo was found. */
  echo: echoFiguresSchema.nullable(),
  predictedSnrDb: z.number().nullable(),
  predictedSpreadHz: z.number(),
});
export type EchoMeasurement = z.infer<typeof echoMeasurementSchema>;

export const NOISE_SOURCES = ['sun', 'moon'] as const;
export type NoiseSource = (typeof NOISE_SOURCES)[number];

export const noiseMeasurementSchema = z.object({
  ...commonFields,
  kind: z.enum(NOISE_SOURCES),
  yDb: z.number(),
  fluxSfu: z.number(),
  gOverTsDb: z.number(),
  predictedGOverTsDb: z.number(),
  /** Null unless the measurement was a cross scan. */
  scan: z
    .object({
      beamwidthDeg: z.number(),
      /** The pointing error: the measured peak minus its predicted position, in cross-elevation and elevation. */
      acrossDeg: z.number(),
      upDeg: z.number(),
      /** The rotator offsets that would remove that error. */
      azimuthOffsetDeg: z.number(),
      elevationOffsetDeg: z.number(),
      points: z.array(z.object({ acrossDeg: z.number(), upDeg: z.number(), y: z.number() })),
    })
    .nullable(),
});
export type NoiseMeasurement = z.infer<typeof noiseMeasurementSchema>;
export type Measurement = EchoMeasurement | NoiseMeasurement;
