import type { ReactNode } from 'react';
import type { RotatorSettings } from '../../shared/station/hardware.ts';
import { Checkbox, NumberField, optionsOf, SelectField } from '../common/fields.tsx';
import { useSettings, useStation } from '../engine.ts';
import { ListEditor } from './ListEditor.tsx';
import { type Bind, Section } from './Section.tsx';
import { ConnectionFields } from './ports.tsx';

const DRIVERS: Record<RotatorSettings['driver'], string> = {
  none: 'None',
  rotctld: 'Hamlib rotctld',
  gs232a: 'GS-232A',
  gs232b: 'GS-232B',
  easycomm: 'EasyComm II',
  spid: 'SPID Rot2Prog, MD-01, MD-02',
};

function AxisFields({ axis, bind }: { axis: 'Azimuth' | 'Elevation'; bind: Bind<RotatorSettings> }): ReactNode {
  const isAzimuth = axis === 'Azimuth';
  return (
    <>
      <span className="break" />
      <NumberField label={`${axis} from, °`} {...bind(`min${axis}Deg`)} />
      <NumberField
        label={`${axis} to, °`}
        hint={isAzimuth ? '450 with overlap' : '180 allows a flip'}
        {...bind(`max${axis}Deg`)}
      />
      <NumberField
        label={`${axis} offset, °`}
        hint={`Controller's reading minus true ${isAzimuth ? 'bearing' : 'elevation'}`}
        {...bind(isAzimuth ? 'azimuthOffsetDeg' : 'elevationOffsetDeg')}
      />
      <NumberField label={`Park ${axis.toLowerCase()}, °`} {...bind(`park${axis}Deg`)} />
    </>
  );
}

export function RotatorSection(): ReactNode {
  return (
    <Section
      title="Rotator"
      saved={useSettings().rotator}
      toPatch={(rotator) => ({ rotator })}
      test="rotator"
      health={[useStation().health.rotator]}
    >
      {({ driver, azimuthOnly }, bind) => (
        <>
          <SelectField label="Control" options={optionsOf(DRIVERS)} {...bind('driver')} />
          {driver !== 'none' && (
            <>
              <ConnectionFields isDaemon={driver === 'rotctld'} bind={bind} />
              <Checkbox label="Azimuth only" {...bind('azimuthOnly')} />
              <AxisFields axis="Azimuth" bind={bind} />
              {!azimuthOnly && <AxisFields axis="Elevation" bind={bind} />}
            </>
          )}
        </>
      )}
    </Section>
  );
}

export function KeepOutSection(): ReactNode {
  return (
    <Section title="Where not to transmit" saved={useSettings().keepOut} toPatch={(keepOut) => ({ keepOut })}>
      {(_, bindLists) => (
        <>
          <small className="break">
            Tx is held while the Moon or the antenna is below the skyline, or inside a sector.
          </small>
          <ListEditor noun="horizon point" fresh={{ azimuthDeg: 0, elevationDeg: 5 }} {...bindLists('horizon')}>
            {(_point, bind) => (
              <>
                <NumberField label="Azimuth, °" {...bind('azimuthDeg')} />
                <NumberField label="Skyline, °" {...bind('elevationDeg')} />
              </>
            )}
          </ListEditor>
          <ListEditor noun="sector" fresh={{ fromDeg: 0, toDeg: 30, belowDeg: 20 }} {...bindLists('sectors')}>
            {(_sector, bind) => (
              <>
                <NumberField label="From azimuth, °" {...bind('fromDeg')} />
                <NumberField label="Clockwise to, °" {...bind('toDeg')} />
                <NumberField label="Up to elevation, °" {...bind('belowDeg')} />
              </>
            )}
          </ListEditor>
        </>
      )}
    </Section>
  );
}
