/** Skeds and measurements, as they are stored. */
import { z } from 'zod';
import { OPERATING_MODES } from '../modes.ts';
import { bandOf, BANDS } from '../station/bands.ts';
import { callSchema, gridSchema } from './settings.ts';

export const skedSchema = z.object({
  id: z.string().regex(/^[\w-]{1,64}$/),
  call: callSchema.refine(Boolean, "enter the partner's callsign"),
  grid: gridSchema,
  startUtcMs: z.int().min(0).max(Date.UTC(2200, 0)),
  minutes: z.int().min(1).max(1440),
  frequencyHz: z.int().refine(bandOf, 'outside the amateur bands'),
  /** It names the period too. */
  mode: z.enum(OPERATING_MODES),
  /** We send in the first period. */
  txFirst: z.boolean(),
});
export type Sked = z.infer<typeof skedSchema>;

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

export const pulsesSchema = z.int().min(1).max(200);
export const ySchema = z.number().gt(1, 'Y must be above 1, since the source adds noise').max(100_000);

export const echoViewSchema = z.object({
  running: z.boolean(),
  wantedPulses: z.int(),
  result: echoMeasurementSchema,
  spectrum: z.object({ offsetsHz: z.array(figure), levelsDb: z.array(figure) }),
  /** How much of the latest echo came after the station was back in receive. */
  heardSeconds: figure.nullable(),
  /** Why it ended early, or a warning. */
  problem: z.string().nullable(),
});
export type EchoView = z.infer<typeof echoViewSchema>;

export const noiseViewSchema = z.object({
  /** `waiting` is for the operator to point the antenna. */
  phase: z.enum(['moving', 'waiting', 'reading', 'ended']),
  aim: z.enum([...NOISE_SOURCES, 'coldSky']),
  step: z.int(),
  steps: z.int(),
  result: noiseMeasurementSchema.nullable(),
  problem: z.string().nullable(),
});
export type NoiseView = z.infer<typeof noiseViewSchema>;
