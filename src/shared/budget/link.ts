/** One direction of a link by way of the Moon. */
import { decibels, powerRatioOf } from '../dsp/numbers.ts';
import { REFERENCE_BANDWIDTH_HZ } from '../dsp/sample-rate.ts';
import { groundGainDb, meanOverDisc, pointingLossDb, polarisationLossDb } from './antenna.ts';
import { cascadeTemperatureK, MEAN_RANGE_KM, noisePowerDbw, pathLossDb } from './equations.ts';
import { coldestSkyK, COSMIC_BACKGROUND_K, type EclipticPlace, skyTemperatureK, typicalSkyK } from './sky-noise.ts';
import { atmosphereLossDb, moonDiameterDeg, moonNoiseK, type Source, sourceNoiseK } from './sources.ts';
import type { Terminal } from './terminal.ts';

/** The Moon as one station has it. */
export interface Scene {
  readonly frequencyHz: number;
  readonly rangeKm: number;
  readonly elevationDeg: number;
  /** What lies behind the Moon. Without it, the typical sky of Table 30.2. */
  readonly backdrop?: EclipticPlace & { readonly sun: Source; readonly sunSeparationDeg: number };
  readonly pointingErrorDeg?: number;
}

export interface End {
  readonly terminal: Terminal;
  readonly scene: Scene;
}

/** The columns of Table 30.2 and the Sun, at the antenna's terminals. The receiver's includes its feed line. */
export type NoiseK = Record<'cosmic' | 'atmosphere' | 'moon' | 'galaxy' | 'sun' | 'sidelobes' | 'receiver', number>;

export interface Link {
  readonly pathLossDb: number;
  /** These are of both ends together. Ground gain is a negative loss. */
  readonly lossesDb: Record<'txFeed' | 'pointing' | 'polarisation' | 'atmosphere' | 'narrowBeam' | 'ground', number>;
  readonly receivedDbw: number;
  readonly noiseK: NoiseK;
  readonly systemTemperatureK: number;
  readonly gOverTsDb: number;
  /** In 2500 Hz. */
  readonly snrDb: number;
}

/* These three give the Gal and Side columns of Table 30.2. */
const MAIN_BEAM_SHARE = 0.7;
const GROUND_PICKUP_K = 30;
const AIR_IN_SIDELOBES = 0.08;
const AIR_K = 275;
const NEAREST_RANGE_KM = 356_903;

const sumOf = (parts: Record<string, number>): number => Object.values(parts).reduce((sum, part) => sum + part, 0);

export function typicalScene(frequencyHz: number): Scene {
  return { frequencyHz, rangeKm: MEAN_RANGE_KM, elevationDeg: 30 };
}

function skyBehindK({ terminal, scene: { backdrop, frequencyHz } }: End): number {
  return backdrop ? skyTemperatureK(backdrop, frequencyHz, terminal.beamwidthDeg) : typicalSkyK(frequencyHz);
}

function noiseOf(end: End): NoiseK {
  const { terminal, scene } = end;
  const { frequencyHz, rangeKm, elevationDeg, backdrop } = scene;
  const clear = powerRatioOf(-atmosphereLossDb(frequencyHz, elevationDeg));
  const atmosphere = AIR_K * (1 - clear);
  const feed = { gainDb: -terminal.rxFeedLossDb, noiseFigureDb: terminal.rxFeedLossDb };
  return {
    cosmic: COSMIC_BACKGROUND_K,
    atmosphere,
    moon: clear * moonNoiseK(rangeKm, terminal.beamwidthDeg),
    galaxy: MAIN_BEAM_SHARE * (skyBehindK(end) - COSMIC_BACKGROUND_K),
    sun: backdrop ? clear * sourceNoiseK(backdrop.sun, terminal, backdrop.sunSeparationDeg, frequencyHz) : 0,
    sidelobes:
      GROUND_PICKUP_K +
      (1 - MAIN_BEAM_SHARE) * (typicalSkyK(frequencyHz) - COSMIC_BACKGROUND_K) +
      AIR_IN_SIDELOBES * atmosphere,
    receiver: cascadeTemperatureK([feed, ...terminal.receiverStages]),
  };
}

/** The system's temperature with the Moon and Sun out of the beam. */
export function coldSystemK(end: End): number {
  return sumOf({ ...noiseOf(end), moon: 0, sun: 0 });
}

/** How much of an echo comes back in the other polarisation: "15 dB or more" down at UHF, and "a few dB" at 10 GHz. */
export function scatteredDb(frequencyHz: number): number {
  return Math.min(-5, Math.max(-15, -15 + 10 * Math.log10(frequencyHz / 1e9)));
}

/** Equations 4 to 7, and the losses that they leave out. */
export function linkOf(from: End, to: End, mismatchDeg = 0): Link {
  const { frequencyHz } = to.scene;
  const both = (lossDb: (end: End) => number): number => lossDb(from) + lossDb(to);
  // Each patch of the disc is lit by one beam and seen by the other.
  const jointBeamDeg = 1 / Math.hypot(1 / from.terminal.beamwidthDeg, 1 / to.terminal.beamwidthDeg);
  const lossesDb = {
    txFeed: from.terminal.txFeedLossDb,
    pointing: both(({ terminal, scene }) => pointingLossDb(scene.pointingErrorDeg ?? 0, terminal.beamwidthDeg)),
    polarisation: polarisationLossDb(mismatchDeg, scatteredDb(frequencyHz)),
    atmosphere: both(({ scene }) => atmosphereLossDb(frequencyHz, scene.elevationDeg)),
    narrowBeam: decibels(1 / meanOverDisc(moonDiameterDeg(to.scene.rangeKm), jointBeamDeg)),
    ground:
      0 -
      both(({ terminal, scene }) =>
        groundGainDb(scene.elevationDeg, terminal.heightMetres, terminal.beamwidthDeg, frequencyHz),
      ),
  };
  const lossDb = pathLossDb(frequencyHz, Math.sqrt(from.scene.rangeKm * to.scene.rangeKm));
  const receivedDbw =
    decibels(from.terminal.powerWatts) + both(({ terminal }) => terminal.gainDbi) - lossDb - sumOf(lossesDb);
  const noiseK = noiseOf(to);
  const systemTemperatureK = sumOf(noiseK);
  return {
    ...{ pathLossDb: lossDb, lossesDb, receivedDbw, noiseK, systemTemperatureK },
    gOverTsDb: to.terminal.gainDbi - decibels(systemTemperatureK),
    snrDb: receivedDbw - noisePowerDbw(systemTemperatureK, REFERENCE_BANDWIDTH_HZ),
  };
}

/** Tsky with the Sun, and the loss against perigee under the coldest sky: 0 dB at best, as WSJT-X's Dgrd. */
export function conditionsOf(end: End): { skyTemperatureK: number; degradationDb: number } {
  const noiseK = noiseOf(end);
  const coldest = {
    ...noiseK,
    sun: 0,
    galaxy: MAIN_BEAM_SHARE * (coldestSkyK(end.scene.frequencyHz) - COSMIC_BACKGROUND_K),
  };
  return {
    skyTemperatureK: skyBehindK(end) + noiseK.sun,
    degradationDb: decibels((sumOf(coldest) / sumOf(noiseK)) * (NEAREST_RANGE_KM / end.scene.rangeKm) ** 4),
  };
}
