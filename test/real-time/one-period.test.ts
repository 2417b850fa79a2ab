import { expect, test } from 'vitest';
import { askDaemon } from '../support/processes.ts';
import { callCq, twoConsoles } from './cable.ts';

test('one console calls CQ through a virtual cable, and the other copies it', { timeout: 240_000 }, async (context) => {
  const [caller, listener] = await twoConsoles(context);
  const { line, keyed, decodedAtMs } = await callCq(caller, listener);
  console.log({ ...line, decodedAtMs });
  expect([line.message, keyed, await caller.rig.isKeyed()]).toEqual([
    `CQ K1ABC ${caller.myGrid}`,
    [true, false],
    false,
  ]);
  expect(Math.abs(line.frequencyHz - 1270)).toBeLessThan(1);
  // There is no Moon in the cable, so DT is the error of the two sound paths together.
  expect(Math.abs(line.dtSeconds)).toBeLessThan(0.15);

  const { moon } = listener.state;
  const dialHz = Number(/Frequency: (\d+)/.exec(await askDaemon(listener.rig.port, 'f'))[1]);
  expect(Math.abs(dialHz - 144_120_000 - moon.selfDopplerHz / 2)).toBeLessThan(1.5);
  const [, azimuthDeg, elevationDeg] = /Azimuth: (\S+)\nElevation: (\S+)/.exec(
    await askDaemon(listener.rotator.port, 'p'),
  );
  expect(Math.hypot(azimuthDeg - moon.azimuthDeg, elevationDeg - moon.elevationDeg)).toBeLessThan(15.4 / 4);
});
