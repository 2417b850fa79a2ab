import type { ReactNode } from 'react';
import { utcTimeOfDay } from '../../shared/base/text.ts';
import type { Target } from '../../shared/contract/events.ts';
import { signed } from '../../shared/dsp/numbers.ts';
import { MOON_ROWS, skyText } from '../../shared/plan/moon-rows.ts';
import { optionsOf } from '../common/fields.tsx';
import { groupedMhz } from '../common/format.ts';
import { send, useSettings, useStation } from '../engine.ts';
import { SkyPlot } from './SkyPlot.tsx';

const TARGET_NAMES: Record<Target, string> = {
  moon: 'Moon',
  sun: 'Sun',
  coldSky: 'Cold sky',
  park: 'Park',
  off: 'Stop',
};

function Antenna(): ReactNode {
  const { antenna, health, moon } = useStation();
  const { beam, offMoonDeg, unwindUtcMs, target } = antenna;
  return (
    <div className="antenna">
      <h2>{moon && moon.elevationDeg < 0 ? 'The Moon is down' : 'Moon'}</h2>
      {moon && <small>{skyText(moon)}</small>}
      {health.rotator.state === 'off' ? (
        <small>No rotator. Point the antenna by the figures below.</small>
      ) : (
        <>
          <div className="targets">
            {optionsOf(TARGET_NAMES).map(([each, name]) => (
              <button key={each} aria-pressed={each === target} onClick={() => send({ type: 'point', target: each })}>
                {name}
              </button>
            ))}
          </div>
          <output aria-label="Antenna">
            {beam ? `Az ${beam.azimuthDeg.toFixed(1)}°  El ${beam.elevationDeg.toFixed(1)}°` : 'No position'}
          </output>
          <small>
            {offMoonDeg !== null && `${offMoonDeg.toFixed(1)}° off the Moon`}
            {unwindUtcMs && `, unwinds at ${utcTimeOfDay(unwindUtcMs)}`}
          </small>
        </>
      )}
    </div>
  );
}

export function MoonPanel(): ReactNode {
  const { myGrid } = useSettings();
  const { moon, qso, tuning, health } = useStation();
  const byHand = health.rig.state === 'off' ? ', by hand' : '';
  return (
    <section className="panel moon-panel" aria-label="Moon">
      <div className="row">
        <SkyPlot />
        <Antenna />
      </div>
      <table>
        <thead>
          <tr>
            <td />
            <th>{myGrid}, own echo</th>
            <th>{qso.dxGrid || 'No DX grid'}</th>
          </tr>
        </thead>
        <tbody>
          {moon &&
            MOON_ROWS.map(({ label, values }) => (
              <tr key={label}>
                <th>{label}</th>
                {values(moon).map((text, column) => (
                  <td key={column}>{text}</td>
                ))}
              </tr>
            ))}
        </tbody>
        <tfoot>
          {(['rx', 'tx'] as const).map((side) => (
            <tr key={side}>
              <th>
                {side === 'rx' ? 'Rx' : 'Tx'} dial{byHand}
              </th>
              <td>{groupedMhz(tuning[`${side}DialHz`])}</td>
              <td>{signed(tuning[`${side}CorrectionHz`])} Hz</td>
            </tr>
          ))}
        </tfoot>
      </table>
    </section>
  );
}
