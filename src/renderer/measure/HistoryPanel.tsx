import type { ReactNode } from 'react';
import { utcDate, utcTimeOfDay } from '../../shared/base/text.ts';
import type { Measurement } from '../../shared/measure/records.ts';
import { Chart } from '../common/Chart.tsx';
import { Table } from '../common/Table.tsx';
import { useNotebook } from '../common/notebook.ts';
import { send, useSettings } from '../engine.ts';

const SHOWN_ROWS = 100;

function figuresOf(each: Measurement): { detail: string; measuredDb: number | null; predictedDb: number | null } {
  return each.kind === 'echo'
    ? { detail: `${each.pulses} pulses`, measuredDb: each.echo && each.echo.snrDb, predictedDb: each.predictedSnrDb }
    : {
        detail: `${each.kind === 'sun' ? 'Sun' : 'Moon'}, Y ${each.yDb.toFixed(1)} dB`,
        measuredDb: each.gOverTsDb,
        predictedDb: each.predictedGOverTsDb,
      };
}

export function HistoryPanel({ isEcho }: { isEcho: boolean }): ReactNode {
  const { band } = useSettings();
  const shown = useNotebook()
    .measurements.filter((each) => each.band === band && (each.kind === 'echo') === isEcho)
    .map((each) => ({ ...each, ...figuresOf(each) }));
  const quantity = isEcho ? 'SNR' : 'G/Ts';
  return (
    <section className="panel" aria-label="History">
      <Chart
        title={`${quantity} on ${band}, dB`}
        isTime
        x={shown.map(({ utcMs }) => utcMs)}
        series={[
          { label: 'Measured', style: 'dots', values: shown.map(({ measuredDb }) => measuredDb) },
          { label: 'Predicted', style: 'dashes', values: shown.map(({ predictedDb }) => predictedDb) },
        ]}
      />
      <div className="scroller">
        <Table
          label="Stored measurements"
          headings={['UTC', '', `${quantity} dB`, 'Predicted', '']}
          rows={shown
            .slice(-SHOWN_ROWS)
            .reverse()
            .map(({ id, utcMs, detail, measuredDb, predictedDb }) => [
              ...[
                `${utcDate(utcMs)} ${utcTimeOfDay(utcMs)}`,
                detail,
                measuredDb?.toFixed(1) ?? 'no echo',
                predictedDb?.toFixed(1),
              ],
              <button
                onClick={() =>
                  confirm('Delete this measurement?') && send({ type: 'removeFromNotebook', table: 'measurements', id })
                }
              >
                Delete
              </button>,
            ])}
        />
        {shown.length === 0 && <p className="empty">Each measurement on {band} is kept here.</p>}
      </div>
    </section>
  );
}
