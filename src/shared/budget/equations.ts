/** The basic link equations. Their numbers are those of the ARRL Handbook 2010, chapter 30. */
import { decibels, powerRatioOf } from '../dsp/numbers.ts';
import { LIGHT_KM_PER_SECOND, MOON_RADIUS_KM } from '../moon/path.ts';

export const BOLTZMANN_JOULES_PER_K = 1.38e-23;
export const MEAN_RANGE_KM = 384_400;
export const AMBIENT_K = 290;
/** A solar flux unit, in W/m²/Hz. */
export const SFU = 1e-22;
const MOON_REFLECTIVITY = 0.065;

export function wavelengthMetres(frequencyHz: number): number {
  return (1000 * LIGHT_KM_PER_SECOND) / frequencyHz;
}

/** The radar equation for the Moon, as a positive loss between isotropic antennas (equations 1 and 2). */
export function pathLossDb(frequencyHz: number, rangeKm = MEAN_RANGE_KM): number {
  const scattered = MOON_REFLECTIVITY * (1000 * MOON_RADIUS_KM * wavelengthMetres(frequencyHz)) ** 2;
  return decibels((64 * Math.PI ** 2 * (1000 * rangeKm) ** 4) / scattered);
}

/** Thermal noise power, kTB (equation 6). */
export function noisePowerDbw(temperatureK: number, bandwidthHz: number): number {
  return decibels(BOLTZMANN_JOULES_PER_K * temperatureK * bandwidthHz);
}

/** The noise temperature that is equivalent to a noise figure (equation 8). */
export function noiseTemperatureK(noiseFigureDb: number): number {
  return AMBIENT_K * (powerRatioOf(noiseFigureDb) - 1);
}

/** The noise temperature of a chain of stages by Friis's formula, referred to the first stage's input. */
export function cascadeTemperatureK(stages: readonly { gainDb: number; noiseFigureDb: number }[]): number {
  return stages.reduceRight(
    (laterK, { gainDb, noiseFigureDb }) => noiseTemperatureK(noiseFigureDb) + laterK / powerRatioOf(gainDb),
    0,
  );
}

/**
 * Antenna gain over system temperature, from a Y-factor measurement of a source much smaller than the beam
 * (equations 12 and 13). `y` is the noise power on the source divided by that on cold sky.
 */
export function gOverTsDb(y: number, fluxSfu: number, frequencyHz: number): number {
  return decibels(
    (8 * Math.PI * BOLTZMANN_JOULES_PER_K * (y - 1)) / (fluxSfu * SFU * wavelengthMetres(frequencyHz) ** 2),
  );
}
