/** A decode that comes late, or a late click, changes the message after the period's transmission has begun. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatWav } from '../../src/shared/dsp/wav.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { simulatedEngine } from '../support/engine.ts';
import { jt9q65 } from '../support/programs.ts';
import { addSignal, noise, RATE_HZ } from '../support/signals.ts';

test('a message that replaces one on the air starts later than a first one would', async (context) => {
  const engine = simulatedEngine(context, { audio: { input: '' } });
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(15);
  await engine.do('choosePartner', { call: 'W6XYZ', grid: '' });
  await engine.runTo(60);
  expect(engine.sent()).toEqual(['CQ K1ABC FN42', 'W6XYZ K1ABC FN42']);

  await engine.do('halt');
  await engine.runTo(135);
  await engine.do('enableTx', { enabled: true });
  await engine.runTo(180);
  expect(engine.sent()).toHaveLength(2);
});

test('jt9 copies the last three fifths of a loud Q65 message, after the start of another', (context) => {
  needPrograms(context, 'jt9');
  const periodWith = (message) =>
    addSignal(noise(1, 15), { message, mode: 'Q65-15A', frequencyHz: 1500, snrDb: -14, dtSeconds: 0 });
  const sampleAt = (fraction) => Math.round(RATE_HZ * (0.5 + 12.75 * fraction));
  const samples = periodWith('W9XYZ K1ABC RRR');
  samples.set(noise(1, 15).subarray(0, sampleAt(0.4)));
  samples.set(periodWith('W9XYZ K1ABC -05').subarray(0, sampleAt(0.25)));
  const dir = scratchDir(context);
  writeFileSync(join(dir, '000000_000000.wav'), formatWav(samples, RATE_HZ));
  expect(jt9q65(dir, '000000_000000.wav', 'Q65-15A', { depth: 1 })).toMatchObject([{ message: 'W9XYZ K1ABC RRR' }]);
});
