import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { libration } from '../support/command.ts';
import { scratchDir } from '../support/counterparts.ts';
import { adifOf, manyContacts } from '../support/logs.ts';
import { until } from '../support/processes.ts';
import { connectTo } from '../support/serve.ts';
import { serving } from '../support/serving.ts';

function folder() {
  const dir = scratchDir();
  const file = (name, bytes) => (writeFileSync(join(dir, name), bytes), join(dir, name));
  return { dir, file, log: (...args) => libration('log', ...args, '--data-dir', dir) };
}

test('imports, lists and exports, with results alone on stdout', async () => {
  const { dir, file, log } = folder();
  const path = file(
    'a.adi',
    adifOf([{ NAME: 'Åke' }, { CALL: 'G4ABC\x1b[2J', QSO_DATE: '20261101' }, { QSO_DATE: 'soon' }]),
  );
  expect(await log('import', path, '--json')).toMatchObject({
    code: 1,
    rows: [{ file: path, added: 2, skipped: 1 }],
    stderr: 'Line 5, W6XYZ: not imported, as "soon" is not a date such as 20261031\n',
  });
  const [all, first, adif, cabrillo, csv] = await Promise.all([
    log('list'),
    log('list', '--to', '2026-10-31', '--json'),
    log('export'),
    log('export', '--format', 'cabrillo', '--from', '2026-11-01'),
    log('export', '--format', 'csv', '--out', join(dir, 'a.csv')),
  ]);
  expect(all.stdout).toMatch(/^2026-10-31 01:00 W6XYZ +2m +JT65\n2026-11-01 01:00 G4ABC\?\[2J +2m +JT65\n$/);
  expect(first.rows).toMatchObject([{ call: 'W6XYZ', band: '2m', confirmedBy: [], adif: { NAME: 'Åke' } }]);
  expect([adif.stdout.match(/<EOR>/g).length, adif.stderr]).toEqual([
    2,
    expect.stringContaining('without a valid CALL'),
  ]);
  expect([cabrillo.stdout.match(/^QSO:/gm).length, csv.code, readFileSync(join(dir, 'a.csv'), 'utf8')]).toEqual([
    1,
    0,
    expect.stringContaining('Åke'),
  ]);
});

test('a file that is missing, empty or too large fails, and says why', async () => {
  const { dir, file, log } = folder();
  truncateSync(file('huge.adi', ''), 129e6);
  const { code, stdout, stderr } = await log(
    'import',
    join(dir, 'none.adi'),
    file('empty.adi', '<eoh>'),
    join(dir, 'huge.adi'),
    dir,
  );
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/no such file.*\n.*holds no contact.*\n.*larger than 128 MB\n.*is a folder/);
});

test('a running console sees what the command imports, and no backup is restored under it', async () => {
  const { dir, file, log } = folder();
  const server = await serving({ settings: { myCall: 'K1ABC', myGrid: 'FN42' } }, dir);
  const client = await connectTo(server.url);
  const events = [];
  client.onEvent = ({ type }) => events.push(type);
  await log(
    'import',
    file('a.adi', adifOf([{ GRIDSQUARE: 'CM87' }])),
    file('CALL3.TXT', 'W6XYZ,CM87ab\nG4ABC,IO91,EME\n'),
  );
  await until(() => events.includes('logChanged'));
  for (const [call, dxGrid] of [
    ['W6XYZ', 'CM87AB'],
    ['G4ABC', 'IO91'],
    ['PJ4/W6XYZ', ''],
  ]) {
    await client.ask({ type: 'choosePartner', call, grid: '' });
    expect(client.state.qso).toMatchObject({ dxCall: call, dxGrid });
  }

  const [{ file: backup }] = (await log('backup', '--json')).rows;
  await log('import', file('b.adi', adifOf(manyContacts(9, 1))));
  expect((await log('restore', backup)).stderr).toContain('Another Libration');
  await server.stop('SIGTERM');
  expect([
    (await log('restore', backup, '--json')).rows,
    (await log('restore', '--json')).rows[0],
    existsSync(backup),
  ]).toMatchObject([[{ contacts: 1 }], { reason: 'replaced', contacts: 10 }, true]);
});
