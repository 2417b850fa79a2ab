import { memo, type ReactNode, useState } from 'react';
import { Choice, optionsOf } from '../common/fields.tsx';
import { FileButton } from '../common/FileButton.tsx';
import { Tabs } from '../common/Tabs.tsx';
import { complain } from '../engine.ts';
import { AwardsPanel } from './AwardsPanel.tsx';
import { BackupsPanel } from './BackupsPanel.tsx';
import { ContactsPanel } from './ContactsPanel.tsx';
import { FilesPanel } from './FilesPanel.tsx';
import { exportLog } from './transfer.ts';
import { useImports } from './useImports.tsx';

const LOG_NAMES = { station: 'Station log', practice: 'Practice log' };
const TABS = ['Contacts', 'Awards', 'Files', 'Backups'] as const;

export const LogView = memo(function LogView({ isPractising }: { isPractising: boolean }): ReactNode {
  const [which, setWhich] = useState<keyof typeof LOG_NAMES>(isPractising ? 'practice' : 'station');
  const [tab, setTab] = useState<(typeof TABS)[number]>('Contacts');
  const imports = useImports();
  const practice = which === 'practice';
  const panels = {
    Contacts: <ContactsPanel key={which} practice={practice} />,
    Awards: <AwardsPanel key={which} practice={practice} />,
    Files: <FilesPanel practice={practice} imports={imports} />,
    Backups: <BackupsPanel />,
  };
  return (
    <section className="panel log" aria-label="Log">
      <div className="row">
        <Tabs names={TABS} value={tab} onChange={setTab} />
        <span className="grow" />
        {tab !== 'Backups' && <Choice label="Show" value={which} options={optionsOf(LOG_NAMES)} onChange={setWhich} />}
        {tab === 'Contacts' && (
          <>
            <FileButton
              label="Import ADIF…"
              accept=".adi,.adif,.txt"
              multiple
              disabled={practice || imports.isBusy}
              onFiles={imports.ofFiles('adif')}
            />
            <button onClick={() => void exportLog({ practice, format: 'adif' }).catch(complain)}>Export ADIF</button>
          </>
        )}
      </div>
      {imports.view}
      {panels[tab]}
    </section>
  );
});
