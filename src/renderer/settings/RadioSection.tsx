import type { ReactNode } from 'react';
import type { RigSettings } from '../../shared/station/hardware.ts';
import { RIG_MODEL_IDS, RIG_MODELS } from '../../shared/station/rig-models.ts';
import { Checkbox, NumberField, optionsOf, SelectField, TextField } from '../common/fields.tsx';
import { showMessage, useSettings, useStation } from '../engine.ts';
import { type Bind, Section } from './Section.tsx';
import { ConnectionFields, PortField } from './ports.tsx';

const STEPS_HZ = [1, 10, 20, 50, 100] as const;

function CivAddress({
  value,
  onChange,
}: {
  value: number | null;
  onChange: (address: number | null) => void;
}): ReactNode {
  const parse = (text: string): void => {
    const hex = /^(?:0x)?([\da-f]{1,2})h?$/i.exec(text.trim());
    if (hex || !text.trim()) onChange(hex && parseInt(hex[1], 16));
    else showMessage('A CI-V address is two hexadecimal digits, such as A2', true);
  };
  return (
    <TextField
      label="CI-V address"
      hint="Blank for the usual one"
      upper
      size={4}
      value={value?.toString(16) ?? ''}
      onChange={parse}
    />
  );
}

function ControlFields({ rig, bind }: { rig: RigSettings; bind: Bind<RigSettings> }): ReactNode {
  const isSerial = rig.driver === 'serial';
  return (
    <>
      {isSerial && (
        <SelectField label="Model" options={RIG_MODEL_IDS.map((id) => [id, RIG_MODELS[id].name])} {...bind('model')} />
      )}
      <ConnectionFields isDaemon={!isSerial} bind={bind} />
      {isSerial && RIG_MODELS[rig.model].protocol === 'icom' && <CivAddress {...bind('civAddress')} />}
      {isSerial && (
        <SelectField
          label="Hold high"
          options={optionsOf({ none: 'Neither line', rts: 'RTS', dtr: 'DTR', both: 'RTS and DTR' })}
          {...bind('holdHigh')}
        />
      )}
      <span className="break" />
      <SelectField label="Radio mode" options={optionsOf({ usb: 'USB', dataUsb: 'Data USB' })} {...bind('mode')} />
      <SelectField label="Split" options={optionsOf({ fake: 'Fake it', rig: 'Rig' })} {...bind('split')} />
      <SelectField label="Tuning step" options={STEPS_HZ.map((hz) => [hz, `${hz} Hz`])} {...bind('stepHz')} />
      <Checkbox label="Retune while transmitting" {...bind('retuneWhileKeyed')} />
    </>
  );
}

export function RadioSection(): ReactNode {
  return (
    <Section
      title="Radio"
      saved={useSettings().rig}
      toPatch={(rig) => ({ rig })}
      test="rig"
      health={[useStation().health.rig]}
    >
      {(rig, bind) => (
        <>
          <SelectField
            label="Control"
            options={optionsOf({ none: 'None', rigctld: 'Hamlib rigctld', serial: 'Serial port' })}
            {...bind('driver')}
          />
          {rig.driver !== 'none' && <ControlFields rig={rig} bind={bind} />}
          <Checkbox
            label="Correct Doppler in the audio"
            hint="The dial stands still through each period"
            {...bind('dopplerInAudio')}
          />
          <span className="break" />
          <SelectField
            label="PTT"
            options={optionsOf({ cat: 'CAT', rts: 'RTS', dtr: 'DTR', vox: 'VOX' })}
            {...bind('ptt')}
          />
          {(rig.ptt === 'rts' || rig.ptt === 'dtr') && <PortField label="PTT port" {...bind('pttPath')} />}
          <NumberField label="Lead, ms" hint="PTT to audio" {...bind('leadMs')} />
          <NumberField label="Tail, ms" hint="Audio to unkey" {...bind('tailMs')} />
          <NumberField label="Release, ms" hint="Unkey to relays" {...bind('releaseMs')} />
          {rig.ptt !== 'cat' && rig.driver !== 'none' && (
            <Checkbox label="Confirm PTT by CAT" {...bind('confirmPtt')} />
          )}
        </>
      )}
    </Section>
  );
}
