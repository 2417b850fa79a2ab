/** The sound card's clock and the computer's, in simulated time. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Capture } from '../../src/main/audio/capture.ts';
import { Playout } from '../../src/main/audio/playout.ts';
import { CARD_RATE_HZ, CHUNK_FRAMES } from '../../src/main/device/audio.ts';
import { decodePeriod } from '../../src/shared/decoder/index.ts';
import { Random } from '../../src/shared/dsp/random.ts';
import { resample } from '../../src/shared/dsp/resampler.ts';
import { ToneSynthesizer } from '../../src/shared/dsp/tone-synthesizer.ts';
import { formatWav } from '../../src/shared/dsp/wav.ts';
import { modulate } from '../../src/shared/modes/jt65/modulation.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { simulatedEngine } from '../support/engine.ts';
import { jt9 } from '../support/programs.ts';
import { noise } from '../support/signals.ts';

const MESSAGE = 'K1ABC W9XYZ EN37';
const PATTERN = modulate(MESSAGE, 'JT65B', 1500);
const decoder = { decode: async ({ samples, mode, band }) => decodePeriod(samples, { mode, band }) };

describe.for([100, -5000, 20_000])('a sample clock that is off by %i ppm', (ppm) => {
  const trueRateHz = CARD_RATE_HZ * (1 + ppm / 1e6);
  const chunkMs = (1000 * CHUNK_FRAMES) / trueRateHz;
  const random = new Random(ppm);
  const latenessMs = () => 30 * random.uniform() ** 4;

  test('is measured and corrected in receiving', async (context) => {
    const openInput = async (_settings, onBlock) => {
      const capture = new Capture(2, 'right');
      const tones = new ToneSynthesizer(PATTERN, 30, trueRateHz, -(30 + 1 + 2.5));
      let chunks = 0;
      const deliver = () => {
        const frames = new Int16Array(2 * CHUNK_FRAMES);
        tones
          .render(new Float32Array(CHUNK_FRAMES))
          .forEach((sample, i) => (frames[2 * i + 1] = sample + random.between(-1000, 1000)));
        if (chunks++ > 0) onBlock(capture.take(frames, engine.clock.monotonicMs()));
        cancel = engine.clock.after((chunks + 1) * chunkMs + latenessMs() - engine.clock.monotonicMs(), deliver);
      };
      let cancel = engine.clock.after(chunkMs, deliver);
      return Object.defineProperty({ name: 'in', close: async () => cancel() }, 'errorPpm', {
        get: () => capture.clock.errorPpm,
      });
    };
    const patch = { searchPassband: false, profiles: { '2m': { rxAudioHz: 1500 } } };
    const engine = simulatedEngine(context, patch, { startSeconds: -30, decoder, devices: { openInput } });
    await engine.runTo(54);
    const { lines } = engine.station.activity;
    expect(lines).toMatchObject([
      { message: MESSAGE, frequencyHz: expect.closeTo(1500, 0), dtSeconds: expect.closeTo(2.5, 1) },
    ]);
    expect(engine.notices()).toMatch(ppm === 100 ? /^$/ : ppm < 0 ? /0.50% slow/ : /2.00% fast/);
  });

  test('is measured and corrected in sending, as jt9 finds', (context) => {
    needPrograms(context, 'jt9');
    const [latencyMs, periodMs] = [200, 30_000];
    const playout = Object.assign(new Playout(latencyMs), { amplitude: 0.003 });
    const heard = new Float32Array(CHUNK_FRAMES * Math.ceil(90_000 / chunkMs));
    for (let chunk = 0; chunk * CHUNK_FRAMES < heard.length; chunk++) {
      if (chunk === Math.round(periodMs / chunkMs)) playout.play(PATTERN, periodMs + 1000);
      heard.set(playout.render(), chunk * CHUNK_FRAMES);
      playout.accepted(chunk * chunkMs - latencyMs + latenessMs());
    }
    expect(Math.abs(playout.clock.errorPpm - ppm)).toBeLessThan(10);
    const times = [heard.findIndex(Boolean), heard.findLastIndex(Boolean)].map(
      (frame) => frame / trueRateHz - periodMs / 1000,
    );
    expect(times).toEqual([expect.closeTo(1, 2), expect.closeTo(1 + (126 * 4096) / 11_025, 2)]);

    const period = resample(heard.subarray(Math.round((trueRateHz * periodMs) / 1000)), trueRateHz, 12_000);
    const dir = scratchDir();
    writeFileSync(
      join(dir, '000000_0001.wav'),
      formatWav(
        noise(1).map((sample, i) => sample + (period[i] ?? 0)),
        12_000,
      ),
    );
    expect(jt9(dir, '000000_0001.wav', 'JT65B')).toContainEqual(
      expect.objectContaining({ message: MESSAGE, frequencyHz: 1500 }),
    );
  });
});

describe('the system clock', () => {
  const JUMPS = [-3600, -120, -30, -2, 2, 30, 95, 3600];
  const CASES = [20, 80, 119].flatMap((atSeconds) => [
    ...JUMPS.map((by) => [atSeconds, 'steps', by]),
    [atSeconds, 'sleeps', 100],
  ]);

  test.for(CASES)(
    'at %i s it %s by %i s: no transmission is overlong, doubled or out of turn',
    async ([atSeconds, how, bySeconds], context) => {
      const engine = simulatedEngine(context, { audio: { input: '' } });
      const { clock } = engine;
      const spans = [];
      const watch = async (seconds) => {
        for (const endMs = clock.monotonicMs() + 1000 * seconds; clock.monotonicMs() < endMs; await engine.wait(0.25)) {
          const [nowMs, last] = [clock.monotonicMs(), spans.at(-1)];
          if (!engine.isRadiating()) continue;
          if (last && nowMs - last.toMs <= 250) last.toMs = nowMs;
          else spans.push({ fromMs: nowMs, toMs: nowMs, cycleSeconds: (clock.utcMs() / 1000) % 120 });
        }
      };
      await engine.do('enableTx', { enabled: true });
      await watch(10 + atSeconds);
      const jumpMs = clock.monotonicMs();
      if (how === 'steps') clock.stepUtc(1000 * bySeconds);
      else clock.freeze(1000 * bySeconds);
      await watch(360);

      expect(spans.length).toBeGreaterThan(2);
      for (const [i, { fromMs, toMs, cycleSeconds }] of spans.entries()) {
        expect(toMs - fromMs).toBeLessThan(47_000);
        expect(cycleSeconds).toBeGreaterThanOrEqual(1);
        expect(cycleSeconds).toBeLessThan(11.5);
        if (i > 0) expect(fromMs - spans[i - 1].toMs).toBeGreaterThan(59_000);
      }
      if (atSeconds === 20) expect(spans[0].toMs - jumpMs).toBeLessThan(500);
    },
  );

  test('a period in which the clock stepped is not decoded from the wrong audio', async (context) => {
    const lengths = [];
    const engine = simulatedEngine(
      context,
      {},
      { decoder: { decode: async ({ samples }) => (lengths.push(samples.length), []) } },
    );
    await engine.runTo(30);
    engine.clock.stepUtc(15_000);
    await engine.runTo(59);
    expect(lengths).toEqual([]);
    await engine.runTo(119);
    expect(lengths).toEqual([expect.closeTo(50.9 * 12_000, -4)]);
  });
});
