import type { ReactNode } from 'react';
import { isSameStation } from '../../shared/amateur/callsign.ts';
import { txAdvice } from '../../shared/amateur/polarisation.ts';
import { parseMessage } from '../../shared/contact/parse-message.ts';
import { signed } from '../../shared/dsp/numbers.ts';
import { useEngine, useSettings, useStation } from '../engine.ts';

const ANTENNA_NAMES: Partial<Record<number, string>> = { 0: 'horizontal', 90: 'vertical' };
/** Faraday rotation can change much in this time. */
const GOOD_FOR_MS = 600_000;
/** Nearer than this to one antenna, the other has too little of the signal to show a phase. */
const PHASE_SHOWS_BEYOND_DEG = 20;

/** Which polarisation to transmit, from how the partner last arrived. */
export function PolarisationBar(): ReactNode {
  const [lines, { audio }, { qso, moon, utcMs }] = [useEngine('lines'), useSettings(), useStation()];
  const line = lines.findLast((each) => {
    const from =
      each.kind === 'heard' &&
      !each.doubtful &&
      utcMs - each.periodUtcMs < GOOD_FOR_MS &&
      parseMessage(each.message)?.from;
    return from && isSameStation(from, qso.dxCall);
  });
  const offsetDeg = moon?.polarisationOffsetDeg ?? null;
  if (line?.kind !== 'heard' || line.polarisationDeg === undefined || offsetDeg === null)
    return <small>Polarisation advice needs the DX grid and a decode of the partner.</small>;
  const { idealDeg, antennaDeg } = txAdvice(line.polarisationDeg, offsetDeg, audio.layout);
  const showsPhase = Math.abs(((line.polarisationDeg + 180 - antennaDeg) % 90) - 45) < 45 - PHASE_SHOWS_BEYOND_DEG;
  return (
    <output aria-label="Polarisation advice">
      Arrives at {line.polarisationDeg}°. <strong>Transmit {ANTENNA_NAMES[antennaDeg] ?? `at ${antennaDeg}°`}</strong>{' '}
      <small>
        (ideal {idealDeg.toFixed(0)}°{showsPhase && `, channel phase ${signed(line.channelPhaseDeg ?? 0)}°`})
      </small>
    </output>
  );
}
