/**
 * Our decoder against jt9, on the same fresh files from WSJT-X's simulators.
 * Usage: sensitivity.ts [FILES_PER_POINT] [--ours-only] [--only=TEXT], where TEXT is part of a channel's title.
 */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodePeriod } from '../src/shared/decode-period.ts';
import { bandAround } from '../src/shared/decode.ts';
import { parseWav } from '../src/shared/dsp/wav.ts';
import { isQ65 } from '../src/shared/modes.ts';
import { jt65sim, jt9, jt9q65, q65sim } from '../test/support/programs.ts';

// Not jt9's default calls, which it would take as prior knowledge.
const MESSAGE = 'G4ABC VK7XYZ QE37';
const STATIONS = { myCall: 'G4ABC', dxCall: 'VK7XYZ', dxGrid: 'QE37', heard: [] };
const CHANNELS = [
  { mode: 'JT65B', spreadHz: 0, snrsDb: [-26, -25, -24] },
  { mode: 'JT65B', spreadHz: 0.2, snrsDb: [-26.5, -25.3, -24] },
  { mode: 'JT65C', spreadHz: 8, snrsDb: [-24.3, -23.3, -22.3] },
  { mode: 'Q65-60A', spreadHz: 0.2, snrsDb: [-28, -27, -26] },
  { mode: 'Q65-60C', spreadHz: 8, snrsDb: [-26.3, -25.3, -24.3] },
  { mode: 'Q65-60D', spreadHz: 60, snrsDb: [-23.3, -22.3, -21.3] },
  { mode: 'Q65-60A', spreadHz: 0.2, snrsDb: [-32.5, -31, -29.5], stations: STATIONS },
  { mode: 'Q65-60C', spreadHz: 8, snrsDb: [-30.5, -29, -27.5], stations: STATIONS },
  { mode: 'Q65-60D', spreadHz: 60, snrsDb: [-27.5, -26, -24.5], stations: STATIONS },
];
const count = Number(process.argv[2]) || 40;
const oursOnly = process.argv.includes('--ours-only');
const only = process.argv.find((argument) => argument.startsWith('--only='))?.slice(7) ?? '';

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

for (const { mode, spreadHz, snrsDb, stations } of CHANNELS) {
  const title = `${mode}, ${spreadHz} Hz spread, ${stations ? 'both calls known' : 'unaided'}`;
  if (!title.includes(only)) continue;
  console.log(`\n${title}: copies out of ${count}, searching ±100 Hz`);
  const curves = { ours: [], jt9: [] };
  const elapsedMs = { ours: 0, jt9: 0 };
  for (const snrDb of snrsDb) {
    const dir = mkdtempSync(join(tmpdir(), 'libration-bench-'));
    // Off any analysis grid, and different in every run.
    const place = { frequencyHz: 1470 + 60 * Math.random(), dtSeconds: 2.3 + 0.4 * Math.random() };
    const copies = { ours: 0, jt9: 0, wrong: 0 };
    const isRight = ({ message }) => message === MESSAGE;
    for (const file of (isQ65(mode) ? q65sim : jt65sim)(dir, {
      mode,
      message: MESSAGE,
      snrDb,
      spreadHz,
      count,
      ...place,
    })) {
      const ours = timed(elapsedMs, 'ours', () => {
        const wav = parseWav(readFileSync(file));
        return decodePeriod(wav.read(0, 0, wav.frameCount), {
          mode,
          band: bandAround(1500, 100),
          stations,
          assisted: !!stations,
        });
      });
      copies.ours += ours.some(isRight);
      copies.wrong += ours.filter((decode) => !isRight(decode)).length;
      if (oursOnly) continue;
      const plain = timed(elapsedMs, 'jt9', () => (isQ65(mode) ? jt9q65 : jt9)(dir, file, mode, { stations }));
      copies.jt9 += plain.some(isRight) || (!isQ65(mode) && jt9(dir, file, mode, { vhf: true }).some(isRight));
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
