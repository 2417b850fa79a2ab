/** The order in which the band's slow work is done, and what is left undone. */
import { availableParallelism } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { BandPool } from '../../src/main/decoder/band-pool.ts';
import { DeadlineQueue } from '../../src/main/decoder/deadline-queue.ts';
import { placeInQueueOf } from '../../src/main/decoder/packed-job.ts';
import { engineWithBand } from '../support/band.ts';
import { decodeOf, MOON_UP_UTC_MS } from '../support/engine.ts';

const BOTH_MODES = { profiles: { '2m': { mode: 'Q65-60A' } }, wideband: { modes: { '2m': ['Q65-60A', 'JT65B'] } } };
const Q65_HZ = 144_110_000;

const copyOf = (mode, message, rfHz, more) =>
  decodeOf(message, { mode, rfHz, frequencyHz: rfHz, startUtcMs: MOON_UP_UTC_MS, snrDb: -18, ...more });
const jobOf = (mode, rfHz, more) => ({ mode, rfHz, startUtcMs: MOON_UP_UTC_MS, decodes: [], ...more });
const linesIn = ({ band }) => band.events.flatMap(({ type, decodes }) => (type === 'bandDecodes' ? decodes : []));

/** JT65B's jobs come at 51 s and leave `secondLooks`. Q65's come at 55 s and give `q65Copy`. */
async function periodWith(context, secondLooks, q65Copy) {
  const engine = engineWithBand(context, BOTH_MODES, { startSeconds: 51 });
  engine.band.jobs.push(...secondLooks.map((secondLook) => jobOf('JT65B', secondLook.rfHz, { secondLook })));
  for (let seconds = 51; seconds < 58; seconds++) {
    if (seconds === 55) engine.band.jobs.push(jobOf('Q65-60A', Q65_HZ, { decodes: [q65Copy] }));
    await engine.sendBlock();
    await engine.wait(1);
  }
  return engine;
}

test("a weak unsteady candidate waits for the other mode, and is dropped if it lies among that one's tones", async (context) => {
  const loud = jobOf('JT65B', Q65_HZ + 40);
  const amongTones = jobOf('JT65B', Q65_HZ + 50, { mayBeOtherMode: true });
  const clear = jobOf('JT65B', Q65_HZ + 400, { mayBeOtherMode: true });
  const engine = await periodWith(context, [loud, amongTones, clear], copyOf('Q65-60A', 'CQ G4ABC IO91', Q65_HZ));
  expect(engine.band.looks.slice(3)).toEqual([loud, expect.objectContaining({ mode: 'Q65-60A' }), clear]);
});

test.for([
  ['too weak to have made it', { snrDb: -28 }],
  ['of the period before', { startUtcMs: MOON_UP_UTC_MS - 60_000 }],
  ['of its own mode', { mode: 'JT65B' }],
])('it is not dropped for a signal that is %s', async ([, more], context) => {
  const amongTones = jobOf('JT65B', Q65_HZ + 50, { mayBeOtherMode: true });
  const engine = await periodWith(context, [amongTones], copyOf('Q65-60A', 'CQ G4ABC IO91', Q65_HZ, more));
  expect(engine.band.looks.at(-1)).toBe(amongTones);
});

test.for([
  [false, [false]],
  [true, [true, false]],
])('both looks copy a signal, the first doubtful: %s', async ([doubtful, shown], context) => {
  const engine = engineWithBand(context, BOTH_MODES, { startSeconds: 55 });
  const copy = copyOf('Q65-60A', 'CQ G4ABC IO91', Q65_HZ);
  const secondLook = jobOf('Q65-60A', Q65_HZ, { decodes: [copy] });
  engine.band.jobs.push(jobOf('Q65-60A', Q65_HZ, { decodes: [{ ...copy, doubtful }], secondLook }));
  await engine.sendBlock();
  expect(linesIn(engine).map((line) => line.doubtful)).toEqual(shown);
  expect(engine.station.bandAfter(0).stations).toMatchObject([{ line: { doubtful: false } }]);
});

test("Q65's jobs go before what is left of JT65's, each in their own order, and second looks go last", async () => {
  const queue = new DeadlineQueue(['thread']);
  const started = [];
  const jobs = [
    jobOf('JT65B', 1),
    jobOf('JT65B', 5, { isSecondLook: true }),
    jobOf('JT65B', 4),
    jobOf('Q65-60A', 2),
    jobOf('Q65-60A', 3),
  ];
  const run = (job) => queue.run({ deadlineMs: placeInQueueOf(job) }, async () => started.push(job.rfHz));
  await Promise.all(jobs.map(run));
  expect(started).toEqual([1, 2, 3, 4, 5]);
});

test("with few processors, the band's search and jobs wait for the partner's decode", async (context) => {
  context.skip(availableParallelism() >= 6, 'This computer has processors to spare');
  const partner = Promise.withResolvers();
  const pool = new BandPool({ partnerDone: () => partner.promise });
  // A closed pool refuses its work as soon as that begins, and starts no thread for it.
  await pool.close();
  const works = [pool.push({}), pool.decode(jobOf('JT65B', Q65_HZ), {}, Infinity)];
  const outcomes = works.map((work) => work.catch(({ message }) => message));
  expect(await Promise.race([...outcomes, delay(50, 'waiting')])).toBe('waiting');
  partner.resolve();
  expect(await Promise.all(outcomes)).toEqual(new Array(2).fill('The station is shutting down'));
});
