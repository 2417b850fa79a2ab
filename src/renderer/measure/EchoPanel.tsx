import { type ReactNode, useState } from 'react';
import { signed } from '../../shared/dsp/numbers.ts';
import { type EchoView, pulsesSchema } from '../../shared/measure/views.ts';
import { Chart } from '../common/Chart.tsx';
import { Table } from '../common/Table.tsx';
import { NumberField } from '../common/fields.tsx';
import { send, useStation } from '../engine.ts';

function statusOf(test: EchoView | null): string {
  if (!test) return 'This transmits: a pulse of 2.3 s about every 8 s. Remember to identify.';
  const progress = `after ${test.result.pulses} of ${test.wantedPulses} pulses`;
  if (test.result.echo) return `Echo found ${progress}`;
  return test.running ? `No echo yet ${progress}` : `No echo ${progress}`;
}

export function EchoPanel(): ReactNode {
  const { measure, moon } = useStation();
  const [pulses, setPulses] = useState(50);
  const test = measure.echo;
  const found = test?.result.echo;
  const predictedDb = test ? test.result.predictedSnrDb : moon?.echoSnrDb;
  const spreadHz = test ? test.result.predictedSpreadHz : moon?.selfSpreadHz;
  return (
    <section className="panel" aria-label="Echo test">
      <div className="row">
        <button
          className="arm"
          aria-pressed={!!test?.running}
          onClick={() => send(test?.running ? { type: 'stopMeasuring' } : { type: 'testEcho', pulses })}
        >
          {test?.running ? 'Stop' : 'Send pulses'}
        </button>
        <NumberField label="Pulses" size={3} schema={pulsesSchema} value={pulses} onChange={setPulses} />
        <output className={test?.running ? 'status sending grow' : 'status grow'} aria-label="Echo status">
          {statusOf(test)}
        </output>
      </div>
      {test?.problem && (
        <p className="caution" role="alert">
          {test.problem}
        </p>
      )}
      <Table
        label="Echo"
        headings={['', 'Measured', 'Predicted']}
        rows={[
          [
            'SNR in 2500 Hz, dB',
            found ? `${found.snrDb.toFixed(1)} ± ${found.uncertaintyDb.toFixed(1)}` : '–',
            predictedDb?.toFixed(1) ?? '–',
          ],
          ['Frequency error, Hz', found ? signed(found.frequencyErrorHz, 1) : '–', ''],
          ['Width, Hz', found?.widthHz.toFixed(1) ?? '–', `up to ${spreadHz?.toFixed(1)}`],
          ['Echo length received, s', test?.heardSeconds?.toFixed(1) ?? '–', ''],
        ]}
      />
      <Chart
        title="Mean spectrum, dB over the noise"
        xLabel="Hz from the predicted echo"
        x={test?.spectrum.offsetsHz ?? []}
        series={[{ label: 'dB', values: test?.spectrum.levelsDb ?? [] }]}
      />
    </section>
  );
}
