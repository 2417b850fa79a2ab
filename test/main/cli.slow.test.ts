import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatWav, parseWav } from '../../src/shared/dsp/wav.ts';
import { JT65_MODES } from '../../src/shared/modes/modes.ts';
import { libration } from '../support/command.ts';
import { needPrograms, needShared, scratchDir } from '../support/counterparts.ts';
import { crossedPair } from '../support/echoes.ts';
import { jt9, jt9q65 } from '../support/programs.ts';
import { addSignal, noise } from '../support/signals.ts';

const RECORDING = 'recordings/DL7UAE_040308_002400.wav';
const DECODE = ['decode', '--mode', 'JT65B', '--json'];

describe('encode', () => {
  test.for(JT65_MODES)('writes %s that jt9 copies', async (mode, context) => {
    needPrograms(context, 'jt9');
    const dir = scratchDir();
    for (const message of ['K1ABC W9XYZ EN37', 'K1ABC W9XYZ EN37 OOO', 'RRR']) {
      const file = join(dir, '000000_0001.wav');
      expect(await libration('encode', '--mode', mode, '--freq', 1300, '--out', file, message)).toMatchObject({
        code: 0,
        stdout: `${message}\n`,
      });
      const wav = parseWav(readFileSync(file));
      expect(wav).toMatchObject({ sampleRateHz: 12_000, channelCount: 1, frameCount: 720_000 });
      const tones = wav.read(0, 0, wav.frameCount);
      expect(Math.abs(tones.findIndex(Boolean) - 12_000)).toBeLessThan(3);
      writeFileSync(
        file,
        formatWav(
          noise(2).map((sample, i) => sample + 0.003 * tones[i]),
          12_000,
        ),
      );
      const copies = jt9(dir, file, mode, { frequencyHz: 1300, vhf: !message.endsWith('EN37') });
      expect(copies.map((copy) => copy.message)).toContain(message);
    }
  });

  test.for(['Q65-15C', 'Q65-30D', 'Q65-60A', 'Q65-120E', 'Q65-300B'])(
    'writes %s that jt9 copies',
    async (mode, context) => {
      needPrograms(context, 'jt9');
      const [dir, seconds] = [scratchDir(), Number(mode.slice(4, -1))];
      const file = join(dir, '000000_0000.wav');
      await libration('encode', '--mode', mode, '--freq', 900, '--out', file, 'G4ABC VK7XYZ RR73');
      const wav = parseWav(readFileSync(file));
      const tones = wav.read(0, 0, wav.frameCount);
      expect([wav.frameCount / 12_000, tones.findIndex(Boolean) / 12_000]).toEqual([
        seconds,
        expect.closeTo(seconds < 60 ? 0.5 : 1, 3),
      ]);
      writeFileSync(
        file,
        formatWav(
          noise(2, seconds).map((sample, i) => sample + 0.005 * tones[i]),
          12_000,
        ),
      );
      expect(jt9q65(dir, file, mode, { frequencyHz: 900, toleranceHz: 10, depth: 1 })).toContainEqual({
        message: 'G4ABC VK7XYZ RR73',
      });
    },
  );

  test('says so when a message changes in packing', async () => {
    const result = await libration(
      'encode',
      '--mode',
      'jt65b',
      '--out',
      join(scratchDir(), 'a.wav'),
      'thanks for the contact',
    );
    expect(result).toMatchObject({
      code: 0,
      stdout: 'THANKS FOR TH\n',
      stderr: expect.stringContaining('is sent as "THANKS FOR TH"'),
    });
  });
});

describe('decode', () => {
  // The second lies 20 Hz above the first, and jt9 does not copy it.
  const CALLERS = ['K1JT DL7UAE JO62', 'K1JT SP6GWB JO80'];

  test('copies the real recording, searching the whole passband', async (context) => {
    const file = needShared(context, RECORDING);
    const { rows, code } = await libration(...DECODE, file);
    const figures = {
      snrDb: expect.closeTo(-23, -0.5),
      dtSeconds: expect.closeTo(3.3, 0.5),
      frequencyHz: expect.closeTo(1494, -0.3),
    };
    expect([code, rows]).toMatchObject([
      0,
      [
        { file, message: 'K1JT DL7UAE JO62', assist: null, ...figures },
        { message: CALLERS[1], assist: null },
      ],
    ]);
  });

  test('copies it in every ordinary form of WAV', async (context) => {
    needPrograms(context, 'sox');
    const [source, dir] = [needShared(context, RECORDING), scratchDir()];
    const FORMS = [
      ['-r 8000 -b 8', ''],
      ['-r 44100 -b 16 -c 2', ''],
      ['-r 48000 -b 24', 'remix 0 1'],
      ['-r 192000 -b 32', ''],
      ['-r 96000 -e float -b 32', 'gain -70'],
      ['-r 22050 -e float -b 64', ''],
      ['-r 8000 -e u-law', ''],
      ['-r 8000 -e a-law', ''],
      ['-r 12000 -b 16 -B', 'remix 1 1i'],
    ];
    const files = FORMS.map(([format, effects], i) => {
      const file = join(dir, `${i}.wav`);
      execFileSync('sox', ['-R', '-V1', source, ...format.split(' '), file, ...effects.split(' ').filter(Boolean)]);
      return file;
    });
    const bytes = readFileSync(files[1]);
    const chunk = Buffer.from('LIST\x05\0\0\0INFOx\0', 'latin1');
    const altered = {
      chunks: Buffer.concat([bytes.subarray(0, 12), chunk, bytes.subarray(12), chunk]),
      cut: bytes.subarray(0, Math.floor(0.96 * bytes.length) | 1),
    };
    for (const [name, content] of Object.entries(altered))
      writeFileSync(files[files.push(join(dir, `${name}.wav`)) - 1], content);
    const { rows } = await libration(...DECODE, '--freq', 1500, '--tolerance', 50, ...files);
    expect(rows.map(({ file, message }) => [file, message])).toEqual(
      files.flatMap((file) => CALLERS.map((message) => [file, message])),
    );
  });

  test('in Q65, resolves our own hash, and averages only when asked', async () => {
    const dir = scratchDir();
    const signal = {
      message: '<PJ4/K1ABC> G4ABC IO91',
      mode: 'Q65-30A',
      frequencyHz: 1500,
      snrDb: -29.5,
      dtSeconds: 0.2,
    };
    const files = [1, 2, 3, 4].map((seed) => join(dir, `${seed}.wav`));
    for (const [seed, file] of files.entries())
      writeFileSync(file, formatWav(addSignal(noise(seed, 30), signal), 12_000));
    const decode = (...more) =>
      libration('decode', '--mode', 'Q65-30A', '--freq', 1500, '--my-call', 'pj4/k1abc', '--json', ...more, ...files);
    expect((await decode('--average')).rows.at(-1)).toMatchObject({ message: signal.message, periods: 4 });
    const unaided = (await decode('--average', '--no-assist')).rows;
    expect(unaided.filter(({ periods, assist }) => periods > 1 || assist)).toEqual([]);
    expect(unaided.length).toBeLessThan(2);
  });

  test('takes a depth, and in JT65 the calls too', async () => {
    const file = join(scratchDir(), 'faint.wav');
    const signal = { message: 'K1ABC W9XYZ EN37', frequencyHz: 1500, snrDb: -29.5 };
    writeFileSync(file, formatWav(addSignal(noise(1), signal), 12_000));
    const decode = (...more) =>
      libration(
        ...DECODE,
        '--freq',
        1500,
        '--my-call',
        'K1ABC',
        '--dx-call',
        'W9XYZ',
        '--dx-grid',
        'EN37',
        ...more,
        file,
      );
    for (const depth of ['fast', 'deep'])
      expect((await decode('--depth', depth)).rows).toMatchObject([
        { message: signal.message, assist: expect.any(String), doubtful: false },
      ]);
    expect(await decode('--no-assist')).toMatchObject({ code: 0, rows: [] });
    expect(await decode('--depth', 'deeper')).toMatchObject({ code: 1, stderr: expect.stringContaining('fast, deep') });
  });

  test('names each file that it cannot read, and goes on to the rest', async () => {
    const dir = scratchDir();
    const [text, huge, good] = ['notes.wav', 'huge.wav', 'good.wav'].map((name) => join(dir, name));
    for (const file of [text, huge]) writeFileSync(file, 'Dear diary');
    truncateSync(huge, 600e6);
    await libration('encode', '--mode', 'JT65B', '--out', good, 'CQ K1ABC FN42');
    const { code, rows, stderr } = await libration(...DECODE, text, huge, join(dir, 'none.wav'), dir, good);
    expect([code, rows]).toMatchObject([1, [{ message: 'CQ K1ABC FN42' }]]);
    expect(stderr).toMatch(
      /notes.wav: it is not a WAV audio file\n.*larger than 500 MB\n.*no such file.*\n.*it is a folder\n$/,
    );
  });

  test('a damaged WAV header is read or explained, and never trips the reader', async () => {
    const damage = fc.array(fc.tuple(fc.nat(47), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(damage, fc.nat(244), (edits, length) => {
      const bytes = formatWav(new Float32Array(100), 12_000);
      for (const [at, value] of edits) bytes[at] = value;
      try {
        const wav = parseWav(bytes.slice(0, length));
        expect(wav.read(wav.channelCount - 1, 0, wav.frameCount).every(Number.isFinite)).toBe(true);
      } catch (error) {
        expect(error.message).toMatch(/^its? /);
      }
    });
    await fc.assert(property, { numRuns: 3000 });
  });
});

test('moon prints the panel, and takes a time with no zone as UTC', async (context) => {
  const [utc, grid, dxGrid, ...figures] = readFileSync(needShared(context, 'ephemeris/moon-de405.csv'), 'utf8')
    .split('\n')[1]
    .split(',');
  const { rows } = await libration(
    'moon',
    '--grid',
    grid,
    '--dx-grid',
    dxGrid,
    '--mhz',
    10_368,
    '--at',
    utc.replace('Z', ''),
    '--json',
  );
  const decimals = {
    azimuthDeg: 1,
    elevationDeg: 1,
    rangeKm: -2,
    echoDelaySeconds: 3,
    selfDopplerHz: -0.6,
    dxDopplerHz: -0.6,
  };
  expect(rows).toMatchObject([
    Object.fromEntries(
      Object.entries(decimals).map(([name, places], i) => [name, expect.closeTo(Number(figures[i]), places)]),
    ),
  ]);
});

test.for([
  ['JT65B', -20, 7],
  ['Q65-60A', -24, -123_456],
])('practice in %s at %i dB with seed %i logs one contact', async ([mode, snrDb, seed]) => {
  const { code, rows } = await libration('practice', '--mode', mode, '--snr', snrDb, '--seed', seed, '--json');
  const { logged } = rows.at(-1);
  expect([code, rows.filter((row) => row.logged).length, logged]).toMatchObject([
    0,
    1,
    { myCall: 'K1ABC', mode, complete: true },
  ]);
  const onAir = rows.slice(0, -1).flatMap(({ sent, decodes }) => [sent, ...decodes.map(({ message }) => message)]);
  expect(onAir).toEqual(expect.arrayContaining(logged.exchanges.map(({ message }) => message)));
});

test.for([
  ['decode --mode FT8 a.wav', 'The modes are'],
  ['decode a.wav', '--mode'],
  ['moon --grid ZZ99 --mhz 144', 'Give a locator'],
  ['moon --grid FN42 --mhz two', 'Give a number'],
  ['moon --grid FN42 --mhz 144 --at 2026-02-30', 'Give a time'],
  ['encode --mode JT65A --out /no/such/folder/a.wav TEST', 'Cannot write'],
  ['decod --help-me', 'unknown'],
  ['decod', 'unknown command'],
])('"%s" is refused with its cause', async ([line, reason]) => {
  expect(await libration(...line.split(' '))).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(reason),
  });
});

describe('budget and plan', () => {
  test('budget gives the path loss, and follows the station that it is told of', async () => {
    const [[typical], [larger]] = await Promise.all(
      [[], ['--dish', '6', '--dx-power', '16', '--range', '360000']].map(
        async (more) => (await libration('budget', '--mhz', 1296, '--json', ...more)).rows,
      ),
    );
    expect([typical.pathLossDb, larger.pathLossDb]).toEqual([expect.closeTo(271.2, 1), typical.pathLossDb]);
    expect(larger.ownEcho.receivedDbw - typical.ownEcho.receivedDbw).toBeCloseTo(12.1 + 1.1, 0);
    expect(larger.atDx.receivedDbw - larger.fromDx.receivedDbw).toBeCloseTo(10, 5);
    for (const [mistake, reason] of [
      [['--dish', '0'], 'from 0.1'],
      [['--yagis', '4'], 'needs --boom'],
      [['--dish', '0.1'], 'out of range'],
    ])
      expect(await libration('budget', '--mhz', 144, ...mistake)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(reason),
      });
  });

  test('plan gives windows, or days without a partner, and says when there is no window', async () => {
    const plan = (...more) =>
      libration('plan', '--grid', 'FN42', '--mhz', 144, '--from', '2027-01-01', '--days', 7, '--json', ...more);
    expect((await plan('--dx-grid', 'JO62')).rows).toHaveLength(7);
    expect((await plan()).rows.map(({ skyTemperatureK }) => skyTemperatureK > 2000).indexOf(true)).toBe(5);
    expect(await plan('--dx-grid', 'OE47')).toMatchObject({
      code: 0,
      rows: [],
      stderr: expect.stringContaining('no mutual window'),
    });
  });
});

test('decode --dual-pol gives the angle from a stereo file, and refuses a mono one', async () => {
  const [mono, stereo] = ['mono', 'stereo'].map((name) => join(scratchDir(), `${name}.wav`));
  const pair = crossedPair(
    addSignal(noise(1), { message: 'CQ K1ABC FN42', frequencyHz: 1500, snrDb: -20 }),
    noise(2),
    140,
  );
  writeFileSync(mono, formatWav(pair[0], 12_000));
  writeFileSync(
    stereo,
    formatWav(
      Float32Array.from({ length: 2 * pair[0].length }, (_, i) => pair[i % 2][i >> 1]),
      12_000,
      2,
    ),
  );
  expect(await libration(...DECODE, '--freq', 1500, '--dual-pol', mono, stereo)).toMatchObject({
    ...{ code: 1, stderr: expect.stringContaining('needs two channels') },
    rows: [{ message: 'CQ K1ABC FN42', polarisationDeg: expect.closeTo(140, -1) }],
  });
});

describe('decode with assistance', () => {
  const written = (name, contents) => {
    const file = join(scratchDir(), name);
    writeFileSync(file, contents);
    return file;
  };
  const recordingOf = (samples) => written('period.wav', formatWav(samples, 12_000));
  const faint = { message: 'CQ W9XYZ EN37', frequencyHz: 1505, snrDb: -30.5 };

  test('--call3 searches the stations whose Moon is up at --time, and names a list that it cannot use', async () => {
    const search = [...DECODE, '--freq', 1500, recordingOf(addSignal(noise(4), faint)), '--call3'];
    const list = written('CALL3.TXT', 'DL1ABC,JO62,EME\nW9XYZ,EN37ab,EME\n');
    const moonUp = await libration(...search, list, '--time', '2026-10-31T08:00:00Z');
    expect(JSON.parse(moonUp.stdout)).toMatchObject({ message: faint.message, assist: 'deep search' });
    expect(await libration(...search, list, '--time', '2026-10-31T22:00:00Z')).toMatchObject({ stdout: '' });
    expect(await libration(...search, written('CALL3.TXT', 'no stations'))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/CALL3.TXT: it has no line with a callsign/),
    });
  });
});
