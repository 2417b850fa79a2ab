/** Runs WSJT-X's command-line programs, which write into their working directory. */
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parseWav } from '../../src/shared/dsp/wav.ts';

export function findProgram(name) {
  return process.env.PATH.split(delimiter)
    .map((dir) => join(dir, name))
    .find((path) => existsSync(path));
}

const run = (program, args, cwd) =>
  execFileSync(program, args.map(String), { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] });

export function jt65code(message) {
  const output = run('jt65code', [message]);
  const line = output.split('\n')[2];
  const symbols = /6-bit symbols(.*)/.exec(output)?.[1].trim().split(/\s+/).map(Number);
  return { decoded: line.slice(27, 49).trim().replace(/ +/g, ' '), symbols };
}

const wavsIn = (dir) =>
  readdirSync(dir)
    .filter((name) => name.endsWith('.wav'))
    .map((name) => join(dir, name));

export function samplesOf(file) {
  const wav = parseWav(readFileSync(file));
  return wav.read(0, 0, wav.frameCount);
}

/** Each simulator returns the files written. `dir` must hold no other WAV file. */
export function q65sim(dir, { mode, message, snrDb, frequencyHz = 1500, dtSeconds = 0.3, ...rest }) {
  const { spreadHz = 0, driftHzPerMinute = 0, count = 1 } = rest;
  run(
    'q65sim',
    [message, mode.at(-1), frequencyHz, spreadHz, dtSeconds, driftHzPerMinute, 0, mode.slice(4, -1), count, snrDb],
    dir,
  );
  return wavsIn(dir);
}

const bandOf = (hz, toleranceHz) => ['-f', hz, '-F', toleranceHz, '-L', hz - toleranceHz, '-H', hz + toleranceHz];
const callsOf = ({ myCall, dxCall, dxGrid }) => ['-c', myCall, '-x', dxCall, '-g', dxGrid, '-Q', 1];

/** With `stations`, jt9 uses what it knows of them. Without, it is given calls that are in no test's message. */
export function jt9q65(
  dir,
  file,
  mode,
  {
    frequencyHz = 1500,
    toleranceHz = 100,
    depth = 3,
    stations = { myCall: 'ZL9ZZZ', dxCall: 'ZS9YYY', dxGrid: 'AA00' },
  } = {},
) {
  const options = ['-d', depth, ...bandOf(frequencyHz, toleranceHz), ...callsOf(stations)];
  return run('jt9', ['-3', '-p', mode.slice(4, -1), '-b', mode.at(-1), ...options, file], dir)
    .split('\n')
    .flatMap((line) => /^\d+ +(\S+) +(\S+) +(\d+) : +(.*?) +(q\S+)/.exec(line)?.slice(4, 5) ?? [])
    .map((message) => ({ message }));
}

export function jt65sim(dir, { mode, message, snrDb, frequencyHz = 1500, dtSeconds = 2.5, ...rest }) {
  const { spreadHz = 0, driftHzPerMinute = 0, count = 1 } = rest;
  const signed = (value) => (value < 0 ? `\\${value}` : value);
  const channel = ['-d', spreadHz, '-D', driftHzPerMinute, '-t', signed(dtSeconds), '-s', signed(snrDb)];
  run('jt65sim', ['-m', mode.at(-1), '-n', 1, '-F', frequencyHz, ...channel, '-f', count, '-M', message], dir);
  return wavsIn(dir);
}

/** `vhf` turns on the features that OOO and the shorthands need, and `stations` its prior knowledge too. */
export function jt9(
  dir,
  file,
  mode,
  {
    frequencyHz = 1500,
    toleranceHz = 100,
    stations,
    vhf = !!stations,
    depth = stations ? 35 : 3,
    flags = vhf ? 96 : 0,
  } = {},
) {
  const options = [
    '-d',
    depth,
    '-X',
    flags,
    ...bandOf(frequencyHz, toleranceHz),
    ...(stations ? callsOf(stations) : []),
  ];
  return run('jt9', ['-6', '-b', mode.at(-1), ...options, ...[file].flat()], dir)
    .split('\n')
    .filter((line) => line[19] === '#' && line.slice(22, 44).trim() !== '')
    .map((line) => ({
      snrDb: Number(line.slice(4, 8)),
      dtSeconds: Number(line.slice(8, 13)),
      frequencyHz: Number(line.slice(13, 18)),
      message: line.slice(22, 44).trim().replace(/ +/g, ' '),
    }));
}
