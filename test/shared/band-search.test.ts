import { describe, expect, test } from 'vitest';
import { foldedDeg } from '../../src/shared/amateur/polarisation.ts';
import { withScratch } from '../../src/shared/dsp/kernels.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { Channeliser } from '../../src/shared/wideband/channeliser.ts';
import { BIN_HZ, BLOCK_SECONDS, filterBankFor, HOP_SECONDS } from '../../src/shared/wideband/filter-bank.ts';
import { BandSearch, ChannelPhaseEstimator, decodeBandJob, lookAt } from '../../src/shared/wideband/index.ts';
import { cutOut, synthesise } from '../../src/shared/wideband/synthesis.ts';
import { carriers } from '../support/iq-files.ts';
import { blocksOf, CENTRE_HZ, simulateBand, START_UTC_MS } from '../support/simulated-band.ts';

/** The blocks of a band that is pushed in pieces of random length. */
function recordingOf(band, seed = 1) {
  const random = new Random(seed);
  const bank = filterBankFor({ ...band, centreHz: 0 });
  const blocks = [];
  const channeliser = new Channeliser(bank, { onBlock: (block) => blocks.push(block) });
  const [samples] = band.polarisations;
  for (let first = 0; first < samples.length;) {
    const piece = samples.subarray(first, (first += 2 * Math.ceil(50_000 ** random.uniform())));
    channeliser.push([piece], piece.length / 2, 0);
  }
  return { bank, blocks, startSeconds: HOP_SECONDS - BLOCK_SECONDS };
}

/** The mean power of 128 bins from the middle of the band, over that of the usual noise, between two times. */
function levelOf(recording, fromSeconds, toSeconds) {
  return withScratch(() => {
    const { re, im, rateHz, noisePower } = synthesise(cutOut(recording, 0, 16_384, 128), 128);
    const part = re.map((value, i) => value ** 2 + im[i] ** 2).subarray(fromSeconds * rateHz, toSeconds * rateHz);
    return part.reduce((sum, power) => sum + power) / part.length / noisePower;
  });
}

describe('the filter bank', () => {
  test.for([1, 2, 3, 4])(
    'gives back a carrier with its phase unbroken, however the stream is cut (seed %d)',
    (seed) => {
      const sampleRateHz = seed % 2 ? 96_000 : 192_000;
      const hz = new Random(seed).between(-0.46, 0.46) * sampleRateHz;
      const samples = carriers([{ hz }], { sampleRateHz, frameCount: 2 * sampleRateHz, noise: 1e-3 });
      const recording = recordingOf({ polarisations: [samples], sampleRateHz }, seed);
      const firstBin = 16 * Math.round((hz / BIN_HZ + recording.bank.size / 2 - 64) / 16);
      withScratch(() => {
        const { re, im, rateHz, zeroHz, startSeconds } = synthesise(cutOut(recording, 0, firstBin, 128), 256);
        // The error is that of packing so strong a carrier into bytes.
        const size = Math.hypot(re[200], im[200]);
        for (let i = 200; i < 1.6 * rateHz; i += 7) {
          const radians = 2 * Math.PI * (hz * (startSeconds + i / rateHz) - (zeroHz * i) / rateHz);
          expect(Math.hypot(re[i] / size - Math.cos(radians), im[i] / size - Math.sin(radians))).toBeLessThan(0.04);
        }
      });
    },
  );

  test('scales noise to 1, and mutes a burst', () => {
    const recording = recordingOf(simulateBand(1, { seconds: 8, bursts: [{ atSeconds: 5, seconds: 2, riseDb: 15 }] }));
    expect(levelOf(recording, 0.2, 4.5)).toBeCloseTo(1, 0.7);
    expect(levelOf(recording, 5.5, 6.6)).toBe(0);
  });

  test('blanks short crashes, but cuts no holes in a strong signal that fades', () => {
    const bursts = Array.from({ length: 50 }, (_, i) => ({ atSeconds: 0.5 + i / 10, seconds: 0.004, riseDb: 25 }));
    const noiseOf = (scene) =>
      Math.max(
        ...recordingOf(simulateBand(2, { seconds: 5, ...scene }))
          .blocks.slice(3)
          .map(([{ noise }]) => noise[170]),
      );
    const quiet = noiseOf({});
    expect(noiseOf({ bursts }) / quiet).toBeLessThan(1.2);
    expect(noiseOf({ birdies: [{ frequencyHz: 20_000, snrDb: 45, spreadHz: 60 }] }) / quiet).toBeLessThan(1.2);
  });
});

describe('a search of 15-second periods', () => {
  const mode = 'Q65-15A';
  const signal = { mode, message: 'K1ABC W9XYZ EN37', frequencyHz: -31_234, snrDb: -17, dtSeconds: 0.3 };
  const blocks = [...blocksOf(simulateBand(3, { seconds: 15, signals: [signal] }))];
  const copy = {
    message: signal.message,
    rfHz: expect.closeTo(CENTRE_HZ - 31_234, 0),
    dtSeconds: expect.closeTo(0.3, 1),
  };

  /** Gives what the listener was told, in order. `feed` pushes the blocks. */
  function listen(settings, feed) {
    const told = [];
    const search = new BandSearch(
      { modes: [mode], isLive: true, ...settings },
      { onPartnerJob: (job) => told.push(job), onPeriod: (period) => told.push(period) },
    );
    feed(search);
    return told;
  }

  test("gives the partner's job first, before the period ends, and fills a gap", () => {
    const partner = { mode, rfHz: CENTRE_HZ - 31_200, toleranceHz: 100 };
    const [job, period, ...rest] = listen({ partner }, (search) => {
      for (const [i, block] of blocks.slice(0, 57).entries()) {
        if (i < 20 || i > 22) search.push({ ...block, isContinuous: i !== 23 });
      }
    });
    expect([job.isForPartner, period.startUtcMs, rest]).toEqual([true, START_UTC_MS, []]);
    expect(decodeBandJob(structuredClone(job), {})).toMatchObject([copy]);
  });

  test('hears nothing of a period in which we transmit, and starts afresh on a new centre', () => {
    const told = listen({}, (search) => {
      search.mute(true);
      for (const block of blocks) search.push({ ...block, startUtcMs: block.startUtcMs - 15_000, centreHz: 432e6 });
      search.mute(false);
      for (const block of blocks) search.push(block);
    });
    expect(told).toMatchObject([{ mode, startUtcMs: START_UTC_MS }]);
    expect(decodeBandJob(told[0].jobs[0], {})).toMatchObject([copy]);
  });

  test('copies a loud signal at the first look, and leaves what is under it to the second', () => {
    const under = { ...signal, message: 'CQ G4ABC IO91', frequencyHz: signal.frequencyHz + 105, snrDb: -14 };
    const band = simulateBand(5, { seconds: 15, signals: [{ ...signal, snrDb: 0 }, under] });
    const [{ jobs }] = listen({}, (search) => blocksOf(band).forEach((block) => search.push(block)));
    const first = lookAt(jobs[0], {});
    const second = lookAt(first.secondLook, {});
    expect(first.decodes).toMatchObject([copy]);
    expect(second).toMatchObject({ decodes: [copy, { message: under.message }], secondLook: null });
  });

  test('gives rows for a waterfall, with a carrier in its bin', () => {
    const peaksHz = [];
    const onRow = ({ lowHz, binHz, powers }) => peaksHz.push(lowHz + binHz * powers.indexOf(Math.max(...powers)));
    const search = new BandSearch({ modes: [] }, { onRow, onPeriod: () => expect.unreachable() });
    const band = simulateBand(4, { seconds: 1, birdies: [{ frequencyHz: 12_000, snrDb: 0 }] });
    for (const block of blocksOf(band)) search.push(block);
    expect(peaksHz).toEqual(new Array(3).fill(CENTRE_HZ + 12_000));
  });
});

describe('the phase between the channels', () => {
  const heard = (i, channelPhaseDeg, more) => ({
    frequencyHz: 1000 * i,
    snrDb: -20,
    channelCorrelation: 0.9,
    channelPhaseDeg,
    ...more,
  });

  test.for([1, 2, 3, 4, 5])('is learned across the fold at 90°, whatever was applied (seed %d)', (seed) => {
    const random = new Random(seed);
    const trueDeg = 88 + 180 * (seed % 2) - 180;
    const estimator = new ChannelPhaseEstimator();
    for (let i = 0; i < 12; i++) {
      expect(estimator.estimateNear(0) === null).toBe(i < 3);
      const appliedDeg = random.between(-180, 180);
      estimator.add(heard(i, foldedDeg(trueDeg - appliedDeg + 4 * random.gaussian())), appliedDeg);
    }
    expect(Math.abs(estimator.estimateNear(trueDeg + 60).phaseDeg - trueDeg)).toBeLessThan(4);
    estimator.clear();
    expect(estimator.estimateNear(0)).toBeNull();
  });

  test('is not taken from signals along one antenna, from doubtful ones, or from those that disagree', () => {
    const estimateFrom = (decodeOf) => {
      const estimator = new ChannelPhaseEstimator();
      for (let i = 0; i < 12; i++) estimator.add(decodeOf(i), 0);
      return estimator.estimateNear(0);
    };
    expect(estimateFrom((i) => heard(i, 30, { channelCorrelation: 0.1 }))).toBeNull();
    expect(estimateFrom((i) => heard(i, 30, { doubtful: true }))).toBeNull();
    expect(estimateFrom((i) => heard(i, 15 * i - 90))).toBeNull();
    expect(estimateFrom(() => heard(1, 30))).toMatchObject({ signals: 4 });
  });
});
