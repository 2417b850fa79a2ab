/**
 * The Sun, the Moon and the atmosphere as sources of noise. Equations and tables are those of the ARRL Handbook
 * 2010, chapter 30.
 */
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

/** A radio source, modelled as a uniformly bright disc. */
export interface Source {
  readonly fluxSfu: number;
  readonly diameterDeg: number;
}

const MOON_K = 210;
const SUN_DIAMETER_DEG = 0.53;
/** The Sun's flux near sunspot minimum, as [MHz, solar flux units]. It reproduces the Y factors of Table 30.4. */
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
/** The rough spectrum of the flux that active regions add, as [MHz, flux relative to that at 2800 MHz]. */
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
/** Clear-air loss at the zenith, as [MHz, dB]. At 30° elevation it reproduces the atmospheric noise of Table 30.2. */
const ZENITH_LOSS: Curve = [
  [50, 0.0001],
  [2304, 0.003],
  [3456, 0.008],
  [5760, 0.024],
  [10_368, 0.08],
  [24_048, 0.64],
  [47_088, 1],
];
const SIDELOBES = { belowPeakDb: 15, floorDbi: -10 };

export function atmosphereLossDb(frequencyHz: number, elevationDeg: number): number {
  const sine = Math.sin(Math.max(0, elevationDeg) * RADIANS_PER_DEGREE);
  // Rozenberg's air mass, which stays finite at the horizon.
  return interpolateLogLog(ZENITH_LOSS, frequencyHz / 1e6) / (sine + 0.025 * Math.exp(-11 * sine));
}

/**
 * The solar flux at any frequency, from readings at a few. Between readings, their ratio to the quiet Sun is
 * interpolated. Outside them, the excess over the quiet Sun follows the spectrum of an active region.
 */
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

/** The Moon's thermal flux by the Rayleigh–Jeans law, minus the cosmic background that its disc hides. */
export function moonSource(rangeKm: number, frequencyHz: number): Source {
  const steradians = Math.PI * (MOON_RADIUS_KM / rangeKm) ** 2;
  const flux =
    (2 * BOLTZMANN_JOULES_PER_K * (MOON_K - COSMIC_BACKGROUND_K) * steradians) / wavelengthMetres(frequencyHz) ** 2;
  return { fluxSfu: flux / SFU, diameterDeg: moonDiameterDeg(rangeKm) };
}

/** The Moon's noise as in Table 30.2: its temperature times the share of the main beam that its disc fills. */
export function moonNoiseK(rangeKm: number, beamwidthDeg: number): number {
  return MOON_K * (1 - beamResponse(moonDiameterDeg(rangeKm) / 2, beamwidthDeg));
}

/** Scanning across a disc broadens the apparent beam. This is what the disc adds to the square of the beamwidth. */
export function wideningSquareDeg({ diameterDeg }: Source): number {
  return (Math.LN2 / 2) * diameterDeg ** 2;
}

/**
 * The antenna temperature that a source adds (equation 12, solved for temperature). Outside the main beam, the
 * gain follows the usual sidelobe envelope of a dish, 32 − 25 log θ dBi.
 */
export function sourceNoiseK(
  source: Source,
  { gainDbi, beamwidthDeg }: Beam,
  offAxisDeg: number,
  frequencyHz: number,
): number {
  const broadenedDeg = Math.sqrt(beamwidthDeg ** 2 + wideningSquareDeg(source));
  const mainBeamGain =
    powerRatioOf(gainDbi) * meanOverDisc(source.diameterDeg, beamwidthDeg) * beamResponse(offAxisDeg, broadenedDeg);
  const sidelobeDbi = Math.min(
    gainDbi - SIDELOBES.belowPeakDb,
    Math.max(SIDELOBES.floorDbi, 32 - 25 * Math.log10(Math.max(1, offAxisDeg))),
  );
  const gain = Math.max(mainBeamGain, powerRatioOf(sidelobeDbi));
  return (source.fluxSfu * SFU * wavelengthMetres(frequencyHz) ** 2 * gain) / (8 * Math.PI * BOLTZMANN_JOULES_PER_K);
}
