import { type ReactNode, useState } from 'react';
import { placeOf } from '../../shared/amateur/locator.ts';
import { solarFluxSfu } from '../../shared/budget/sources.ts';
import { fluxReadingSchema } from '../../shared/budget/terminal.ts';
import { profileOf } from '../../shared/contract/settings.ts';
import { decibels, signed } from '../../shared/dsp/numbers.ts';
import type { NoiseMeasurement, NoiseSource } from '../../shared/measure/records.ts';
import { type NoiseView, ySchema } from '../../shared/measure/views.ts';
import { lookAtColdSky, lookAtMoon, lookAtSun } from '../../shared/moon/position.ts';
import { Chart } from '../common/Chart.tsx';
import { Table } from '../common/Table.tsx';
import { NumberField, optionsOf, SelectField } from '../common/fields.tsx';
import { changeSettings, send, useSettings, useStation } from '../engine.ts';
import { ListEditor } from '../settings/ListEditor.tsx';

const METHODS = { rotator: 'By the rotator', scan: 'Cross scan', byHand: 'Steered by hand' };
const AIMS = {
  coldSky: ['cold sky', lookAtColdSky],
  sun: ['the Sun', lookAtSun],
  moon: ['the Moon', lookAtMoon],
} as const;

function statusOf(test: NoiseView | null, myGrid: string, utcMs: number): string {
  if (!test) return "Turn the radio's AGC off, and choose its widest filter. Nothing is transmitted.";
  if (test.phase === 'ended') return test.result ? 'Done' : 'Stopped';
  const [name, look] = AIMS[test.aim];
  const { azimuthDeg, elevationDeg } = look(placeOf(myGrid), utcMs);
  const doing = {
    moving: `Turning to ${name}`,
    reading: `Reading ${name}`,
    waiting: `Point at ${name}: azimuth ${azimuthDeg.toFixed(1)}°, elevation ${elevationDeg.toFixed(1)}°`,
  };
  return `${test.step} of ${test.steps}. ${doing[test.phase]}`;
}

function Scan({ scan }: { scan: NonNullable<NoiseMeasurement['scan']> }): ReactNode {
  const { rotator } = useSettings();
  const { azimuthOffsetDeg, elevationOffsetDeg, points } = scan;
  const isApplied = rotator.azimuthOffsetDeg === azimuthOffsetDeg && rotator.elevationOffsetDeg === elevationOffsetDeg;
  // The first half of a scan is the cut in azimuth, and the second half is the cut in elevation.
  const cuts = points
    .map(({ acrossDeg, upDeg, y }, i) => {
      const isUp = 2 * i >= points.length;
      return { isUp, db: decibels(y), deg: isUp ? upDeg : acrossDeg };
    })
    .sort((a, b) => a.deg - b.deg);
  const advice =
    `The peak is ${signed(scan.acrossDeg, 2)}° across and ${signed(scan.upDeg, 2)}° up. ` +
    `Rotator offsets should be ${signed(azimuthOffsetDeg, 2)}° and ${signed(elevationOffsetDeg, 2)}°.`;
  return (
    <>
      <div className="row">
        <span className="grow">{advice}</span>
        <button
          disabled={isApplied}
          onClick={() => changeSettings({ rotator: { azimuthOffsetDeg, elevationOffsetDeg } })}
        >
          {isApplied ? '✓ Applied' : 'Apply the offsets'}
        </button>
      </div>
      <Chart
        title="Y, dB"
        xLabel="Degrees from the source"
        x={cuts.map(({ deg }) => deg)}
        series={[
          { label: 'Across', values: cuts.map(({ isUp, db }) => (isUp ? null : db)) },
          { label: 'Up', style: 'dashes', values: cuts.map(({ isUp, db }) => (isUp ? db : null)) },
        ]}
      />
    </>
  );
}

export function NoisePanel(): ReactNode {
  const settings = useSettings();
  const { measure, health, utcMs } = useStation();
  const [source, setSource] = useState<NoiseSource>('sun');
  const [method, setMethod] = useState<keyof typeof METHODS>(health.rotator.state === 'off' ? 'byHand' : 'rotator');
  const [y, setY] = useState<number | null>(null);
  const test = measure.noise;
  const { frequencyHz, beamwidthDeg } = profileOf(settings);
  const { solarFlux, myGrid } = settings;
  const isRunning = !!test && test.phase !== 'ended';
  const result = test?.result;
  const hasFluxReading = solarFlux.length > 0;
  const fluxText = `${solarFluxSfu(solarFlux, frequencyHz).toFixed(1)} SFU on ${settings.band}`;
  return (
    <section className="panel" aria-label="Noise">
      <div className="fields">
        <SelectField
          label="Source"
          options={optionsOf({ sun: 'Sun', moon: 'Moon' })}
          value={source}
          onChange={setSource}
        />
        <SelectField label="Method" options={optionsOf(METHODS)} value={method} onChange={setMethod} />
        <button
          className="primary"
          onClick={() => send(isRunning ? { type: 'stopMeasuring' } : { type: 'measureNoise', source, method })}
        >
          {isRunning ? 'Stop' : 'Measure'}
        </button>
        <span className="grow" />
        <NumberField
          label="Or Y from a meter, as a ratio"
          schema={ySchema}
          value={y}
          onChange={setY}
          onInvalid={() => setY(null)}
        />
        <button
          disabled={y === null}
          onClick={() => {
            send({ type: 'enterY', source, y: y! });
            setY(null);
          }}
        >
          Store Y
        </button>
      </div>
      {source === 'sun' && (
        <div className="row top">
          <ListEditor
            noun="solar flux"
            counts={[0, 10]}
            fresh={{ frequencyMhz: 2800, fluxSfu: 70 }}
            value={solarFlux}
            onChange={(readings) => changeSettings({ solarFlux: readings })}
          >
            {(_, bind) => (
              <>
                <NumberField label="Flux, SFU" schema={fluxReadingSchema.shape.fluxSfu} {...bind('fluxSfu')} />
                <NumberField label="At MHz" schema={fluxReadingSchema.shape.frequencyMhz} {...bind('frequencyMhz')} />
              </>
            )}
          </ListEditor>
          <span className={hasFluxReading ? '' : 'caution'}>
            {hasFluxReading ? fluxText : `${fluxText}, for a quiet Sun. Add today's flux.`}
          </span>
        </div>
      )}
      <div className="row">
        <output className="status grow" aria-label="Noise status">
          {statusOf(test, myGrid, utcMs)}
        </output>
        {test?.phase === 'waiting' && (
          <button className="primary" onClick={() => send({ type: 'takeReading' })}>
            Take the reading
          </button>
        )}
      </div>
      {test?.problem && (
        <p className="caution" role="alert">
          {test.problem}
        </p>
      )}
      {result && (
        <Table
          label="Noise result"
          headings={['', 'Measured', 'Predicted']}
          rows={[
            ['Y, dB', result.yDb.toFixed(2), ''],
            ['G/Ts, dB', result.gOverTsDb.toFixed(1), result.predictedGOverTsDb.toFixed(1)],
            ...(result.scan ? [['Beamwidth, °', result.scan.beamwidthDeg.toFixed(2), String(beamwidthDeg)]] : []),
          ]}
        />
      )}
      {result?.scan && <Scan scan={result.scan} />}
    </section>
  );
}
