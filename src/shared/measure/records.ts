/** Measurements, as they are stored. */
import { z } from 'zod';
import { BANDS } from '../amateur/bands.ts';

const figure = z.number();

/** The SNR is in 2500 Hz, and its uncertainty is one standard error. */
const echoFiguresSchema = z.object({ snrDb: figure, uncertaintyDb: figure, frequencyErrorHz: figure, widthHz: figure });
export type EchoFigures = z.infer<typeof echoFiguresSchema>;

const taken = { id: z.string(), utcMs: figure, band: z.enum(BANDS), frequencyHz: figure };

export const echoMeasurementSchema = z.object({
  ...taken,
  kind: z.literal('echo'),
  pulses: z.int(),
  /** Null if no echo was found. */
  echo: echoFiguresSchema.nullable(),
  predictedSnrDb: figure.nullable(),
  predictedSpreadHz: figure,
});
export type EchoMeasurement = z.infer<typeof echoMeasurementSchema>;

export const NOISE_SOURCES = ['sun', 'moon'] as const;
export type NoiseSource = (typeof NOISE_SOURCES)[number];

export const noiseMeasurementSchema = z.object({
  ...taken,
  kind: z.enum(NOISE_SOURCES),
  yDb: figure,
  fluxSfu: figure,
  gOverTsDb: figure,
  predictedGOverTsDb: figure,
  scan: z
    .object({
      beamwidthDeg: figure,
      /** Where the peak was found, less where it should be, as angles on the sky. */
      acrossDeg: figure,
      upDeg: figure,
      /** The rotator's offsets that would put that right. */
      azimuthOffsetDeg: figure,
      elevationOffsetDeg: figure,
      points: z.array(z.object({ acrossDeg: figure, upDeg: figure, y: figure })),
    })
    .nullable(),
});
export type NoiseMeasurement = z.infer<typeof noiseMeasurementSchema>;
export type Measurement = EchoMeasurement | NoiseMeasurement;
