/** A pseudo-terminal with a simulated device behind it. */
import { existsSync, rmSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { start, until } from '../support/processes.ts';

export const nowMs = () => Number(process.hrtime.bigint()) / 1e6;

/**
 * `device` has a `frame` pattern and an `answer` to each frame, which it deals with one at a time. With `dribble`,
 * answers come three bytes at a time.
 */
export async function plugIn(path, device, { dribble = false } = {}) {
  rmSync(path, { force: true });
  const socat = start('socat', [`PTY,link=${path},raw,echo=0`, 'STDIO'], { stdio: ['pipe', 'pipe', 'ignore'] });
  const { stdin, stdout } = socat.child;
  const heard = [];
  let [buffer, busy] = ['', Promise.resolve()];
  stdin.on('error', () => undefined);
  stdout.setEncoding('latin1').on('data', (bytes) => {
    buffer += bytes;
    for (let match; (match = device.frame.exec(buffer));) {
      const [frame] = match;
      buffer = buffer.slice(match.index + frame.length);
      heard.push(frame);
      busy = busy.then(async () => {
        const answer = (await device.answer(frame)) ?? '';
        for (const piece of dribble ? (answer.match(/[^]{1,3}/g) ?? []) : [answer]) {
          stdin.write(piece, 'latin1');
          if (dribble) await delay(2);
        }
      });
    }
  });
  await until(() => existsSync(path));
  return { path, heard, unplug: () => socat.stop('SIGTERM') };
}

/** An LCUS-1 or KMTronic relay board. */
export function relayBoard(kind, timeline = []) {
  const energised = {};
  return {
    energised,
    frame: kind === 'lcus' ? /\xa0[^]{3}/ : /\xff[^]{2}/,
    answer(frame) {
      const [first, channel, on, sum] = Buffer.from(frame, 'latin1');
      if ((kind === 'lcus' && sum !== first + channel + on) || !!on === !!energised[channel]) return;
      energised[channel] = !!on;
      timeline.push({ what: `relay ${channel} ${on ? 'on' : 'off'}`, atMs: nowMs() });
    },
  };
}
