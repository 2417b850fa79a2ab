import { type ReactNode, useState } from 'react';
import { z } from 'zod';
import { type Beam, dish, yagiArray } from '../../shared/budget/antenna.ts';
import { receiverStageSchema, type Terminal, terminalSchema } from '../../shared/budget/terminal.ts';
import { roundTo } from '../../shared/dsp/numbers.ts';
import { NumberField, optionsOf, SelectField } from '../common/fields.tsx';
import { ListEditor } from '../settings/ListEditor.tsx';
import { binder } from '../settings/Section.tsx';

const ANTENNA_KINDS = { given: 'Known gain', yagis: 'Yagis', dish: 'Dish' };
const sizeSchema = z.number().positive('must be more than zero').max(500);
const DEFAULT_ANTENNA = { kind: 'given' as keyof typeof ANTENNA_KINDS, count: 4, boomMetres: 6, diameterMetres: 3 };

interface Props {
  readonly title: string;
  readonly frequencyHz: number;
  readonly value: Terminal;
  readonly onChange: (terminal: Terminal) => void;
  readonly children: ReactNode;
}

/** Edits one station of the link budget. Its children are the buttons beside the title. */
export function TerminalEditor({ title, frequencyHz, value, onChange, children }: Props): ReactNode {
  const [antenna, setAntenna] = useState(DEFAULT_ANTENNA);
  const { shape } = terminalSchema;
  const beamOf = ({ kind, count, boomMetres, diameterMetres }: typeof DEFAULT_ANTENNA): Beam => {
    let beam: Beam = value;
    if (kind === 'dish') beam = dish(diameterMetres, frequencyHz);
    if (kind === 'yagis') beam = yagiArray(count, boomMetres, frequencyHz);
    return { gainDbi: roundTo(beam.gainDbi, 1), beamwidthDeg: roundTo(beam.beamwidthDeg, 2) };
  };
  const isPossible = (edit: Partial<typeof DEFAULT_ANTENNA>): boolean =>
    terminalSchema.safeParse({ ...value, ...beamOf({ ...antenna, ...edit }) }).success;
  const schemaFor = (key: 'count' | 'boomMetres' | 'diameterMetres'): z.ZodType<number> =>
    sizeSchema
      .refine((size) => key !== 'count' || Number.isInteger(size), 'not a whole number')
      .refine((size) => isPossible({ [key]: size }), 'out of range for this band');
  const bind = binder(value, (edit) => onChange({ ...value, ...edit }));
  const bindAntenna = binder(antenna, (edit) => {
    setAntenna({ ...antenna, ...edit });
    if (isPossible(edit)) onChange({ ...value, ...beamOf({ ...antenna, ...edit }) });
  });
  return (
    <section className="panel" aria-label={title}>
      <div className="row">
        <h2 className="grow">{title}</h2>
        {children}
      </div>
      <div className="fields">
        <SelectField label="Antenna" options={optionsOf(ANTENNA_KINDS)} {...bindAntenna('kind')} />
        {antenna.kind === 'given' && <NumberField label="Gain, dBi" schema={shape.gainDbi} {...bind('gainDbi')} />}
        {antenna.kind === 'given' && (
          <NumberField label="Beamwidth, °" schema={shape.beamwidthDeg} {...bind('beamwidthDeg')} />
        )}
        {antenna.kind === 'yagis' && (
          <NumberField label="How many" size={3} schema={schemaFor('count')} {...bindAntenna('count')} />
        )}
        {antenna.kind === 'yagis' && (
          <NumberField label="Boom, m" schema={schemaFor('boomMetres')} {...bindAntenna('boomMetres')} />
        )}
        {antenna.kind === 'dish' && (
          <NumberField label="Diameter, m" schema={schemaFor('diameterMetres')} {...bindAntenna('diameterMetres')} />
        )}
        <NumberField label="Height, m" size={3} schema={shape.heightMetres} {...bind('heightMetres')} />
        {antenna.kind !== 'given' && (
          <small className="break">{`${value.gainDbi} dBi, ${value.beamwidthDeg}° wide`}</small>
        )}
        <NumberField label="Power, W" schema={shape.powerWatts} {...bind('powerWatts')} />
        <NumberField label="Tx feed loss, dB" schema={shape.txFeedLossDb} {...bind('txFeedLossDb')} />
        <NumberField label="Rx feed loss, dB" schema={shape.rxFeedLossDb} {...bind('rxFeedLossDb')} />
        <ListEditor
          noun="receiver stage"
          fresh={{ gainDb: 20, noiseFigureDb: 3 }}
          counts={[1, 6]}
          {...bind('receiverStages')}
        >
          {(_, bindStage) => (
            <>
              <NumberField
                label="Noise figure, dB"
                schema={receiverStageSchema.shape.noiseFigureDb}
                {...bindStage('noiseFigureDb')}
              />
              <NumberField label="Stage gain, dB" schema={receiverStageSchema.shape.gainDb} {...bindStage('gainDb')} />
            </>
          )}
        </ListEditor>
      </div>
    </section>
  );
}
