/** The logs as the running station has them. */
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { Logs } from '../../src/main/app/logs.ts';
import { SEARCHED_LISTED_STATIONS } from '../../src/main/log/station-log.ts';
import { Notices } from '../../src/main/station/common/notices.ts';
import { decodePeriod, MAX_KNOWN_STATIONS } from '../../src/shared/decoder/index.ts';
import { contactOf } from '../../src/shared/log/fields.ts';
import { bandAround } from '../../src/shared/modes/decode.ts';
import { needPrograms, scratchDir } from '../support/counterparts.ts';
import { decodeOf, simulatedEngine } from '../support/engine.ts';
import { adifOf, manyContacts, QSO, upload } from '../support/logs.ts';
import { until } from '../support/processes.ts';
import { connectTo } from '../support/serve.ts';
import { serving } from '../support/serving.ts';
import { addSignal, noise } from '../support/signals.ts';

function logsIn(dataDir, isOnAir = () => false, isTransmitting = () => false) {
  const notices = new Notices();
  const logs = new Logs({ dataDir, isOnAir, isTransmitting, onChange: () => undefined, notices: () => notices });
  onTestFinished(() => logs.close());
  return Object.assign(logs, { ask: (command) => logs.perform(command) });
}

test('a typed call is looked up among those heard, in the log and in CALL3.TXT, which deep search uses too', async (context) => {
  const logs = logsIn(scratchDir());
  await upload(
    logs,
    'adif',
    adifOf([{ GRIDSQUARE: 'CM87ab' }, { CALL: 'DL1ABC', GRIDSQUARE: 'JO62', BAND: '20m', PROP_MODE: null }]),
  );
  await upload(logs, 'call3', Buffer.from('W6XYZ,DM04aa,EME\nVK7XYZ,QE37,EME\n'));
  const engine = simulatedEngine(
    context,
    {},
    { gridsOf: (call) => logs.gridsOf(call), workedStations: () => logs.knownStations },
  );
  const grids = () =>
    Promise.all(['W6XYZ', 'DL1ABC', 'VK7XYZ', 'G4ABC'].map((call) => engine.do('lookUpGrid', { call })));
  expect(await grids()).toEqual(['CM87AB', 'JO62', 'QE37', '']);

  const samples = addSignal(noise(5), { message: 'CQ VK7XYZ QE37', frequencyHz: 1500, snrDb: -30 });
  const [{ stations }, band] = [engine.station, bandAround(1500, 50)];
  expect(stations.known.map(({ call }) => call)).not.toContain('DL1ABC');
  const options = { mode: 'JT65B', band, priority: band, assisted: true };
  expect(decodePeriod(samples, { ...options, stations: { ...stations, known: [] } })).toEqual([]);
  expect(decodePeriod(samples, { ...options, stations })).toMatchObject([
    { message: 'CQ VK7XYZ QE37', assist: 'deep search' },
  ]);

  engine.script.push([
    decodeOf('CQ W6XYZ CM87'),
    decodeOf('CQ DL1ABC JN58'),
    decodeOf('CQ G4ABC IO91', { doubtful: true }),
  ]);
  await engine.runTo(65);
  expect(await grids()).toEqual(['CM87AB', 'JN58', 'QE37', '']);
});

test('as many listed stations are read as deep search can use', () => {
  expect(SEARCHED_LISTED_STATIONS).toBeGreaterThanOrEqual(MAX_KNOWN_STATIONS);
});

const contactWith = (call) => ({ ...contactOf(call, { ...QSO, CALL: call }), frequencyHz: 144e6, adif: undefined });

test('a contact does not queue behind exports', async () => {
  const logs = logsIn(scratchDir());
  await upload(logs, 'adif', adifOf(manyContacts(5000, 1)));
  let exported = 0;
  const exports = Array.from({ length: 20 }, () =>
    logs.ask({ type: 'exportLog', practice: false, format: 'csv' }).then(() => exported++),
  );
  await logs.save('live', contactWith('G4ABC'));
  expect(exported).toBeLessThan(10);
  await Promise.all(exports);
});

test('a contact that finds the log locked, as by an import, is on disk meanwhile, and is logged once afterwards', async () => {
  const dir = scratchDir();
  const logs = logsIn(dir);
  await logs.open();
  const importer = new Database(join(dir, 'log.sqlite')).exec('BEGIN EXCLUSIVE');
  await expect(logs.save('live', contactWith('G4ABC'))).rejects.toThrow('it is locked');
  expect(readdirSync(join(dir, 'unsaved'))).toEqual(['G4ABC.adi']);
  importer.close();
  await logs.save('live', contactWith('G4ABC'));
  const { total } = await logs.ask({ type: 'listContacts', practice: false, page: 0 });
  expect([total, readdirSync(join(dir, 'unsaved')), logs.knownStations]).toMatchObject([1, [], [{ call: 'G4ABC' }]]);
});

test('nothing that locks the log is done while Tx is on', async () => {
  const logs = logsIn(scratchDir(), () => true);
  await expect(upload(logs, 'adif', adifOf([{}]))).rejects.toThrow('Tx is on');
  await expect(logs.ask({ type: 'restoreLog', name: '' })).rejects.toThrow('Tx is on');
});

test('a contact that a damaged log refused outlives the program, and is logged after a restore', async () => {
  const dir = scratchDir();
  const first = logsIn(dir);
  const typed = await first.ask({ type: 'editContact', practice: false, id: null, fields: QSO });
  await first.ask({ type: 'backUpLog' });
  await first.close();
  writeFileSync(join(dir, 'log.sqlite'), 'x'.repeat(5000));

  const second = logsIn(dir);
  expect(await second.open()).toMatch(/not a database.*A backup can be restored/);
  await expect(
    second.save('live', { ...typed, id: '1-K1ABC-PJ4/G4ABC', call: 'PJ4/G4ABC', frequencyHz: 144e6, adif: undefined }),
  ).rejects.toThrow();
  await second.close();

  const third = logsIn(dir);
  await third.ask({ type: 'restoreLog', name: (await third.ask({ type: 'listBackups' }))[0].name });
  third.tick();
  await until(() => readdirSync(join(dir, 'unsaved')).length === 0);
  const { contacts } = await third.ask({ type: 'listContacts', practice: false, page: 0 });
  expect(contacts.map(({ call }) => call)).toEqual(['PJ4/G4ABC', 'W6XYZ']);
});

test.runIf(process.platform === 'linux')(
  'with no room on the disk, a contact stays on screen until there is, and no import is half made',
  async (context) => {
    needPrograms(context, 'prlimit');
    const dir = scratchDir();
    const server = await serving({ settings: { myCall: 'K1ABC', myGrid: 'FN42' } }, dir);
    const allow = (bytes) => execFileSync('prlimit', [`--pid=${server.child.pid}`, `--fsize=${bytes}:`]);
    const client = await connectTo(server.url);
    const total = async (practice) => (await client.ask({ type: 'listContacts', practice })).total;

    allow(200_000);
    await expect(upload(client, 'adif', adifOf(manyContacts(2000, 1)))).rejects.toThrow('Cannot use the log');
    expect([await total(false), existsSync(join(dir, 'log.sqlite-journal'))]).toEqual([0, false]);

    await client.ask({ type: 'practise', snrDb: -10, speed: 60 });
    await client.ask({ type: 'choosePartner', call: 'G4ABC', grid: '' });
    await client.ask({ type: 'enableTx', enabled: true });
    await client.until(({ qso }) => qso.sent.calls, 60_000);
    allow(0);
    await client.ask({ type: 'logContact' });
    await client.until(({ notices }) => notices.some(({ text }) => text.includes('Not yet in the log')));
    expect(client.state).toMatchObject({
      qso: { logged: false },
      notices: expect.arrayContaining([
        expect.objectContaining({ text: expect.stringContaining('Not yet in the log: G4ABC') }),
      ]),
    });
    allow('unlimited');
    await client.until(({ qso }) => qso.logged);
    expect(await total(true)).toBe(1);
  },
);

test('a log too large for one message crosses the socket both ways', async () => {
  const dir = scratchDir();
  const client = await connectTo((await serving({}, dir)).url);
  const file = adifOf(manyContacts(2400, 1, { NOTES: 'é'.repeat(4500) }));
  let id = null;
  for (let at = 0; at < file.length; at += 1e6)
    id = await client.ask({ type: 'upload', id, base64: file.subarray(at, at + 1e6).toString('base64') });
  expect(await client.ask({ type: 'importFile', id, kind: 'adif' })).toMatchObject({ added: 2400 });
  const exported = await client.ask({ type: 'exportLog', practice: false, format: 'adif' });
  const parts = [];
  for (let part = 0; part < exported.parts; part++)
    parts.push(Buffer.from(await client.ask({ type: 'download', id: exported.id, part }), 'base64'));
  const whole = await client.ask({ type: 'exportAdif', practice: false });
  expect([whole.match(/<EOR>/g).length, Buffer.concat(parts).toString() === whole, file.length > 20e6]).toEqual([
    2400,
    true,
    true,
  ]);

  // So large a reply waits for a transmission to end.
  let isTransmitting = true;
  let checks = 0;
  const logs = logsIn(dir, undefined, () => (checks++, isTransmitting));
  const reply = logs.ask({ type: 'exportAdif', practice: false });
  await until(() => checks > 0);
  expect(await Promise.race([reply, delay(300, 'waiting')])).toBe('waiting');
  isTransmitting = false;
  expect(await reply).toHaveLength(whole.length);
});
