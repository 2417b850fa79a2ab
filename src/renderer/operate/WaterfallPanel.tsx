import { memo, type MouseEvent, type ReactNode, useEffect, useMemo, useRef } from 'react';
import { profileOf, protocolOf } from '../../shared/contract/settings.ts';
import { clamp } from '../../shared/dsp/numbers.ts';
import { WATERFALL } from '../../shared/dsp/waterfall-scale.ts';
import { SHORTHANDS } from '../../shared/modes/jt65/message.ts';
import { SHORTHAND_TONE, toneSpacingHz } from '../../shared/modes/jt65/modulation.ts';
import { isCw, isQ65, type OperatingMode, periodStartOf } from '../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../shared/modes/protocol.ts';
import { SINGLE_TONES } from '../../shared/modes/q65/message.ts';
import { TX_AUDIO_HZ } from '../../shared/station/profile.ts';
import { periodLabel } from '../common/format.ts';
import { changeProfile, useEngine, useSettings } from '../engine.ts';
import { paintWaterfall } from './waterfall-image.ts';

const SHOWN_ROWS = 140;
const LABEL_ROOM_HZ = 50;
const TICKS_HZ = Array.from({ length: WATERFALL.topHz / 200 - 1 }, (_, i) => 200 * (i + 1));

const xOf = (hz: number): string => `${(100 * hz) / WATERFALL.topHz}%`;
const yOf = (row: number): string => `${(100 * row) / SHOWN_ROWS}%`;

function tuneTo(event: MouseEvent<HTMLElement>): void {
  const { left, width } = event.currentTarget.getBoundingClientRect();
  const hz = Math.round((WATERFALL.topHz * (event.clientX - left)) / width);
  const txAudioHz = clamp(hz, TX_AUDIO_HZ.min, TX_AUDIO_HZ.max);
  if (event.shiftKey) changeProfile({ txAudioHz });
  else if (event.ctrlKey || event.metaKey) changeProfile({ txAudioHz, rxAudioHz: hz });
  else changeProfile({ rxAudioHz: hz });
}

/**
 * Where to mark shorthand messages. Q65's single tones are at fixed frequencies, and JT65's are relative to the
 * sync tone.
 */
function shorthandMarks(mode: OperatingMode, rxAudioHz: number): [name: string, hz: number][] {
  if (isCw(mode)) return [];
  if (isQ65(mode)) return Object.entries(SINGLE_TONES).map(([text, name]) => [name, Number(text.slice(1))]);
  return SHORTHANDS.map((name) => [
    mode === 'JT65A' && name === 'RRR' ? 'R' : name,
    rxAudioHz + SHORTHAND_TONE[name] * toneSpacingHz(mode),
  ]);
}

function Scale(): ReactNode {
  const { mode, rxAudioHz, txAudioHz, toleranceHz } = profileOf(useSettings());
  const { bandwidthHz } = PROTOCOLS[mode];
  const marks = shorthandMarks(mode, rxAudioHz).filter(([, hz]) => Math.abs(hz - rxAudioHz) > LABEL_ROOM_HZ);
  return (
    <svg className="scale" aria-hidden>
      {TICKS_HZ.map((hz) => (
        <text key={hz} x={xOf(hz)} y={11}>
          {hz}
        </text>
      ))}
      <rect className="tx-span" x={xOf(txAudioHz)} width={xOf(bandwidthHz)} y={14} height={3} />
      <text className="tx-label" x={xOf(txAudioHz + bandwidthHz + 30)} y={23}>
        Tx
      </text>
      <rect className="tolerance" x={xOf(rxAudioHz - toleranceHz)} width={xOf(2 * toleranceHz)} y={31} height={5} />
      {[[isCw(mode) ? 'Rx' : 'Sync', rxAudioHz] as const, ...marks].map(([name, hz]) => (
        <svg key={name} className="mark" x={xOf(hz)} overflow="visible">
          <text y={27}>{name}</text>
          <line y1={29} y2={36} />
        </svg>
      ))}
    </svg>
  );
}

export const WaterfallPanel = memo(function WaterfallPanel(): ReactNode {
  const rows = useEngine('rows');
  const { periodMs } = protocolOf(useSettings());
  const shown = useMemo(() => rows.slice(-SHOWN_ROWS).reverse(), [rows]);
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => paintWaterfall(canvas.current!, shown), [shown]);
  const periodStarts = shown.flatMap(({ utcMs }, index) => {
    const older = shown.at(index + 1);
    const startsPeriod = older && periodStartOf(utcMs, periodMs) !== periodStartOf(older.utcMs, periodMs);
    return startsPeriod ? [{ utcMs, y: yOf(index + 1) }] : [];
  });
  return (
    <section
      className="waterfall"
      aria-label="Waterfall"
      title="Click sets Rx, Shift+click Tx, Ctrl+click both"
      onClick={tuneTo}
    >
      <Scale />
      <div>
        <canvas ref={canvas} width={WATERFALL.bins} height={SHOWN_ROWS} />
        <svg aria-hidden>
          {periodStarts.map(({ utcMs, y }) => (
            <g key={utcMs}>
              <line x2="100%" y1={y} y2={y} />
              <text x={6} y={y} dy={-4}>
                {periodLabel(periodStartOf(utcMs, periodMs), periodMs)}
              </text>
            </g>
          ))}
        </svg>
        {rows.length === 0 && <p>No audio yet. Choose a sound input in Settings.</p>}
      </div>
    </section>
  );
});
