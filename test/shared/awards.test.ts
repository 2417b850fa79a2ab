import { readFileSync } from 'node:fs';
import { BIGCTY } from '@ham2k/lib-country-files';
import { expect, test } from 'vitest';
import { readAdif } from '../../src/shared/log/adif-reader.ts';
import { Awards } from '../../src/shared/log/awards.ts';
import { entityOf, readCtyDat, tableOfPackage } from '../../src/shared/log/countries.ts';
import { needFile, needShared } from '../support/counterparts.ts';

const TABLE = tableOfPackage(BIGCTY);
const PLACES = [
  ['K1ABC', '291', 'NA'],
  ['KH6ABC', '110', 'OC'],
  ['PJ4/K1ABC', '520', 'SA'],
  ['K1ABC/KL7', '6', 'NA'],
  ['K1ABC/P', '291', 'NA'],
  ['M/DL1ABC/P', '223', 'EU'],
  ['DL1ABC/M', '230', 'EU'],
  ['UA3ABC/9', '15', 'AS'],
  ['IT9ABC', '248', 'EU'],
  ['TA1ABC', '390', 'EU'],
  ['TA2ABC', '390', 'AS'],
  ['KG4XY', '105', 'NA'],
  ['KG4XYZ', '291', 'NA'],
  ['4U1ITU', '117', 'EU'],
  ['K1ABC/MM', undefined, undefined],
  ['Q1ABC', undefined, undefined],
];
const placesBy = (table) =>
  PLACES.map(([call]) => [call, entityOf(table, call)?.key, entityOf(table, call)?.continent]);

test("a call is placed alike by the built-in file and by AD1C's cty.dat", (context) => {
  expect(placesBy(TABLE)).toEqual(PLACES);
  const file = readFileSync(needFile(context, '/usr/share/hamradio-files/cty.dat'));
  const table = readCtyDat(file, BIGCTY);
  expect([table.entities.length, placesBy(table)]).toEqual([340, PLACES]);
  expect(() => readCtyDat(file.subarray(0, 5000), BIGCTY)).toThrow('cut short');
  expect(() => readCtyDat(Buffer.from('<html>Not found; sorry</html>'), BIGCTY)).toThrow('not in the format');
});

test("entities agree with another logger's, but for a few stations away from home", (context) => {
  const { records } = readAdif(readFileSync(needShared(context, 'adif/n3fjp.adi')));
  const given = records.map(({ fields }) => fields).filter(({ DXCC }) => DXCC);
  const differing = given.filter(({ CALL, DXCC }) => entityOf(TABLE, CALL)?.key !== String(Number(DXCC)));
  expect(given.length).toBeGreaterThan(400);
  expect(differing.length, JSON.stringify(differing.map(({ CALL, DXCC }) => [CALL, DXCC]))).toBeLessThan(5);
});

test('awards count each thing once a band, and a station heard is judged by them', () => {
  const awards = new Awards(
    TABLE,
    [
      ['W6XYZ', null, {}],
      ['W6XYZ', 'CM87ab', { STATE: 'ca', LOTW_QSL_RCVD: 'Y' }],
      ['W6XYZ/P', 'CM87', {}],
      ['W6XYZ', 'DM04', { QSL_RCVD: 'Y', QSL_RCVD_VIA: 'E' }],
      ['W6XYZ', 'DM04', { FORCE_INIT: 'Y', EQSL_QSL_RCVD: 'Y' }],
      ['KL7ABC', null, { VUCC_GRIDS: 'BP40,BP41', QSL_RCVD: 'Y' }],
      ['KH6ABC', 'FM18', { DXCC: '291', STATE: 'DC' }],
      ['DL1ABC', 'JO62', { QSO_COMPLETE: 'NIL' }],
      ['VK7XYZ', 'QE37', { STATE: 'WA' }, '23cm'],
    ].map(([call, grid, fields, band = '2m'], startUtcMs) => ({ call, grid, fields, band, startUtcMs })),
  );
  const rows = awards.totals.map(({ band, totals }) => [
    band,
    ...Object.values(totals).map(({ worked, confirmed }) => `${worked}/${confirmed}`),
  ]);
  expect(rows).toEqual([
    ['2m', '5/2', '5/3', '2/2', '3/2', '1/1'],
    ['23cm', '1/0', '1/0', '1/0', '0/0', '1/0'],
  ]);
  expect(awards.credits('2m', 'states').map(({ key }) => key)).toEqual(['CA', 'AK', 'MD']);
  const novelty = (...station) =>
    Object.values(awards.noveltyOf(...station))
      .slice(1)
      .map(Number)
      .join('');
  expect([
    novelty('2m', 'W6XYZ', ''),
    novelty('2m', 'W6XYZ', 'CM87'),
    novelty('2m', 'W6ABC', 'CM87'),
    novelty('2m', 'W6XYZ', 'CM88'),
    novelty('2m', 'DL1ABC', 'JO62'),
    novelty('70cm', 'W6XYZ', ''),
  ]).toEqual(['000', '000', '100', '110', '111', '101']);
});
