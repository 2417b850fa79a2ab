import type { ReactNode } from 'react';
import { BANDS } from '../../shared/amateur/bands.ts';
import { profileOf } from '../../shared/contract/settings.ts';
import { OPERATING_MODES } from '../../shared/modes/modes.ts';
import type { DopplerMethod } from '../../shared/moon/doppler-methods.ts';
import { NumberField, optionsOf, SelectField } from '../common/fields.tsx';
import { changeProfile, changeSettings, useSettings, useStation } from '../engine.ts';

const DOPPLER_NAMES: Record<DopplerMethod, string> = {
  none: 'None',
  constantOnMoon: 'Constant frequency on Moon',
  fullToDx: 'Full Doppler to DX grid',
  ownEcho: 'Own echo',
  onDxEcho: 'On DX echo',
  callDx: 'Call DX',
};
const TOLERANCES_HZ = [10, 20, 50, 100, 200, 500, 1000];

function LevelMeter(): ReactNode {
  const { levelDbfs } = useStation().rx;
  return (
    <div className="field level" title="Aim for −50 to −20 dBFS on noise alone">
      <label htmlFor="rx-level">Level</label>
      <meter id="rx-level" min={-90} low={-65} optimum={-35} high={-12} max={0} value={levelDbfs ?? -90} />
      <span>{levelDbfs === null ? 'no input' : `${levelDbfs.toFixed(0)} dBFS`}</span>
    </div>
  );
}

export function TuningBar(): ReactNode {
  const settings = useSettings();
  const profile = profileOf(settings);
  return (
    <section className="tuning-bar" aria-label="Tuning">
      <SelectField
        label="Band"
        value={settings.band}
        options={BANDS.map((band) => [band, band])}
        onChange={(band) => changeSettings({ band })}
      />
      <NumberField
        label="MHz"
        inMhz
        size={11}
        value={profile.frequencyHz}
        onChange={(frequencyHz) => changeProfile({ frequencyHz })}
      />
      <SelectField
        label="Mode"
        value={profile.mode}
        options={OPERATING_MODES.map((mode) => [mode, mode])}
        onChange={(mode) => changeProfile({ mode })}
      />
      <SelectField
        label="Doppler"
        value={profile.dopplerMethod}
        options={optionsOf(DOPPLER_NAMES)}
        onChange={(dopplerMethod) => changeProfile({ dopplerMethod })}
      />
      <NumberField
        label="Rx Hz"
        size={4}
        value={profile.rxAudioHz}
        onChange={(rxAudioHz) => changeProfile({ rxAudioHz })}
      />
      <SelectField
        label="F Tol"
        value={profile.toleranceHz}
        options={TOLERANCES_HZ.map((hz) => [hz, String(hz)])}
        onChange={(toleranceHz) => changeProfile({ toleranceHz })}
      />
      <NumberField
        label="Tx Hz"
        size={4}
        value={profile.txAudioHz}
        onChange={(txAudioHz) => changeProfile({ txAudioHz })}
      />
      <LevelMeter />
    </section>
  );
}
