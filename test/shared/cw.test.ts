import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { MonitorFeed } from '../../src/main/audio/monitor-feed.ts';
import { Playout } from '../../src/main/audio/playout.ts';
import { cwMessages } from '../../src/shared/contact/cw-messages.ts';
import { Fft, powerAt } from '../../src/shared/dsp/fft.ts';
import { durationSeconds, ToneSynthesizer } from '../../src/shared/dsp/tone-synthesizer.ts';
import { EarFilter } from '../../src/shared/modes/cw/ear-filter.ts';
import { FineWaterfall } from '../../src/shared/modes/cw/fine-waterfall.ts';
import { DEFAULT_KEYING, modulate, textAsSent } from '../../src/shared/modes/cw/morse.ts';
import { needPrograms } from '../support/counterparts.ts';
import { addCarrier, noise, RATE_HZ } from '../support/signals.ts';

const render = (pattern, rateHz, seconds = durationSeconds(pattern) + 3) =>
  new ToneSynthesizer(pattern, 0.5, rateHz, -1).render(new Float32Array(seconds * rateHz));
const spectrumOf = (samples, size) => {
  const spectrum = Fft.of(size).real(
    Float64Array.from(samples.subarray(0, size), (sample, i) => sample * Math.sin((Math.PI * i) / size) ** 2),
  );
  return Array.from({ length: size / 2 }, (_, bin) => ({ hz: (bin * RATE_HZ) / size, power: powerAt(spectrum, bin) }));
};
const powerWhere = (spectrum, isThere) => spectrum.reduce((sum, { hz, power }) => sum + (isThere(hz) ? power : 0), 0);

test('the messages are those of Table 30.5', () => {
  const theirs = cwMessages('W6XYZ', 'K1ABC', 'O');
  const ours = cwMessages('K1ABC', 'W6XYZ', 'O');
  expect([theirs.cq, ours.calls, theirs.report, ours.rogerReport, theirs.roger, ours.bye]).toEqual([
    ...['CQ CQ CQ DE W6XYZ W6XYZ', 'W6XYZ DE K1ABC K1ABC', 'K1ABC DE W6XYZ OOO OOO'],
    ...['W6XYZ DE K1ABC RO RO RO', 'K1ABC DE W6XYZ RRR RRR', 'W6XYZ DE K1ABC TNX 73'],
  ]);
  expect(['M', '559'].map((report) => cwMessages('K1ABC', 'W6XYZ', report).report.slice(15))).toEqual([
    'MMM MMM',
    '559 559',
  ]);
});

test.for([
  ['W6XYZ DE PJ4/K1ABC RO RO RO', 15, 3],
  ['THE QUICK BROWN FOX JUMPS OVER A LAZY DOG', 12, 3],
  ['1234567890 ? . , = + -', 14, 4],
])('multimon-ng reads %s at %d wpm', ([text, wordsPerMinute, letterGapDots], context) => {
  needPrograms(context, 'multimon-ng');
  const samples = render(modulate(text, 800, 116, { wordsPerMinute, letterGapDots }), 22_050);
  const dotMs = String(Math.round(1200 / wordsPerMinute));
  const read = execFileSync('multimon-ng', ['-q', '-a', 'MORSE_CW', '-d', dotMs, '-g', dotMs, '-y', '-t', 'raw', '-'], {
    input: Int16Array.from(samples, (sample) => 30_000 * sample),
  });
  expect(String(read).replace(/\s+/g, ' ')).toContain(`${text} ${text}`);
});

test('PARIS takes 50 dots, and the keying has no clicks', () => {
  const { keyDown } = modulate('PARIS PARIS', 1500, 56, { wordsPerMinute: 12, letterGapDots: 3 });
  expect(keyDown[14][0]).toBeCloseTo(5, 9);
  const spectrum = spectrumOf(render(modulate('55555', 1500, 56, DEFAULT_KEYING), RATE_HZ), 2 ** 18);
  expect(powerWhere(spectrum, (hz) => Math.abs(hz - 1500) > 500) / powerWhere(spectrum, () => true)).toBeLessThan(1e-6);
});

test('any text fills its room with whole words, or is refused', async () => {
  const fist = fc.record({
    wordsPerMinute: fc.integer({ min: 5, max: 30 }),
    letterGapDots: fc.integer({ min: 3, max: 12 }),
  });
  await fc.assert(
    fc.property(fc.string({ maxLength: 40 }), fc.integer({ min: 20, max: 146 }), fist, (text, roomSeconds, how) => {
      expect(textAsSent(textAsSent(text))).toBe(textAsSent(text));
      let pattern;
      try {
        pattern = modulate(text, 1500, roomSeconds, how);
      } catch (error) {
        return void expect(error.message).toMatch(textAsSent(text) ? /does not fit/ : /cannot send/);
      }
      const edges = pattern.keyDown.flat();
      expect(edges).toEqual(edges.toSorted((a, b) => a - b));
      expect(edges.at(-1)).toBeLessThan(durationSeconds(pattern));
      expect(durationSeconds(pattern)).toBeLessThanOrEqual(roomSeconds);
      expect(edges.at(-1)).toBeGreaterThan(roomSeconds / 3);
    }),
  );
});

test('the pauses of Morse count as time played', () => {
  const playout = Object.assign(new Playout(0), { amplitude: 0.1 });
  const pattern = modulate('E', 1500, 5, DEFAULT_KEYING);
  let chunk = 0;
  let end = null;
  while (!end) {
    playout.render();
    end = playout.accepted(50 * chunk++);
    if (chunk === 30) playout.play(pattern, 2000);
  }
  expect(end.playedSeconds).toBeCloseTo(durationSeconds(pattern), 0);
});

test('the ear filter has its stated width, and moves the signal to the pitch', () => {
  const spectrum = spectrumOf(
    new EarFilter().process(noise(1, 50), { centreHz: 1432, widthHz: 50, pitchHz: 600 }).subarray(5 * RATE_HZ),
    2 ** 19,
  );
  const densityAt = (offsetHz) =>
    powerWhere(spectrum, (hz) => Math.abs(hz - 600 - offsetHz) < 4) /
    powerWhere(spectrum, (hz) => Math.abs(hz - 600) < 4);
  expect(Math.abs((densityAt(-25) + densityAt(25)) / 2 - 0.5)).toBeLessThan(0.1);
  expect(densityAt(200)).toBeLessThan(1e-3);
  const heard = spectrumOf(
    new EarFilter().process(addCarrier(noise(1, 3), { frequencyHz: 1440, snrDb: 0 }), {
      centreHz: 1432,
      widthHz: 50,
      pitchHz: 600,
    }),
    2 ** 15,
  );
  expect(heard.reduce((a, b) => (b.power > a.power ? b : a)).hz).toBeCloseTo(608, 0);
});

test('the fine waterfall shows a faint carrier at its place', () => {
  const row = new FineWaterfall().add(addCarrier(noise(1, 8), { frequencyHz: 1522, snrDb: -22 }), 1500).at(-1);
  expect(row.indexOf(Math.max(...row))).toBe(128 + 30);
});

test('the monitor plays without gaps once it has a reserve, and never falls far behind', () => {
  const feed = new MonitorFeed();
  const isSounding = Array.from({ length: 60 }, (_, chunk) => {
    if (chunk % 4 === 0) feed.add(new Float32Array(2400).fill(0.1));
    return feed.render()[1200] !== 0;
  });
  expect(isSounding.slice(8)).not.toContain(false);
  feed.add(new Float32Array(10 * RATE_HZ).fill(0.1));
  expect(Array.from({ length: 25 }, () => feed.render()).at(-1)[0]).toBe(0);
});
