import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { packMessage, textAsSent, unpackMessage } from '../../src/shared/modes/jt65/message.ts';
import { toneNumbers } from '../../src/shared/modes/jt65/modulation.ts';
import { encodeReedSolomon, toChannelSymbols } from '../../src/shared/modes/jt65/reed-solomon.ts';
import { needPrograms, needShared } from '../support/counterparts.ts';
import { jt65code } from '../support/programs.ts';

const like = (pattern) => fc.stringMatching(pattern);
const call = fc.oneof(
  { weight: 8, arbitrary: like(/^([A-PR-Z]|[A-DF-PR-Z2][A-Z]|[A-DF-PR-Z][1-9])[0-9][A-Z]{1,3}$/) },
  like(/^(3DA0[A-Z]{1,2}|3X[A-Z][0-9][A-Z]{1,2})$/),
);
const compound = fc.oneof(
  fc.tuple(fc.oneof(like(/^(KH6|F|DL|VP2E|E5|1A|3D2C)$/), like(/^[A-Z0-9]{1,4}$/)), call).map((p) => p.join('/')),
  fc.tuple(call, like(/^[A-Z0-9]{1,3}$/)).map((parts) => parts.join('/')),
);
const opener = like(/^(CQ|QRZ|DE|CQ [0-9]{3}|CQ [0-9]|CQ DX|CQ [A-Z]{2})$/);
const third = like(/^([A-R]{2}[0-9]{2}|R?[+-][0-4][0-9]|R?-[1-9]|RO|RRR|73|RR73|[A-R]{2}[0-9]{2}[A-X]{2}|)$/);
const structured = fc
  .tuple(
    fc.oneof(call, opener, opener, compound),
    fc.oneof(call, call, compound),
    third,
    fc.constantFrom('', '', 'OOO'),
  )
  .map((words) => words.filter(Boolean).join(' '));
const freeText = like(/^[A-Z0-9][A-Z0-9 +./?,!-]{3,18}$/);
const twelveSymbols = fc.array(fc.integer({ min: 0, max: 63 }), { minLength: 12, maxLength: 12 });

test('every published vector holds', (context) => {
  const rows = readFileSync(needShared(context, 'protocols/jt65-vectors.tsv'), 'utf8').trim().split('\n').slice(1);
  expect(rows.length).toBeGreaterThan(80);
  for (const [message, decoded, packed, channel] of rows.map((row) => row.split('\t'))) {
    const { symbols } = packMessage(message);
    expect(symbols.join(' '), message).toBe(packed);
    expect(toChannelSymbols(encodeReedSolomon(symbols)).join(' '), message).toBe(channel);
    expect(textAsSent(message)).toBe(decoded);
  }
});

test('random messages pack to the same bits as in jt65code', async (context) => {
  needPrograms(context, 'jt65code');
  await fc.assert(
    fc.property(fc.oneof({ weight: 4, arbitrary: structured }, freeText), (message) => {
      // At its 22-character limit jt65code drops different words than the specification says.
      fc.pre(message.replace(/^CQ \d /, 'CQ 000 ').replace(/ OOO$/, '').length < 22);
      expect(packMessage(message).symbols).toEqual(jt65code(message).symbols);
    }),
    { numRuns: 1000 },
  );
});

test('any text packs into twelve symbols, and what is shown is what those symbols say', async () => {
  await fc.assert(
    fc.property(fc.oneof(fc.string({ unit: 'binary' }), structured, freeText), (text) => {
      const packed = packMessage(text);
      fc.pre(packed.kind === 'coded');
      expect(packed.symbols).toHaveLength(12);
      expect(['', unpackMessage(packed.symbols, packed.ooo)]).toContain(textAsSent(text));
    }),
    { numRuns: 2000 },
  );
});

test('any bits unpack to plain text or to nothing', async () => {
  await fc.assert(
    fc.property(twelveSymbols, (symbols) => {
      expect(unpackMessage(symbols, false) ?? '').toMatch(/^[A-Z0-9 +./?-]*$/);
    }),
    { numRuns: 3000 },
  );
});

test('free text with OOO is shown as nothing, because receivers discard it', () => {
  expect(textAsSent('HELLO MOON OOO')).toBe('');
});

test('shorthands alternate every four slots, the lower tone first', () => {
  expect(toneNumbers(packMessage('ro')).slice(0, 9)).toEqual([0, 0, 0, 0, 20, 20, 20, 20, 0]);
  expect(toneNumbers(packMessage('RRR'))[125]).toBe(30);
  expect(toneNumbers(packMessage(' 73 '))[4]).toBe(40);
});
