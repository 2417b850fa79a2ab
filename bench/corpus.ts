/** Files for the benchmarks, what jt9 copies from them, and the level at which half are copied. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isQ65 } from '../src/shared/modes/modes.ts';
import { jt65sim, jt9, jt9q65, q65sim } from '../test/support/programs.ts';

// Not jt9's default calls, which it would take as prior knowledge.
export const MESSAGE = 'G4ABC VK7XYZ QE37';
export const STATIONS = { myCall: 'G4ABC', dxCall: 'VK7XYZ', dxGrid: 'QE37', heard: [] };
const FILES_PER_GROUP = 10;
const MAX_STEPS = 6;

export const option = (name) => process.argv.find((word) => word.startsWith(`--${name}=`))?.slice(name.length + 3);

/** Fresh for each run. `--keep=DIR` lets a long run be stopped and taken up again. */
export const root = option('keep') ?? mkdtempSync(join(tmpdir(), 'libration-bench-'));
if (!option('keep')) process.on('exit', () => rmSync(root, { recursive: true }));

/** The result of `make`, from a JSON file if an earlier call has left one. */
export function cached(file, make) {
  if (!existsSync(file)) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(make()));
  }
  return JSON.parse(readFileSync(file, 'utf8'));
}

/**
 * Signals at a random frequency and DT, so that they lie on no decoder's grid.
 * jt65sim has new noise and fading in every run, so it gets a new frequency and DT for every few
 * files. q65sim always draws the same series, so it is run once for a point, and its first `--skip` files are left for tuning.
 */
export function simulatedFiles({ mode, spreadHz, driftHzPerMinute = 0 }, snrDb, count) {
  const size = isQ65(mode) ? count : FILES_PER_GROUP;
  const skip = isQ65(mode) ? Number(option('skip') ?? 100) : 0;
  return Array.from({ length: Math.ceil(count / size) }, (_, group) => {
    const dir = join(root, [mode, spreadHz, driftHzPerMinute, snrDb.toFixed(2), group].join('_'));
    return cached(join(dir, 'files.json'), () => {
      const files = (isQ65(mode) ? q65sim : jt65sim)(dir, {
        mode,
        message: MESSAGE,
        snrDb,
        spreadHz,
        count: skip + size,
        driftHzPerMinute: (group + Math.round(snrDb)) % 2 ? -driftHzPerMinute : driftHzPerMinute,
        frequencyHz: 1430 + 140 * Math.random(),
        dtSeconds: 2.3 + 0.4 * Math.random(),
      });
      for (const file of files.splice(0, skip)) rmSync(file);
      return files;
    });
  })
    .flat()
    .slice(0, count);
}

/** In JT65 a file counts if jt9 copies it with its VHF features or without. */
export function jt9Copies(file, mode, message, options = {}) {
  const copies = (decodes) => decodes.some((decode) => decode.message === message);
  return cached(`${file}.${options.stations ? 'known' : 'unaided'}.json`, () =>
    isQ65(mode)
      ? copies(jt9q65(dirname(file), file, mode, options))
      : copies(jt9(dirname(file), file, mode, { ...options, vhf: true })) ||
        copies(jt9(dirname(file), file, mode, { ...options, stations: undefined })),
  );
}

/** Steps from a guess until two neighbouring levels lie either side of one half, and interpolates between them. */
export function findThreshold(guessDb, shareAt, stepDb = 1) {
  const points = [[guessDb - stepDb / 2, shareAt(guessDb - stepDb / 2)]];
  const direction = points[0][1] < 0.5 ? 1 : -1;
  while (points.length <= MAX_STEPS) {
    const [lastDb, last] = points.at(-1);
    const levelDb = lastDb + direction * stepDb;
    const share = shareAt(levelDb);
    points.push([levelDb, share]);
    if (share < 0.5 !== last < 0.5)
      return { thresholdDb: lastDb + ((levelDb - lastDb) * (0.5 - last)) / (share - last), points };
  }
  return { thresholdDb: NaN, points };
}
