/** Whole Q65-15A contacts with WSJT-X, whose own sequencer answers ours, through a virtual cable with noise in it. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatWav } from '../../src/shared/dsp/wav.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { start, until } from '../support/processes.ts';
import { connectTo, gridsUnderMoon, startServe } from '../support/serve.ts';
import { noise, RATE_HZ } from '../support/signals.ts';
import { startCable } from './cable.ts';
import { startWsjtx } from './wsjtx.ts';

async function meet(context, theirCall) {
  needPrograms(context, 'wsjtx', 'Xvfb', 'xdotool', 'pulseaudio', 'paplay');
  const dir = scratchDir();
  const env = await startCable(context, dir);
  writeFileSync(join(dir, 'noise.wav'), formatWav(noise(1, 300), RATE_HZ));
  for (const sink of ['a', 'b']) {
    const player = start('paplay', [`--device=${sink}`, join(dir, 'noise.wav')], { env: { ...process.env, ...env } });
    context.onTestFinished(() => player.stop());
  }
  const [myGrid] = gridsUnderMoon();
  const audio = { input: 'pulse', output: 'pulse', txLevelDb: -44 };
  const settings = { myCall: 'K1ABC', myGrid, audio, rig: { ptt: 'vox' }, profiles: { '2m': { mode: 'Q65-15A' } } };
  const server = await startServe(dir, { settings, env: { ...env, PULSE_SINK: 'a', PULSE_SOURCE: 'b.monitor' } });
  context.onTestFinished(() => server.stop('SIGTERM'));
  const [us, wsjtx] = await Promise.all([connectTo(server.url), startWsjtx(context, dir, env, theirCall)]);
  await us.until(({ tx, health }) => tx.hold === null && health.input.state === 'ok');
  context.onTestFinished(() =>
    console.log(
      wsjtx.allText(),
      us.lines.map(({ kind, periodUtcMs, dtSeconds, snrDb, message }) =>
        [new Date(periodUtcMs).toISOString(), kind, snrDb, dtSeconds, message].join(' '),
      ),
    ),
  );
  return { us, wsjtx, myGrid };
}

async function expectLogged({ us, wsjtx }, call) {
  await us.until(({ tx, qso }) => qso.outcome === 'complete' && !tx.enabled, 180_000);
  const { contacts } = await us.ask({ type: 'listContacts', practice: false });
  expect(contacts).toMatchObject([{ call, mode: 'Q65-15A', complete: true }]);
  const ours = (direction) =>
    contacts[0].exchanges.filter((each) => each.direction === direction).map(({ message }) => message);
  await until(() => wsjtx.messages('Rx').includes(ours('sent').at(-1)), 'WSJT-X to copy our last message');
  expect(wsjtx.messages('Rx')).toEqual(expect.arrayContaining(ours('sent')));
  expect(wsjtx.messages('Tx')).toEqual(expect.arrayContaining(ours('received')));
}

/** WSJT-X copied every one of our transmissions, and we never had to repeat one. */
function expectNoPeriodMissed({ us, wsjtx }) {
  const sent = us.lines.filter(({ kind }) => kind === 'sent');
  expect(sent.filter(({ cutShort }) => cutShort)).toEqual([]);
  const messages = sent.map(({ message }) => message);
  expect(wsjtx.messages('Rx')).toEqual(messages);
  expect(messages).toEqual([...new Set(messages)]);
}

test('we call CQ, and WSJT-X answers', async (context) => {
  const meeting = await meet(context, 'W9XYZ');
  await meeting.us.ask({ type: 'enableTx', enabled: true });
  await meeting.wsjtx.answer(`CQ K1ABC ${meeting.myGrid}`);
  await expectLogged(meeting, 'W9XYZ');
  expectNoPeriodMissed(meeting);
});

test('WSJT-X calls CQ under a compound call, and we answer', async (context) => {
  const meeting = await meet(context, 'PJ4/W9XYZ');
  const { us, wsjtx, myGrid } = meeting;
  wsjtx.enableTx();
  const cq = await us.until(() => us.lines.find(({ message }) => message.startsWith('CQ PJ4/W9XYZ')), 70_000);
  await us.ask({ type: 'answer', lineId: cq.id });
  await wsjtx.answer(`K1ABC ${myGrid}`);
  await expectLogged(meeting, 'PJ4/W9XYZ');
  expectNoPeriodMissed(meeting);
});
