import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { encode, toSymbols } from '../../src/shared/modes/q65/code.ts';
import { hashOf } from '../../src/shared/modes/q65/fields.ts';
import { packMessage, textAsSent, unpackMessage } from '../../src/shared/modes/q65/message.ts';
import { tonesOf } from '../../src/shared/modes/q65/modulation.ts';
import { needPrograms, needShared, scratchDir } from '../support/counterparts.ts';

const NOBODY = { addressees: [], senders: [] };

test('every reference vector holds', (context) => {
  const rows = readFileSync(needShared(context, 'protocols/q65-vectors.tsv'), 'utf8').trim().split('\n').slice(1);
  expect(rows.length).toBeGreaterThan(80);
  for (const row of rows) {
    const [message] = row.split('\t');
    const symbols = toSymbols(packMessage(message));
    expect([message, textAsSent(message), symbols.join(' '), tonesOf(encode(symbols)).join(' ')]).toEqual(
      row.split('\t'),
    );
  }
});

test('random messages of a contact pack as q65code packs them', async (context) => {
  needPrograms(context, 'q65code');
  const cwd = scratchDir();
  const call = fc
    .stringMatching(/^([A-PR-Z]|[A-PR-Z][A-Z]|[1-9][A-Z])[0-9][A-Z]{1,3}$/)
    .filter((text) => !/^3(X|DA0)/.test(text));
  const tail = fc.stringMatching(/^(|RRR|73|R?-[0-4][1-9]|R?\+[0-4][0-9]|(R )?[A-Q]{2}[0-9]{2})$/);
  const forms = [
    (a, b, end) => `${a} ${b} ${end}`,
    (a, b, end) => `<PJ4/${a}> ${b} ${end}`,
    (a, b) => `${a}/P ${b} -07`,
    (a, b) => `VP2E/${a} <${b}> RRR`,
    (a) => `CQ EME ${a} FN42`,
  ];
  const property = fc.property(fc.constantFrom(...forms), call, call, tail, (form, a, b, end) => {
    const message = form(a, b, end).trim();
    const theirs = /symbols\)?:?\s*((?:\d+\s+){13})/.exec(
      execFileSync('q65code', [message], { cwd, encoding: 'utf8' }),
    )[1];
    expect([textAsSent(message), toSymbols(packMessage(message))]).toEqual([
      message,
      theirs.trim().split(/\s+/).map(Number),
    ]);
  });
  await fc.assert(property, { numRuns: 200 });
});

test('any bits unpack to nothing or to plain text, and any text packs to what its preview says', async () => {
  await fc.assert(
    fc.property(
      fc.bigInt({ min: 0n, max: 2n ** 77n - 1n }),
      (payload) => void expect(unpackMessage(payload, NOBODY) ?? '').toMatch(/^[A-Z0-9 +./?<>;-]*$/),
    ),
    { numRuns: 3000 },
  );
  const word = fc.oneof(
    fc.string({ maxLength: 6 }),
    fc.constantFrom(
      'CQ',
      'K1ABC',
      'G4ABC/P',
      '<PJ4/K1ABC>',
      'PJ4/K1ABC',
      '<...>',
      'R',
      'RR73;',
      'RR73',
      '-05',
      'FN42',
      '579',
      'MA',
      '73',
    ),
  );
  const property = fc.property(fc.array(word, { maxLength: 5 }), (words) => {
    const payload = packMessage(words.join(' '));
    expect(payload >= 0n && payload < 2n ** 77n).toBe(true);
    expect(textAsSent(words.join(' ')) === '').toBe(unpackMessage(payload, NOBODY) === null);
  });
  await fc.assert(property, { numRuns: 3000 });
});

test('RR73 is read in both of its forms', () => {
  const asLocator = packMessage('K1ABC W9XYZ RR72') + 8n;
  expect([unpackMessage(asLocator, NOBODY), asLocator === packMessage('K1ABC W9XYZ RR73')]).toEqual([
    'K1ABC W9XYZ RR73',
    false,
  ]);
});

test('a hash is the first known call that fits it, or dots', () => {
  const payload = packMessage('PJ4/K1ABC <G4ABC/P> RRR');
  expect(hashOf('G4ABC/P', 12)).toBe(hashOf('PA3XYZ', 12));
  expect(unpackMessage(payload, NOBODY)).toBe('PJ4/K1ABC <...> RRR');
  expect(unpackMessage(payload, { addressees: ['PA3XYZ'], senders: ['G4ABC/P', 'PA3XYZ'] })).toBe(
    'PJ4/K1ABC <G4ABC/P> RRR',
  );
});
