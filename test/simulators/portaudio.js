/**
 * Stands in for naudiodon, in the real sound process. The cards that are plugged in are listed in SOUND_DIR/cards.json,
 * and one that leaves the list stalls. Each chunk that is not silent is noted in SOUND_DIR/played, with when it is heard.
 */
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';

const dir = process.env.SOUND_DIR;
const cards = () => JSON.parse(readFileSync(join(dir, 'cards.json'), 'utf8'));
const nowMs = () => Number(process.hrtime.bigint()) / 1e6;

export function getDevices() {
  const common = { hostAPIName: 'ALSA', maxInputChannels: 2, maxOutputChannels: 2 };
  return cards().map(({ name, bufferingMs = 50 }, id) => ({
    ...common,
    id,
    name,
    defaultHighOutputLatency: bufferingMs / 1000,
  }));
}

export function AudioIO({ inOptions, outOptions }) {
  const { deviceId, framesPerBuffer, sampleRate, channelCount, maxQueue } = inOptions ?? outOptions;
  const { name, bufferingMs = 50 } = cards()[deviceId] ?? cards()[0];
  const chunkMs = (1000 * framesPerBuffer) / sampleRate;
  let dueMs = nowMs();
  const inTurn = (work) => {
    dueMs = Math.max(dueMs + chunkMs, outOptions ? nowMs() - maxQueue * chunkMs : 0);
    setTimeout(() => cards().some((card) => card.name === name) && work(), dueMs - nowMs());
  };
  const hiss = () =>
    Buffer.from(Int16Array.from({ length: framesPerBuffer * channelCount }, () => 600 * (Math.random() - 0.5)).buffer);
  const stream = inOptions
    ? new Readable({ read: () => inTurn(() => stream.push(hiss())) })
    : new Writable({
        write: (bytes, _encoding, accept) =>
          inTurn(() => {
            const samples = new Int16Array(Uint8Array.from(bytes).buffer);
            const heardMs = (index) =>
              dueMs + (maxQueue + 1) * chunkMs + bufferingMs + (chunkMs * index) / samples.length;
            const span = {
              name,
              fromMs: heardMs(samples.findIndex(Boolean)),
              toMs: heardMs(samples.findLastIndex(Boolean)),
            };
            if (samples.some(Boolean)) appendFileSync(join(dir, 'played'), `${JSON.stringify(span)}\n`);
            accept();
          }),
      });
  return Object.assign(stream, { start: () => undefined });
}
