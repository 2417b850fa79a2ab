import type { ReactNode } from 'react';
import { isSameStation } from '../../shared/amateur/callsign.ts';
import { txAdvice } from '../../shared/amateur/polarisation.ts';
import { parseMessage } from '../../shared/contact/parse-message.ts';
import { signed } from '../../shared/dsp/numbers.ts';
import { useEngine, useSettings, useStation } from '../engine.ts';

const ANTENNA_NAMES: Partial<Record<number, string>> = { 0: 'horizontal', 90: 'vertical' };
/** An older decode is no guide, because Faraday rotation can change a lot in ten minutes. */
const MAX_DECODE_AGE_MS = 600_000;
/**
 * If a signal is polarised closer than this to one antenna, the other gets too little of it to measure the channel
 * phase.
 */
const MIN_ANGLE_FOR_PHASE_DEG = 20;

/** Advises which polarisation to transmit, from the polarisation of the partner's latest decode. */
export function PolarisationBar(): ReactNode {
  const lines = useEngine('lines');
  const { audio } = useSettings();
  const { qso, moon, utcMs } = useStation();
  const line = lines.findLast((each) => {
    if (each.kind !== 'heard' || each.doubtful || utcMs - each.periodUtcMs >= MAX_DECODE_AGE_MS) return false;
    const from = parseMessage(each.message)?.from;
    return from && isSameStation(from, qso.dxCall);
  });
  const offsetDeg = moon?.polarisationOffsetDeg ?? null;
  if (line?.kind !== 'heard' || line.polarisationDeg === undefined || offsetDeg === null)
    return <small>Polarisation advice needs the DX grid and a decode of the partner.</small>;
  const { idealDeg, antennaDeg } = txAdvice(line.polarisationDeg, offsetDeg, audio.layout);
  const fromNearestAntennaDeg = 45 - Math.abs(((line.polarisationDeg + 180 - antennaDeg) % 90) - 45);
  const showsPhase = fromNearestAntennaDeg > MIN_ANGLE_FOR_PHASE_DEG;
  return (
    <output aria-label="Polarisation advice">
      Arrives at {line.polarisationDeg}°. <strong>Transmit {ANTENNA_NAMES[antennaDeg] ?? `at ${antennaDeg}°`}</strong>{' '}
      <small>
        (ideal {idealDeg.toFixed(0)}°{showsPhase && `, channel phase ${signed(line.channelPhaseDeg ?? 0)}°`})
      </small>
    </output>
  );
}
