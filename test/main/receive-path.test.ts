/** Source → channel → period → decoder pool. */
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { SignalThread } from '../../src/main/app/signal-thread.ts';
import { DeadlineQueue } from '../../src/main/decoder/deadline-queue.ts';
import { EchoAnalyser } from '../../src/main/station/instruments/echo-analyser.ts';
import { Channel } from '../../src/main/station/receive/channel.ts';
import { decodeOf, MOON_UP_UTC_MS, simulatedEngine } from '../support/engine.ts';
import { noise, RATE_HZ } from '../support/signals.ts';

const heardIn = (engine) => engine.station.activity.lines.filter(({ kind }) => kind === 'heard');
const bytesOf = (samples) => samples && Buffer.from(samples.buffer).toString('base64');

test('jobs start in order of deadline, and with two threads the partner never waits for other work', async () => {
  const job = fc.record({ deadlineMs: fc.constantFrom(1, 2, 3, Infinity), isForPartner: fc.boolean() });
  const steps = fc.array(fc.oneof(job, fc.nat()), { maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(['a'], ['a', 'b']), steps, async (threads, actions) => {
      const queue = new DeadlineQueue(threads);
      const waiting = [];
      const running = [];
      const overtaken = [];
      const begin = (each) => (thread) => {
        const place = waiting.indexOf(each);
        const isAhead = (other, index) =>
          other.deadlineMs < each.deadlineMs || (other.deadlineMs === each.deadlineMs && index < place);
        const mayWait = (other) => threads.length > 1 && each.isForPartner && !other.isForPartner;
        overtaken.push(...waiting.filter((other, index) => isAhead(other, index) && !mayWait(other)));
        waiting.splice(place, 1);
        return new Promise((end) => running.push({ ...each, thread, end }));
      };
      for (const action of [...actions, ...actions.map(() => 0)]) {
        if (typeof action === 'number') running.splice(action % running.length, 1)[0]?.end();
        else {
          const each = { ...action };
          waiting.push(each);
          void queue.run(each, begin(each));
        }
        await new Promise(setImmediate);
        expect(new Set(running.map(({ thread }) => thread)).size).toBe(running.length);
        const hasPartner = (jobs) => jobs.some(({ isForPartner }) => isForPartner);
        if (threads.length > 1 && hasPartner(waiting)) expect(hasPartner(running)).toBe(true);
      }
      expect([overtaken, waiting, running]).toEqual([[], [], []]);
    }),
  );
});

/** The partner's band and the whole passband take these times to decode, in the period before our second message. */
async function contactWithSlowDecoder(context, partnerSeconds, passbandSeconds) {
  const partner = decodeOf('K1ABC W9XYZ EN37');
  const other = decodeOf('CQ G4XYZ IO91', { frequencyHz: 600 });
  const decoder = {
    async decode(_job, onPartnerDone) {
      await engine.wait(partnerSeconds);
      onPartnerDone([partner]);
      await engine.wait(passbandSeconds - partnerSeconds);
      return [other, partner];
    },
  };
  const engine = simulatedEngine(context, {}, { decoder });
  await engine.do('choosePartner', { call: 'W9XYZ', grid: '' });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(121.2);
  return engine;
}

test('a transmission starts on time, with the right message, while the rest of the passband is still being decoded', async (context) => {
  const engine = await contactWithSlowDecoder(context, 2, 20);
  expect([engine.isRadiating(), engine.station.state.rx.decoding]).toEqual([true, true]);
  await engine.runTo(170);
  expect(engine.sent()).toEqual(['W9XYZ K1ABC FN42', 'W9XYZ K1ABC FN42 OOO']);
  expect(heardIn(engine).map(({ message }) => message)).toEqual(['K1ABC W9XYZ EN37', 'CQ G4XYZ IO91']);
});

test("it does wait for the partner's band", async (context) => {
  const engine = await contactWithSlowDecoder(context, 11, 30);
  expect(engine.isRadiating()).toBe(false);
  await engine.runTo(124);
  expect(engine.sent()).toEqual(['W9XYZ K1ABC FN42', 'W9XYZ K1ABC FN42 OOO']);
});

test('a decode carries the mode and frequency of its period, though the dial has moved since', async (context) => {
  const decoder = { decode: async () => (await engine.wait(3), [decodeOf('CQ G4XYZ IO91', { frequencyHz: 1234.5 })]) };
  const profiles = { '2m': { frequencyHz: 144_116_000, dopplerMethod: 'constantOnMoon' } };
  const engine = simulatedEngine(context, { profiles }, { decoder });
  await engine.runTo(52);
  await engine.change({ profiles: { '2m': { frequencyHz: 144_130_000, mode: 'JT65C' } } });
  await engine.runTo(58);
  expect(heardIn(engine)).toMatchObject([{ mode: 'JT65B', rfHz: 144_117_234.5 }]);
});

test('the signal thread gives the same bits as the same code in this thread', async (context) => {
  const thread = new SignalThread();
  context.onTestFinished(() => thread.close());
  const audio = noise(1);
  const crossAudio = noise(2);
  const resultsOf = async ({ channel, echoAnalyser }) => {
    const results = [];
    const blocks = [];
    for (let second = 0; second < 16; second++) {
      const { samples, crossSamples, monitorSamples, ...rest } = await channel.write({
        samples: audio.slice(second * RATE_HZ, (second + 1) * RATE_HZ),
        crossSamples: crossAudio.slice(second * RATE_HZ, (second + 1) * RATE_HZ),
        firstUtcMs: MOON_UP_UTC_MS + 1000 * second,
        shiftHz: 3.3 * second,
        periodMs: 60_000,
        cwFilter: { centreHz: 800, widthHz: 50, pitchHz: 600 },
        isReceiving: true,
      });
      blocks.push(samples);
      results.push(rest, ...[samples, crossSamples, monitorSamples].map(bytesOf));
    }
    const period = await channel.readPeriod(MOON_UP_UTC_MS);
    const pulse = { earlierPulses: 0, predictedSpreadHz: 5, blocks, crossBlocks: [], echoSamples: 2 * RATE_HZ };
    const echo = await echoAnalyser.addPulse(pulse);
    await channel.discardPeriod();
    expect([period.samples.length, echo.pulses, await channel.readPeriod(MOON_UP_UTC_MS)]).toEqual([
      16 * RATE_HZ,
      1,
      null,
    ]);
    return [...results, bytesOf(period.samples), bytesOf(period.crossSamples), echo];
  };
  expect(await resultsOf(thread.services)).toEqual(
    await resultsOf({ channel: new Channel(), echoAnalyser: new EchoAnalyser() }),
  );
});

test('a signal thread that fails is reported, and stops no transmission', async (context) => {
  const fail = () => Promise.reject(new Error('The signal processing has stopped'));
  const engine = simulatedEngine(context, {}, { channel: { write: fail, readPeriod: fail, discardPeriod: fail } });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(121.2);
  expect([engine.isRadiating(), engine.notices()]).toEqual([
    true,
    expect.stringContaining('Some received audio was lost'),
  ]);
});
