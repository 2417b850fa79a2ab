import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import ICAL from 'ical.js';
import { expect, test } from 'vitest';
import { formatCalendar } from '../../src/main/log/calendar.ts';
import { Notebook } from '../../src/main/log/notebook.ts';
import { skedSchema } from '../../src/shared/plan/sked.ts';
import { scratchDir } from '../support/counterparts.ts';
import { simulatedEngine } from '../support/engine.ts';

const SKED = {
  id: 'a1',
  call: 'PJ4/W6XYZ',
  grid: 'FK52',
  startUtcMs: Date.UTC(2026, 11, 31, 23, 50),
  minutes: 30,
  frequencyHz: 1_296_070_000,
  mode: 'CW-150',
  txFirst: false,
};

test('skeds are kept in order of time, replaced by id and removed', () => {
  const path = join(scratchDir(), 'notebook.sqlite');
  const notebook = new Notebook(path);
  for (const sked of [{ ...SKED, minutes: 5 }, SKED, { ...SKED, id: 'b', startUtcMs: 0 }, { ...SKED, id: 'c' }])
    notebook.save('skeds', sked, sked.startUtcMs);
  notebook.remove('skeds', 'c');
  notebook.close();
  expect(new Notebook(path).list('skeds')).toEqual([{ ...SKED, id: 'b', startUtcMs: 0 }, SKED]);
});

test('a notebook of format 1 opens whole', () => {
  const path = join(scratchDir(), 'notebook.sqlite');
  new Database(path).exec(readFileSync(join(import.meta.dirname, '../released/notebook-1.sql'), 'utf8')).close();
  expect(new Notebook(path).list('skeds')).toEqual([SKED]);
  expect(new Notebook(path).list('measurements')).toMatchObject([
    { kind: 'echo', echo: { snrDb: -24.5 } },
    { kind: 'sun', gOverTsDb: 11.2 },
  ]);
});

test('ical.js reads the export', () => {
  const [event] = new ICAL.Component(ICAL.parse(formatCalendar([SKED])))
    .getAllSubcomponents('vevent')
    .map((each) => new ICAL.Event(each));
  expect([event.uid, event.summary, event.startDate.toString(), event.endDate.toString()]).toEqual([
    ...['a1@libration', 'EME sked with PJ4/W6XYZ', '2026-12-31T23:50:00Z', '2027-01-01T00:20:00Z'],
  ]);
  expect(event.description).toBe('PJ4/W6XYZ FK52\n1296.070000 MHz, CW-150\n150 s periods, PJ4/W6XYZ sends first');
});

test.for([{ id: 'a\r\nBEGIN:VALARM' }, { call: '' }, { grid: 'ZZ99' }, { frequencyHz: 145_000 }, { minutes: 0 }])(
  '%j is refused',
  (mistake) => {
    expect([skedSchema.safeParse(SKED).success, skedSchema.safeParse({ ...SKED, ...mistake }).success]).toEqual([
      true,
      false,
    ]);
  },
);

test('loading a sked sets up the contact and never transmits, nor breaks into one', async (context) => {
  const engine = simulatedEngine(context);
  await engine.do('enableTx', { enabled: true });
  await expect(engine.do('loadSked', { sked: SKED })).rejects.toThrow('Halt Tx');
  await engine.do('halt');
  await engine.do('loadSked', { sked: SKED });
  await engine.runTo(600);
  const { tx, qso } = engine.station.state;
  expect(engine.station.settings).toMatchObject({
    band: '23cm',
    txFirst: false,
    profiles: { '23cm': { mode: 'CW-150', frequencyHz: 1_296_070_000 } },
  });
  expect([qso.dxCall, qso.dxGrid, tx.enabled, tx.hold, engine.sent()]).toEqual(['PJ4/W6XYZ', 'FK52', false, null, []]);
});
