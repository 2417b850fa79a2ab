/** Lists of messages and their rivals: what assistance may assume, and what it must not show. */
import { describe, expect, test } from 'vitest';
import { placeOf } from '../../src/shared/amateur/locator.ts';
import { acceptCodeword, MARGIN_NATS } from '../../src/shared/decoder/accept/acceptance.ts';
import { scoreSymbols } from '../../src/shared/decoder/demodulate/scores.ts';
import { deepSearchList, delayCostOf } from '../../src/shared/decoder/prior/deep-search.ts';
import { priorKnowledgeOf } from '../../src/shared/decoder/prior/prior-knowledge.ts';
import { floats, withScratch } from '../../src/shared/dsp/kernels.ts';
import { isSentBy } from '../../src/shared/modes/decode.ts';
import { jt65Format } from '../../src/shared/modes/jt65/format.ts';
import { q65Format } from '../../src/shared/modes/q65/format.ts';
import { moonGeometryAt } from '../../src/shared/moon/geometry.ts';
import { lookAtMoon } from '../../src/shared/moon/position.ts';
import { stationList } from '../support/stations.ts';

const ALONE = { myCall: 'K1ABC', dxCall: '', dxGrid: '', heard: [] };
const IN_CONTACT = { ...ALONE, dxCall: 'W9XYZ', dxGrid: 'EN37' };
const messagesOf = (code, { codewords, costs }) =>
  costs.map((_, i) => {
    const codeword = [...codewords.subarray(64 * i, 64 * i + 63)];
    expect(code.encode(code.payloadOf(codeword))).toEqual(codeword);
    return code.unpack(code.payloadOf(codeword), false);
  });

test.for([
  ['K1ABC W9XYZ -15', 'W9XYZ', true],
  ['K1ABC <PJ4/W9XYZ> RRR', 'PJ4/W9XYZ', true],
  ['CQ W9XYZ/P EN37', 'W9XYZ', true],
  ['<K1ABC> <W9XYZ> 570007 JO22DB', 'W9XYZ', true],
  ['CQ K1ABC FN42', 'K1AB', false],
  ['W9XYZ G4ABC IO91', 'W9XYZ', false],
  ['CQ W9XYZ EN37', '', false],
])('"%s" is from "%s": %s', ([message, call, expected]) => expect(isSentBy(message, call)).toBe(expected));

test('deep search leaves out the stations whose Moon is down, and no other', () => {
  const { code } = q65Format('Q65-60A');
  const known = stationList(2, 150);
  for (const utcMs of [Date.UTC(2026, 9, 31, 1), Date.UTC(2027, 2, 14, 15)]) {
    const moon = moonGeometryAt(utcMs);
    const listed = messagesOf(code, deepSearchList(code, { ...ALONE, known }, moon));
    const looks = known.map(({ grid }) => lookAtMoon(placeOf(grid), utcMs));
    const isListed = known.map(({ call, grid }) => listed.includes(`CQ ${call} ${grid}`));
    expect(new Set(isListed.filter((_, i) => looks[i].elevationDeg > -2))).toEqual(new Set([true]));
    expect(new Set(isListed.filter((_, i) => looks[i].elevationDeg < -4))).toEqual(new Set([false]));
    const { rangeKm } = looks.find(({ elevationDeg }) => elevationDeg > 0);
    expect(moon.delaySeconds).toBeCloseTo((2 * rangeKm) / 299_792, 1);
  }
});

test("a DT near the Moon's delay costs nothing, and a bad clock only a little", () => {
  expect([2.5, 3.1, 1.5, 0, 5.4].map((dtSeconds) => delayCostOf(dtSeconds, { delaySeconds: 2.5 }))).toEqual([
    0, 0, 1, 5, 5,
  ]);
});

describe.for([
  { mode: 'JT65B', format: jt65Format('JT65B') },
  { mode: 'Q65-60A', format: q65Format('Q65-60A') },
])('$mode', ({ format }) => {
  const { code } = format;

  test('a list that is summed from parts holds what the encoder would give', () => {
    const odd = [
      { call: '3DA0XY', grid: 'KG53' },
      { call: 'S50A', grid: 'JN76AB' },
      { call: '9A1A', grid: 'AA00' },
      { call: 'JW1ABC', grid: 'RR49' },
      { call: 'JW2ABC', grid: 'JR05' },
      { call: 'G4ABC', grid: '' },
      { call: 'PJ4/W1XYZ', grid: '' },
    ];
    const known = [...stationList(3, 200), ...odd];
    const expected = known
      .flatMap(({ call, grid }) =>
        [`CQ ${call}`, `K1ABC ${code.callAsSent(call)}`].map((calls) => `${calls} ${grid.slice(0, 4)}`.trim()),
      )
      .flatMap((text) => code.pack(text) ?? [])
      .map((payload) => code.unpack(payload, false));
    expect(messagesOf(code, deepSearchList(code, { ...ALONE, known }))).toEqual(expected);
  });

  /** Offers the listed `message`, where the tones of each of `heard` have that many nats in every position. */
  function offer(message, heard, hypothesis = {}, stations = IN_CONTACT) {
    const knowledge = priorKnowledgeOf(code, stations);
    const [list] = knowledge.lists;
    const cost = list.costs[messagesOf(code, list).indexOf(message)];
    return withScratch(() => {
      const logLikelihoods = floats(64 * 64);
      for (const [text, nats] of Object.entries(heard))
        code.encode(code.pack(text)).forEach((symbol, position) => (logLikelihoods[64 * symbol + position] += nats));
      const accepted = acceptCodeword(
        { knowledge, layout: format.layouts[0], assistance: 'partner', searchedNats: 10 },
        scoreSymbols({ logLikelihoods, evidence: 40, dataEvidence: 0 }),
        code.encode(code.pack(message)),
        { ...list, cost, margin: MARGIN_NATS.assisted, anyMessageEvidence: 40, ...hypothesis },
      );
      return accepted && (accepted.doubtful ? 'doubtful' : 'sure');
    });
  }

  test('a strong report needs more evidence than a likely one', () => {
    expect(offer('K1ABC W9XYZ -24', { 'K1ABC W9XYZ -24': 0.38 })).toBe('sure');
    expect(offer('K1ABC W9XYZ -01', { 'K1ABC W9XYZ -01': 0.38 })).toBeNull();
  });

  test("an assumed message needs more evidence if it gives another locator than the partner's", () => {
    const assumed = { assist: 'both calls', cost: 11, fixedPositions: [], anyMessageEvidence: undefined };
    const message = 'K1ABC W9XYZ JO62';
    const neededNatsWith = (dxGrid) =>
      Array.from({ length: 30 }, (_, i) => 15 + i).find((nats) =>
        offer(message, { [message]: nats / 63 }, assumed, { ...IN_CONTACT, dxGrid }),
      );
    expect(neededNatsWith('EN37') - neededNatsWith('JO62')).toBeGreaterThan(2);
  });

  test('a listed message is refused if another, or a similar one that is on no list, fits as well', () => {
    const message = 'K1ABC W9XYZ -24';
    expect(offer(message, { [message]: 0.5 })).toBe('sure');
    expect(offer(message, { [message]: 0.5, 'K1ABC W9XYZ R-20': 0.5 })).toBeNull();
    expect(offer(message, { [message]: 0.5, 'K1ABC W9XYY -24': 0.6 })).toBeNull();
  });
});
