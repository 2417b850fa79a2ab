/** Our decoder against jt9, on the same fresh jt65sim files. Usage: sensitivity.ts [FILES_PER_POINT] [--ours-only] */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bandAround } from '../src/shared/decode.ts';
import { parseWav } from '../src/shared/dsp/wav.ts';
import { decodeJt65 } from '../src/shared/jt65/decoder/decode.ts';
import { jt65sim, jt9 } from '../test/support/programs.ts';

const MESSAGE = 'K1ABC W9XYZ EN37';
const CHANNELS = [
  { mode: 'JT65B', spreadHz: 0, snrsDb: [-27, -26, -25, -24, -23] },
  { mode: 'JT65B', spreadHz: 0.2, snrsDb: [-27, -26, -25, -24, -23] },
  { mode: 'JT65C', spreadHz: 8, snrsDb: [-25, -24, -23, -22] },
];
const count = Number(process.argv[2] ?? 40);
const oursOnly = process.argv.includes('--ours-only');

function threshold(points) {
  const above = points.findIndex(([, copied]) => copied >= count / 2);
  if (above <= 0) return 'outside the range tried';
  const [[lowDb, low], [highDb, high]] = points.slice(above - 1);
  return `${(lowDb + ((highDb - lowDb) * (count / 2 - low)) / (high - low)).toFixed(1)} dB`;
}

function timed(totals, name, work) {
  const start = performance.now();
  const result = work();
  totals[name] += performance.now() - start;
  return result;
}

for (const { mode, spreadHz, snrsDb } of CHANNELS) {
  console.log(`\n${mode}, ${spreadHz} Hz spread: copies out of ${count}, searching ±100 Hz`);
  const curves = { ours: [], jt9: [] };
  const elapsedMs = { ours: 0, jt9: 0 };
  for (const snrDb of snrsDb) {
    const dir = mkdtempSync(join(tmpdir(), 'libration-bench-'));
    // Off any analysis grid, and different in every run.
    const place = { frequencyHz: 1470 + 60 * Math.random(), dtSeconds: 2.3 + 0.4 * Math.random() };
    const copies = { ours: 0, jt9: 0, wrong: 0 };
    const isRight = ({ message }) => message === MESSAGE;
    for (const file of jt65sim(dir, { mode, message: MESSAGE, snrDb, spreadHz, count, ...place })) {
      const ours = timed(elapsedMs, 'ours', () => {
        const wav = parseWav(readFileSync(file));
        return decodeJt65(wav.read(0, 0, wav.frameCount), wav.sampleRateHz, { mode, band: bandAround(1500, 100) });
      });
      copies.ours += ours.some(isRight);
      copies.wrong += ours.filter((decode) => !isRight(decode)).length;
      if (oursOnly) continue;
      const plain = timed(elapsedMs, 'jt9', () => jt9(dir, file, mode));
      copies.jt9 += plain.some(isRight) || jt9(dir, file, mode, { vhf: true }).some(isRight);
    }
    rmSync(dir, { recursive: true });
    curves.ours.push([snrDb, copies.ours]);
    curves.jt9.push([snrDb, copies.jt9]);
    console.log(`  ${snrDb} dB  Libration ${copies.ours} (${copies.wrong} false)  jt9 ${oursOnly ? '-' : copies.jt9}`);
  }
  console.log(`  half copied: Libration ${threshold(curves.ours)}`);
  if (oursOnly) continue;
  console.log(`  half copied: jt9 ${threshold(curves.jt9)}`);
  console.log(`  our time over that of one jt9 run: ${(elapsedMs.ours / elapsedMs.jt9).toFixed(2)}`);
}
