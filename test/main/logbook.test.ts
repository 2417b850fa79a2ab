import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { LogService } from '../../src/main/log/log-service.ts';
import { Logbook } from '../../src/main/log/logbook.ts';
import { readAdif } from '../../src/shared/log/adif-reader.ts';
import { confirmationsOf } from '../../src/shared/log/fields.ts';
import { MODES } from '../../src/shared/modes/modes.ts';
import { needFile, needShared, scratchDir } from '../support/counterparts.ts';
import { adifOf, manyContacts, QSO } from '../support/logs.ts';

const RELEASED = join(import.meta.dirname, '../released');
const LIVE = { practice: false };
const LOTW = 'Report\n<PROGRAMID:4>LoTW\n<eoh>\n';
const START_UTC_MS = Date.UTC(2026, 9, 31, 1);
const WORKED = {
  ...{ id: 'a', call: 'W6XYZ', grid: 'CM87', myCall: 'K1ABC', myGrid: 'FN42HN', mode: 'Q65-60C', powerWatts: 500 },
  ...{
    startUtcMs: START_UTC_MS,
    endUtcMs: START_UTC_MS + 300_000,
    frequencyHz: 1_296_065_000,
    rxFrequencyHz: 1_296_065_000,
  },
  ...{ reportSent: '-17', reportReceived: '-20', complete: true },
  exchanges: [{ periodUtcMs: START_UTC_MS, direction: 'received', message: '<PJ4/K1ABC> W6XYZ CM87' }],
};

function libraryIn(dir = scratchDir()) {
  const library = new LogService(dir);
  onTestFinished(() => library.close());
  return Object.assign(library, {
    dir,
    take: (file, more = {}) => library.importFile({ kind: 'adif', file, ...more }),
    adif: () => Buffer.from(library.exportLog({ ...LIVE, format: 'adif' }).bytes),
    calls: (view = {}) => library.listContacts({ ...LIVE, page: 0, ...view }).contacts.map(({ call }) => call),
  });
}

/** By the letter of the specification, with none of our reader's code. */
function strictRecords(bytes) {
  const text = bytes.toString('latin1').replace(/^[^]*?<eoh>/i, '');
  const [records, tags] = [[{}], /<(\w+)(?::(\d+)(?::\w)?)?>/g];
  for (let tag; (tag = tags.exec(text));) {
    if (tag[2]) records.at(-1)[tag[1].toUpperCase()] = text.slice(tags.lastIndex, (tags.lastIndex += Number(tag[2])));
    else if (/^eor$/i.test(tag[1])) records.push({});
  }
  return records.slice(0, -1);
}

describe('importing', () => {
  const COUNTS = {
    'spec-sample': 2,
    'wsjtx-2015': 74,
    'lotw-2021': 4,
    xlog: 425,
    'wsjtx-2018': 43,
    n3fjp: 438,
    'csn-sat': 24,
    'qrz-utf8-excerpt': 5,
  };
  test.for(Object.entries(COUNTS))(
    '%s.adi is whole, keeps every field, and adds nothing again',
    ([name, count], context) => {
      const [file, library] = [readFileSync(needShared(context, `adif/${name}.adi`)), libraryIn()];
      expect(library.take(file)).toMatchObject({ added: count, skipped: 0, problems: [] });
      const exported = strictRecords(library.adif());
      const when = ({ QSO_DATE, TIME_ON }) => QSO_DATE + TIME_ON.padEnd(6, '0');
      const given = strictRecords(file).sort((a, b) => when(a).localeCompare(when(b)));
      expect(exported)[name.startsWith('lotw') ? 'toMatchObject' : 'toEqual'](given);
      for (const again of [file, library.adif()])
        expect(library.take(again)).toMatchObject({ added: 0, merged: 0, unchanged: count });
    },
  );

  test("keeps a header's own fields, and the types of applications'", () => {
    const library = libraryIn();
    library.take(
      Buffer.from(
        adifOf([{ SIZE: 'M', APP_X_N: '7' }], 'x<USERDEF1:10:E>Size,{S,M}<EOH>')
          .toString()
          .replace('N:1>', 'N:1:N>'),
      ),
    );
    expect(library.adif().toString()).toMatch(/<USERDEF1:10:E>Size,\{S,M\} <EOH>[^]*<SIZE:1>M <APP_X_N:1:N>7/);
  });

  test('our own export gives back the same contact, messages and all', () => {
    const [first, second] = [libraryIn(), libraryIn()];
    first.live.save(WORKED);
    second.take(first.adif());
    expect(second.live.list()).toMatchObject([{ ...WORKED, id: expect.any(String) }]);
    expect([second.adif(), first.take(second.adif()).unchanged]).toEqual([first.adif(), 1]);
  });

  test('names each record that it cannot read, and takes the rest', () => {
    const report = libraryIn().take(adifOf([{}, { CALL: null }, { CALL: 'G4ABC', QSO_DATE: '31.10.26' }]));
    expect(report).toMatchObject({ added: 1, skipped: 2, summary: 'Added 1 contact. Could not read 2.' });
    expect(report.problems).toMatchObject([
      { line: 4, text: 'it has no CALL' },
      { line: 5, call: 'G4ABC', text: expect.stringContaining('"31.10.26" is not a date') },
    ]);
  });

  test.for([
    '',
    'Log<EOH>',
    'call,date\nK1ABC,2026',
    '<ADX><RECORD><CALL>K1ABC</CALL></RECORD></ADX>',
    '<NAME:1>x<EOR>',
  ])('nothing is no success: %j', (text) =>
    expect(() => libraryIn().take(Buffer.from(text))).toThrow('holds no contact'),
  );

  test('merges what another program says of the same contact, and the log wins where they differ', () => {
    const library = libraryIn();
    library.live.save(WORKED);
    const theirs = {
      BAND: '23CM',
      MODE: 'MFSK',
      SUBMODE: 'Q65',
      TIME_ON: '0101',
      FREQ: '1296.0665',
      NAME: 'Al',
      RST_RCVD: '-21',
    };
    expect(library.take(adifOf([theirs]))).toMatchObject({
      added: 0,
      merged: 1,
      problems: [{ text: 'the log keeps its own RST_RCVD' }],
    });
    expect(library.live.list()).toMatchObject([{ ...WORKED, adif: { NAME: 'Al' } }]);
    const others = [
      { BAND: '2m' },
      { MODE: 'JT65', SUBMODE: null },
      { TIME_ON: '0110' },
      { STATION_CALLSIGN: 'K1XYZ' },
      { GRIDSQUARE: 'CM88' },
    ];
    expect(library.take(adifOf(others.map((other) => ({ ...theirs, ...other }))))).toMatchObject({
      added: 5,
      merged: 0,
    });
  });

  test('a log that has grown adds just what is new, in any order', async () => {
    const library = libraryIn();
    let day = 0;
    const record = fc.record({
      CALL: fc.constantFrom('W6XYZ', 'G4ABC'),
      TIME_ON: fc.constantFrom('0100', '0101', '010130', '0103'),
    });
    await fc.assert(
      fc.property(fc.uniqueArray(record, { minLength: 2, selector: JSON.stringify }), fc.nat(), (given, cut) => {
        const all = given.map((fields, index) => ({
          ...fields,
          QSO_DATE: `${1950 + day}0101`,
          NOTES: `y${day}y ${index}`,
        }));
        library.take(adifOf(all.slice(1 + (cut % (all.length - 1)))));
        library.take(adifOf(all));
        const stored = library.live.list(-1, 0, { search: `y${day++}y` }).map(({ adif }) => adif);
        expect(stored.sort((a, b) => a.NOTES.localeCompare(b.NOTES))).toMatchObject(all);
      }),
      { numRuns: 30 },
    );
  });

  test('a LoTW report confirms the nearest contact, and is not taken for a card', () => {
    const library = libraryIn();
    for (const contact of [WORKED, { ...WORKED, id: 'b', startUtcMs: START_UTC_MS + 1_500_000 }])
      library.live.save(contact);
    const report = adifOf(
      [{ BAND: '23CM', MODE: 'DATA', TIME_ON: '0109', QSL_RCVD: 'Y', QSLRDATE: '20261105', STATE: 'CA' }],
      LOTW,
    );
    expect(library.take(report)).toMatchObject({ added: 0, merged: 1, confirmed: 1 });
    expect(library.live.list().map(({ adif }) => confirmationsOf(adif))).toEqual([[], ['LoTW']]);
    expect(library.live.get('a')).toMatchObject({ ...WORKED, adif: { LOTW_QSLRDATE: '20261105', STATE: 'CA' } });
    expect(library.take(report)).toMatchObject({ merged: 0, unchanged: 1 });
    expect(library.readAwards({ ...LIVE, emeOnly: true })).toMatchObject([
      { band: '23cm', totals: { states: { confirmed: 1 } } },
    ]);
  });

  test('calls a contact EME only if the file or the operator does', () => {
    const file = adifOf([{ PROP_MODE: null }, { PROP_MODE: 'MS', CALL: 'G4ABC' }, { PROP_MODE: null, BAND: '20m' }]);
    const paths = [false, true].map((markEme) => {
      const library = libraryIn();
      library.take(file, { markEme });
      return strictRecords(library.adif()).map(({ PROP_MODE }) => PROP_MODE);
    });
    expect(paths).toEqual([
      [undefined, 'MS', undefined],
      ['EME', 'MS', undefined],
    ]);
  });
});

test("every mode and band that we log is in TQSL's own tables", (context) => {
  const tables = readFileSync(needFile(context, '/usr/share/TrustedQSL/config.xml'), 'utf8');
  const library = libraryIn();
  const bandsMhz = [50.2, 144.1, 222.1, 432.1, 902.1, 1296.1, 2304.1, 3400.1, 5760.1, 10368.1, 24048.1, 47088.1];
  for (const [index, mode] of [...MODES, 'CW'].entries())
    library.live.save({ ...WORKED, id: mode, mode, frequencyHz: Math.round(1e6 * bandsMhz[index % 12]) });
  for (const { MODE, SUBMODE, BAND, PROP_MODE, CALL, QSO_DATE, TIME_ON } of strictRecords(library.adif())) {
    expect(tables.match(/<adifmode.*/g).join()).toContain(
      `adif-mode="${MODE}" ${SUBMODE ? `adif-submode="${SUBMODE}" ` : ''}mode=`,
    );
    expect(tables).toContain(`>${BAND.toUpperCase()}</band>`);
    expect([PROP_MODE, CALL, QSO_DATE, TIME_ON]).toEqual(['EME', 'W6XYZ', '20261031', '010000']);
  }
  library.take(adifOf([{ MODE: null, CALL: 'G4ABC' }]));
  expect(library.exportLog({ ...LIVE, format: 'adif' }).warnings).toEqual([
    'TQSL will pass over 1 contact without a MODE.',
  ]);
});

describe('the logbook', () => {
  test('is searched and sorted, and what is typed stays text', () => {
    const library = libraryIn();
    library.take(
      adifOf([
        { CALL: 'SM2ABC', BAND: '3cm', NAME: 'Åke', TIME_ON: '0300' },
        { CALL: 'G4ABC', BAND: '23cm', NOTES: "100% it's", TIME_ON: '0200' },
        { CALL: 'W6XYZ', BAND: '20m', PROP_MODE: null, QSL_RCVD: 'Y' },
      ]),
    );
    const found = ['abc', 'åKE', '3cm', '%', "'", '2026-10 g4', '"; DROP TABLE contacts'].map((search) =>
      library.calls({ search }).join(),
    );
    expect(found).toEqual(['SM2ABC,G4ABC', 'SM2ABC', 'SM2ABC', 'G4ABC', 'G4ABC', 'G4ABC', '']);
    const views = [
      { sort: 'call', ascending: true },
      { sort: 'band', ascending: true },
      { sort: 'qsl' },
      { emeOnly: true },
      { beforeUtcMs: START_UTC_MS + 1 },
    ];
    expect(
      views.map((view) =>
        library
          .calls(view)
          .map((call) => call[0])
          .join(''),
      ),
    ).toEqual(['GSW', 'WGS', 'WSG', 'SG', 'W']);
  });

  test('brings deleted contacts back in turn, even after a restart', () => {
    const first = libraryIn();
    first.live.save(WORKED);
    const typed = first.editContact({ ...LIVE, id: null, fields: { ...QSO, CALL: 'G4ABC', MODE: 'CW' } });
    const before = first.live.list();
    for (const id of ['a', typed.id]) first.deleteContact({ ...LIVE, id });
    const second = libraryIn(first.dir);
    expect(second.listContacts({ ...LIVE, page: 0 })).toEqual({ contacts: [], total: 0, undoable: 'G4ABC' });
    expect([second.undoDelete(LIVE), second.undoDelete(LIVE)]).toEqual(before);
    expect(second.live.count()).toBe(2);
    expect(() => second.undoDelete(LIVE)).toThrow('no deleted contact');
  });

  test("keeps the operator's edits when the 73 comes, and when the file is imported again", () => {
    const [library, file] = [libraryIn(), adifOf([{ CALL: 'G4ABD' }])];
    library.live.save({ ...WORKED, complete: false, exchanges: [] });
    library.editContact({ ...LIVE, id: 'a', fields: { NOTES: 'Loud', COMMENT: '' } });
    library.live.save(WORKED);
    expect(library.live.list()).toMatchObject([{ ...WORKED, adif: { NOTES: 'Loud' } }]);
    library.take(file);
    library.editContact({ ...LIVE, id: library.live.list(1, 0, { search: 'g4' })[0].id, fields: { CALL: 'G4ABC' } });
    library.take(file);
    expect(library.calls().sort()).toEqual(['G4ABC', 'W6XYZ']);
  });
});

describe('backups', () => {
  function released(name, file = 'log.sqlite') {
    const dir = scratchDir();
    new Database(join(dir, file)).exec(readFileSync(join(RELEASED, name), 'utf8')).close();
    return libraryIn(dir);
  }

  test('one is made before a migration, which leaves a log like a new one', () => {
    const [library, fresh] = [released('log-1.sql'), libraryIn()];
    fresh.live.save(library.live.list()[0]);
    const rowsIn = (...path) => new Database(join(...path), { readonly: true }).prepare('SELECT * FROM contacts').all();
    expect(rowsIn(library.live.path)).toEqual(rowsIn(fresh.live.path));
    const [backup] = library.listBackups();
    expect(library.listBackups()).toMatchObject([{ reason: 'upgrade', contacts: 1 }]);
    expect(rowsIn(library.dir, 'backups', backup.name)).toEqual(rowsIn(released('log-1.sql').live.path));
  });

  test('a log of format 2 and a list of stations of format 1 open whole', () => {
    const library = released('log-2.sql');
    expect(library.live.list()).toMatchObject([{ call: 'SM2ABC', adif: { NAME: 'Åke', SIZE: 'M' } }, WORKED]);
    expect([library.undoDelete(LIVE).call, readAdif(library.adif()).fieldTypes]).toEqual([
      'G4ABC',
      [{ name: 'SIZE', type: 'E', definition: 'Size,{S,M}' }],
    ]);
    expect(released('stations-1.sql', 'stations.sqlite').describeLists().call3).toBe(
      '2 stations, 1 of them marked EME.',
    );
  });

  test('rotate by kind, and a day without change makes none', () => {
    vi.useFakeTimers({ toFake: ['Date'], now: START_UTC_MS });
    onTestFinished(() => void vi.useRealTimers());
    const library = libraryIn();
    for (let day = 0; day < 40; day++) {
      vi.setSystemTime(START_UTC_MS + day * 86_400_000);
      if (day < 20) library.take(adifOf([{ QSO_DATE: `${2000 + day}0101` }]));
      if (day < 20) utimesSync(library.live.path, new Date(), new Date());
      library.backUpIfDue();
      library.backUpIfDue();
    }
    const counts = (kind) =>
      library
        .listBackups()
        .filter(({ reason }) => reason === kind)
        .map(({ contacts }) => contacts);
    expect([counts('import'), counts('daily')]).toEqual([
      [19, 18, 17, 16, 15],
      Array.from({ length: 14 }, (_, index) => 20 - index),
    ]);
  });

  test.for([0, 0.5, 0.95])('a log damaged %d of the way in is never written to, and a restore keeps it', (fraction) => {
    const sound = libraryIn();
    sound.take(adifOf(manyContacts(500, 1)));
    sound.backUpLog();
    sound.close();
    const bytes = readFileSync(sound.live.path);
    const at = 4096 * Math.floor((fraction * bytes.length) / 4096);
    writeFileSync(sound.live.path, bytes.fill(0x55, at, at + 4096));

    const library = libraryIn(sound.dir);
    for (const change of [
      () => new Logbook(library.live.path).save(WORKED),
      () => library.take(adifOf([{}])),
      () => library.backUpLog(),
    ])
      expect(change).toThrow(/damaged|not a database/);
    expect(readFileSync(library.live.path).equals(bytes)).toBe(true);

    library.restoreLog(library.listBackups()[0]);
    const [kept] = library.listBackups();
    expect([
      library.live.count(),
      kept.reason,
      readFileSync(join(library.dir, 'backups', kept.name)).equals(bytes),
    ]).toEqual([500, 'replaced', true]);
    for (const name of [kept.name, '../log.sqlite'])
      expect(() => library.restoreLog({ name })).toThrow('Cannot restore');
    expect([library.live.count(), readdirSync(join(library.dir, 'backups')).length]).toEqual([500, 2]);
  });
});
