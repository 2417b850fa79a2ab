import { type ReactNode, useEffect, useState } from 'react';
import { BANDS } from '../../shared/amateur/bands.ts';
import { SelectField } from '../common/fields.tsx';
import { ask, showError, useEngine, useSettings } from '../engine.ts';
import { KeepOutSection, RotatorSection } from './AntennaSections.tsx';
import { InhibitSection, ProfileSection, SequencerSection } from './BandSections.tsx';
import { OtherProgramsSection } from './OtherProgramsSection.tsx';
import { RadioSection } from './RadioSection.tsx';
import { KeySection, SoundSection, StationSection } from './StationSections.tsx';
import { DevicesContext, NO_DEVICES } from './ports.tsx';

export function SettingsView(): ReactNode {
  const [band, setBand] = useState(useSettings().band);
  const [devices, setDevices] = useState(NO_DEVICES);
  const isPractising = useEngine('practice') !== null;
  const refresh = (): void => void ask({ type: 'listDevices' }).then(setDevices, showError);
  useEffect(refresh, []);
  return (
    <DevicesContext value={devices}>
      <div className="settings scroller" key={String(isPractising)}>
        {isPractising && (
          <p className="caution">In practice these settings drive the simulation, and are forgotten when it ends.</p>
        )}
        <StationSection />
        <div className="row">
          <button onClick={refresh}>Look for devices again</button>
          <small>
            Sound inputs: {devices.inputs.length}. Outputs: {devices.outputs.length}. Serial ports:{' '}
            {devices.serialPorts.length}.
          </small>
          <span className="error">{devices.problems.join(' ')}</span>
        </div>
        <SoundSection />
        <RadioSection />
        <KeySection />
        <RotatorSection />
        <SelectField label="Band to edit" value={band} options={BANDS.map((each) => [each, each])} onChange={setBand} />
        <ProfileSection key={`profile ${band}`} band={band} />
        <SequencerSection key={`sequencer ${band}`} band={band} />
        <InhibitSection />
        <KeepOutSection />
        <OtherProgramsSection />
      </div>
    </DevicesContext>
  );
}
