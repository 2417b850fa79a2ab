/**
 * Signal, noise and SNR for one direction of a link by way of the Moon. Equations and tables are those of the ARRL
 * Handbook 2010, chapter 30.
 */
import { decibels, powerRatioOf } from '../dsp/numbers.ts';
import { REFERENCE_BANDWIDTH_HZ } from '../dsp/sample-rate.ts';
import { groundGainDb, meanOverDisc, pointingLossDb, polarisationLossDb } from './antenna.ts';
import { cascadeTemperatureK, MEAN_RANGE_KM, noisePowerDbw, pathLossDb } from './equations.ts';
import { coldestSkyK, COSMIC_BACKGROUND_K, type EclipticPlace, skyTemperatureK, typicalSkyK } from './sky-noise.ts';
import { atmosphereLossDb, moonDiameterDeg, moonNoiseK, type Source, sourceNoiseK } from './sources.ts';
import type { Terminal } from './terminal.ts';

/** The conditions at one station: where the Moon is, what is behind it, and how well the antenna is aimed. */
export interface Scene {
  readonly frequencyHz: number;
  readonly rangeKm: number;
  readonly elevationDeg: number;
  /**
   * The Moon's place against the Galaxy, and its angle from the Sun. If absent, the typical sky of Table 30.2 is
   * used.
   */
  readonly backdrop?: EclipticPlace & { readonly sun: Source; readonly sunSeparationDeg: number };
  readonly pointingErrorDeg?: number;
}

/** One end of a link: a station's equipment and its conditions. */
export interface End {
  readonly terminal: Terminal;
  readonly scene: Scene;
}

/**
 * The parts of the system noise temperature, referred to the antenna's terminals: those of Table 30.2, and the
 * Sun. The receiver's part includes its feed line.
 */
export type NoiseK = Record<'cosmic' | 'atmosphere' | 'moon' | 'galaxy' | 'sun' | 'sidelobes' | 'receiver', number>;

export interface Link {
  readonly pathLossDb: number;
  /** Each loss is the total for both ends. Ground gain is a negative loss. */
  readonly lossesDb: Record<'txFeed' | 'pointing' | 'polarisation' | 'atmosphere' | 'narrowBeam' | 'ground', number>;
  readonly receivedDbw: number;
  readonly noiseK: NoiseK;
  readonly systemTemperatureK: number;
  readonly gOverTsDb: number;
  /** In 2500 Hz. */
  readonly snrDb: number;
}

// The next three are chosen to reproduce the galactic and sidelobe noise in Table 30.2.
const MAIN_BEAM_SHARE = 0.7;
const GROUND_PICKUP_K = 30;
const ATMOSPHERE_SHARE_IN_SIDELOBES = 0.08;
const ATMOSPHERE_K = 275;
const PERIGEE_RANGE_KM = 356_903;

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
  const transmittance = powerRatioOf(-atmosphereLossDb(frequencyHz, elevationDeg));
  const atmosphere = ATMOSPHERE_K * (1 - transmittance);
  const feed = { gainDb: -terminal.rxFeedLossDb, noiseFigureDb: terminal.rxFeedLossDb };
  return {
    cosmic: COSMIC_BACKGROUND_K,
    atmosphere,
    moon: transmittance * moonNoiseK(rangeKm, terminal.beamwidthDeg),
    galaxy: MAIN_BEAM_SHARE * (skyBehindK(end) - COSMIC_BACKGROUND_K),
    sun: backdrop ? transmittance * sourceNoiseK(backdrop.sun, terminal, backdrop.sunSeparationDeg, frequencyHz) : 0,
    sidelobes:
      GROUND_PICKUP_K +
      (1 - MAIN_BEAM_SHARE) * (typicalSkyK(frequencyHz) - COSMIC_BACKGROUND_K) +
      ATMOSPHERE_SHARE_IN_SIDELOBES * atmosphere,
    receiver: cascadeTemperatureK([feed, ...terminal.receiverStages]),
  };
}

/** The system noise temperature with the Moon and Sun out of the beam. */
export function coldSystemK(end: End): number {
  return sumOf({ ...noiseOf(end), moon: 0, sun: 0 });
}

/**
 * The cross-polarised part of an echo, relative to the co-polarised part. It runs from −15 dB at 1 GHz and below
 * to −5 dB at 10 GHz and above, after the Handbook's "15 dB or more" at UHF and "a few dB" at 10 GHz.
 */
export function scatteredDb(frequencyHz: number): number {
  return Math.min(-5, Math.max(-15, -15 + 10 * Math.log10(frequencyHz / 1e9)));
}

/** Received power and SNR by equations 4 to 7, with the further losses that those equations leave out. */
export function linkOf(from: End, to: End, mismatchDeg = 0): Link {
  const { frequencyHz } = to.scene;
  const sumOverEnds = (lossDb: (end: End) => number): number => lossDb(from) + lossDb(to);
  // The echo from each part of the Moon is weighted by both antenna patterns, whose product is a narrower Gaussian.
  const jointBeamDeg = 1 / Math.hypot(1 / from.terminal.beamwidthDeg, 1 / to.terminal.beamwidthDeg);
  const lossesDb = {
    txFeed: from.terminal.txFeedLossDb,
    pointing: sumOverEnds(({ terminal, scene }) => pointingLossDb(scene.pointingErrorDeg ?? 0, terminal.beamwidthDeg)),
    polarisation: polarisationLossDb(mismatchDeg, scatteredDb(frequencyHz)),
    atmosphere: sumOverEnds(({ scene }) => atmosphereLossDb(frequencyHz, scene.elevationDeg)),
    narrowBeam: decibels(1 / meanOverDisc(moonDiameterDeg(to.scene.rangeKm), jointBeamDeg)),
    ground:
      0 -
      sumOverEnds(({ terminal, scene }) =>
        groundGainDb(scene.elevationDeg, terminal.heightMetres, terminal.beamwidthDeg, frequencyHz),
      ),
  };
  const lossDb = pathLossDb(frequencyHz, Math.sqrt(from.scene.rangeKm * to.scene.rangeKm));
  const receivedDbw =
    decibels(from.terminal.powerWatts) + sumOverEnds(({ terminal }) => terminal.gainDbi) - lossDb - sumOf(lossesDb);
  const noiseK = noiseOf(to);
  const systemTemperatureK = sumOf(noiseK);
  return {
    pathLossDb: lossDb,
    lossesDb,
    receivedDbw,
    noiseK,
    systemTemperatureK,
    gOverTsDb: to.terminal.gainDbi - decibels(systemTemperatureK),
    snrDb: receivedDbw - noisePowerDbw(systemTemperatureK, REFERENCE_BANDWIDTH_HZ),
  };
}

/**
 * The sky temperature behind the Moon, with the Sun's noise (Tsky), and the degradation (WSJT-X's Dgrd).
 * Degradation is the SNR relative to that at perigee under the coldest sky, so 0 dB is the best.
 */
export function conditionsOf(end: End): { skyTemperatureK: number; degradationDb: number } {
  const noiseK = noiseOf(end);
  const coldest = {
    ...noiseK,
    sun: 0,
    galaxy: MAIN_BEAM_SHARE * (coldestSkyK(end.scene.frequencyHz) - COSMIC_BACKGROUND_K),
  };
  return {
    skyTemperatureK: skyBehindK(end) + noiseK.sun,
    degradationDb: decibels((sumOf(coldest) / sumOf(noiseK)) * (PERIGEE_RANGE_KM / end.scene.rangeKm) ** 4),
  };
}
