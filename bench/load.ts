/**
 * Processor use, memory and the wait for a decode, while receiving. Linux only. Usage: load.ts [REAL_MINUTES] [SIMULATED_PERIODS] [MODE]
 * First the built program on real parts, counting all of its processes. Then the engine and decoder for many periods.
 */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { DecoderPool } from '../src/main/decoder/decoder-pool.ts';
import { mean } from '../src/shared/dsp/numbers.ts';
import { formatWav } from '../src/shared/dsp/wav.ts';
import { PROTOCOLS } from '../src/shared/modes/protocol.ts';
import { startCable } from '../test/real-time/cable.ts';
import { simulatedEngine } from '../test/support/engine.ts';
import { start, startDaemon } from '../test/support/processes.ts';
import { connectTo, gridsUnderMoon, startServe } from '../test/support/serve.ts';
import { addSignal, noise, RATE_HZ } from '../test/support/signals.ts';

const [minutes = 3, periods = 1000] = process.argv.slice(2).map(Number);
const mode = process.argv[4] ?? 'JT65B';
const DT_SECONDS = 2.5;
const PARTNER = { call: 'VK7XYZ', frequencyHz: 1700 };
const TICKS_PER_SECOND = 100;
const cleanUps = [];
const own = { onTestFinished: (cleanUp) => cleanUps.unshift(cleanUp) };

function busyPeriod(seed) {
  const samples = noise(seed);
  for (const [i, call] of ['W6XYZ', 'G4XYZ', PARTNER.call].entries())
    addSignal(samples, {
      mode,
      dtSeconds: DT_SECONDS,
      message: `CQ ${call}`,
      frequencyHz: 700 + 500 * i,
      snrDb: -17 - 3 * i,
    });
  return samples;
}

async function onRealParts() {
  const dir = mkdtempSync(join(tmpdir(), 'libration-bench-'));
  own.onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  const env = { ...(await startCable(own, dir)), PULSE_SINK: 'b', PULSE_SOURCE: 'a.monitor' };
  const rig = await startDaemon('rigctld');
  const rotator = await startDaemon('rotctld');
  const settings = {
    myCall: 'K1ABC',
    myGrid: gridsUnderMoon()[0],
    audio: { input: 'pulse', output: 'pulse' },
    rig: { driver: 'rigctld', port: rig.port },
    rotator: { driver: 'rotctld', port: rotator.port },
    profiles: { '2m': { mode, rxAudioHz: PARTNER.frequencyHz, dopplerMethod: 'constantOnMoon' } },
  };
  const server = await startServe(dir, { settings, env });
  own.onTestFinished(() => server.stop('SIGTERM').then(() => Promise.all([rig.stop(), rotator.stop()])));
  const client = await connectTo(server.url);
  await client.ask({ type: 'point', target: 'moon' });
  await client.ask({ type: 'choosePartner', call: PARTNER.call, grid: '' });
  const signalEndMs = PROTOCOLS[mode].startMs + 1000 * DT_SECONDS + PROTOCOLS[mode].lengthMs;
  const waitsSeconds = { partner: [], others: [] };
  client.onEvent = ({ lines = [] }) => {
    for (const { message, periodUtcMs, dtSeconds } of lines) {
      // The player starts a little late, which DT shows.
      const waitMs = Date.now() - periodUtcMs - signalEndMs - 1000 * (dtSeconds - DT_SECONDS);
      waitsSeconds[message.includes(PARTNER.call) ? 'partner' : 'others'].push(waitMs / 1000);
    }
  };
  await client.until(({ health }) => Object.values(health).every(({ state }) => state === 'ok'));
  const audio = new Float32Array(minutes * 60 * RATE_HZ);
  for (let minute = 0; minute < minutes; minute++) audio.set(busyPeriod(minute), minute * 60 * RATE_HZ);
  writeFileSync(join(dir, 'band.wav'), formatWav(audio, RATE_HZ));
  await delay(60_000 - (Date.now() % 60_000));
  const player = start('paplay', ['--device=a', join(dir, 'band.wav')], { env: { ...process.env, ...env } });
  own.onTestFinished(() => player.stop());

  const { pid } = server.child;
  const pids = [pid, ...readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ')];
  const sum = (file, figureOf) =>
    pids.reduce((total, each) => total + figureOf(readFileSync(`/proc/${each}/${file}`, 'utf8')), 0);
  const cpuSeconds = () =>
    sum('stat', (text) => 2 * mean(text.split(') ')[1].split(' ').slice(11, 13).map(Number))) / TICKS_PER_SECOND;
  const cpuBefore = cpuSeconds();
  const startMs = performance.now();
  const sizesMb = [];
  while (performance.now() - startMs < minutes * 60_000) {
    sizesMb.push(sum('smaps_rollup', (text) => /^Pss: +(\d+)/m.exec(text)[1] * 1024e-6));
    await delay(250);
  }
  const share = (cpuSeconds() - cpuBefore) / ((performance.now() - startMs) / 1000);
  console.log(
    `${minutes} minutes on real parts, ${pids.length} processes, ${client.lines.length} of ${3 * minutes} signals copied`,
  );
  console.log(`  processor time over elapsed time: ${(100 * share).toFixed(1)}% of a core`);
  console.log(
    `  proportional set size: mean ${mean(sizesMb).toFixed(0)} MB, peak ${Math.max(...sizesMb).toFixed(0)} MB`,
  );
  for (const [who, waits] of Object.entries(waitsSeconds))
    console.log(`  from a signal's end to its decode, ${who}: ${waits.map((wait) => wait.toFixed(1)).join(', ')} s`);
  client.socket.close();
}

async function simulated() {
  const pool = new DecoderPool();
  const audio = [0, 1, 2].map(busyPeriod);
  const sizesMb = [];
  const decoder = { decode: (job) => engine.clock.hold(pool.decode(job)) };
  let copied = 0;
  const emit = (event) => (JSON.stringify(event), (copied += event.lines?.length ?? 0));
  const engine = simulatedEngine(
    own,
    { rotator: { driver: 'rotctld' }, profiles: { '2m': { mode } } },
    { startSeconds: 0, decoder, emit },
  );
  engine.site.listen = (samples, firstMs) => {
    const first = ((firstMs % 60_000) * RATE_HZ) / 1000;
    samples.set(audio[Math.floor(firstMs / 60_000) % audio.length].subarray(first, first + samples.length));
  };
  await engine.do('point', { target: 'moon' });
  for (let second = 1; second <= 60 * periods; second++) {
    await engine.runTo(second);
    JSON.stringify(engine.station.state);
    if (second % 60 === 0) sizesMb.push(process.memoryUsage.rss() / 1e6);
  }
  const fifths = [0, 1, 2, 3, 4].map((i) => mean(sizesMb.slice((i * periods) / 5, ((i + 1) * periods) / 5)));
  console.log(`${periods} simulated periods, ${copied} of ${3 * periods} signals copied`);
  console.log(
    `  resident size by fifths: ${fifths.map((mb) => mb.toFixed(0)).join(', ')} MB; last over second: ${(fifths[4] / fifths[1]).toFixed(2)}`,
  );
}

for (const part of [minutes && onRealParts, periods && simulated].filter(Boolean)) {
  try {
    await part();
  } finally {
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  }
}
