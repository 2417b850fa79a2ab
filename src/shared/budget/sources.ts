/** The Sun, the Moon and the atmosphere, as sources of noise. */
import { type Curve, interpolateLogLog } from '../dsp/interpolate.ts';
import { powerRatioOf, RADIANS_PER_DEGREE } from '../dsp/numbers.ts';
import { MOON_RADIUS_KM } from '../moon/path.ts';
import { type Beam, beamResponse, meanOverDisc } from './antenna.ts';
import { BOLTZMANN_JOULES_PER_K, SFU, wavelengthMetres } from './equations.ts';
import { COSMIC_BACKGROUND_K } from './sky-noise.ts';

export interface FluxReading {
  readonly frequencyMhz: number;
  readonly fluxSfu: number;
}

/** A disc in the sky. */
export interface Source {
  readonly fluxSfu: number;
  readonly diameterDeg: number;
}

const MOON_K = 210;
const SUN_DIAMETER_DEG = 0.53;
/** Megahertz and solar flux units near sunspot minimum. They give the Y of Table 30.4. */
const QUIET_SUN: Curve = [
  [50, 0.4],
  [144, 2.9],
  [245, 11],
  [410, 26],
  [610, 37],
  [1415, 57],
  [2800, 70],
  [4995, 110],
  [8800, 215],
  [15_400, 520],
  [47_000, 3500],
];
/** The rough shape of what active regions add, against that at 2800 MHz. */
const ACTIVE_SUN: Curve = [
  [50, 0.005],
  [144, 0.03],
  [410, 0.2],
  [1415, 0.65],
  [2800, 1],
  [4995, 1],
  [8800, 0.75],
  [47_000, 0.3],
];
/** Decibels straight up, in clear air. They give the atmosphere's noise in Table 30.2 at 30° elevation. */
const ZENITH_LOSS: Curve = [
  [50, 0.0001],
  [2304, 0.003],
  [3456, 0.008],
  [5760, 0.024],
  [10_368, 0.08],
  [24_048, 0.64],
  [47_088, 1],
];
const SIDELOBES = { belowPeakDb: 15, leastDbi: -10 };

export function atmosphereLossDb(frequencyHz: number, elevationDeg: number): number {
  const sine = Math.sin(Math.max(0, elevationDeg) * RADIANS_PER_DEGREE);
  // Rozenberg's air mass, which stays finite at the horizon.
  return interpolateLogLog(ZENITH_LOSS, frequencyHz / 1e6) / (sine + 0.025 * Math.exp(-11 * sine));
}

/** Between two readings it follows the quiet Sun's shape. Beyond them, what exceeds the quiet Sun follows an active region's. */
export function solarFluxSfu(readings: readonly FluxReading[], frequencyHz: number): number {
  const mhz = frequencyHz / 1e6;
  const quietAt = (at: number): number => interpolateLogLog(QUIET_SUN, at);
  if (readings.length === 0) return quietAt(mhz);
  const sorted = readings.toSorted((a, b) => a.frequencyMhz - b.frequencyMhz);
  const nearestMhz = Math.min(sorted.at(-1)!.frequencyMhz, Math.max(sorted[0].frequencyMhz, mhz));
  const ratios = sorted.map(({ frequencyMhz, fluxSfu }) => [frequencyMhz, fluxSfu / quietAt(frequencyMhz)] as const);
  const ratio = interpolateLogLog(ratios, mhz);
  if (ratio < 1) return ratio * quietAt(mhz);
  const shape = interpolateLogLog(ACTIVE_SUN, mhz) / interpolateLogLog(ACTIVE_SUN, nearestMhz);
  return quietAt(mhz) + (ratio - 1) * quietAt(nearestMhz) * shape;
}

export function sunSource(readings: readonly FluxReading[], frequencyHz: number): Source {
  return { fluxSfu: solarFluxSfu(readings, frequencyHz), diameterDeg: SUN_DIAMETER_DEG };
}

export function moonDiameterDeg(rangeKm: number): number {
  return (2 * MOON_RADIUS_KM) / rangeKm / RADIANS_PER_DEGREE;
}

/** By Rayleigh and Jeans, less the background that the disc hides. */
export function moonSource(rangeKm: number, frequencyHz: number): Source {
  const steradians = Math.PI * (MOON_RADIUS_KM / rangeKm) ** 2;
  const flux =
    (2 * BOLTZMANN_JOULES_PER_K * (MOON_K - COSMIC_BACKGROUND_K) * steradians) / wavelengthMetres(frequencyHz) ** 2;
  return { fluxSfu: flux / SFU, diameterDeg: moonDiameterDeg(rangeKm) };
}

/** The Moon's noise as Table 30.2 has it: the share of the main beam that the disc fills. */
export function moonNoiseK(rangeKm: number, beamwidthDeg: number): number {
  return MOON_K * (1 - beamResponse(moonDiameterDeg(rangeKm) / 2, beamwidthDeg));
}

/** A disc seems to widen a beam by this much, in squares. */
export function wideningSquareDeg({ diameterDeg }: Source): number {
  return (Math.LN2 / 2) * diameterDeg ** 2;
}

/** Equation 12, turned round. Outside the main beam, the gain follows the usual envelope of a dish's sidelobes. */
export function sourceNoiseK(
  source: Source,
  { gainDbi, beamwidthDeg }: Beam,
  offDeg: number,
  frequencyHz: number,
): number {
  const seenDeg = Math.sqrt(beamwidthDeg ** 2 + wideningSquareDeg(source));
  const main = powerRatioOf(gainDbi) * meanOverDisc(source.diameterDeg, beamwidthDeg) * beamResponse(offDeg, seenDeg);
  const sidelobeDbi = Math.min(
    gainDbi - SIDELOBES.belowPeakDb,
    Math.max(SIDELOBES.leastDbi, 32 - 25 * Math.log10(Math.max(1, offDeg))),
  );
  const gain = Math.max(main, powerRatioOf(sidelobeDbi));
  return (source.fluxSfu * SFU * wavelengthMetres(frequencyHz) ** 2 * gain) / (8 * Math.PI * BOLTZMANN_JOULES_PER_K);
}
