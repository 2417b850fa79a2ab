import type { ReactNode } from 'react';
import { protocolOf } from '../../shared/contract/settings.ts';
import { send, showMessage, useEngine, useSettings } from '../engine.ts';
import { SelectField } from './fields.tsx';

const SNRS_DB = [0, -5, -10, -15, -18, -20, -22, -24, -26, -28, -30];
const SPEEDS = [1, 2, 5, 10, 20];

export function startPractice(): void {
  send({ type: 'practise', snrDb: -18, speed: 5 });
}

export function PracticeBar(): ReactNode {
  const practice = useEngine('practice');
  const settings = useSettings();
  if (!practice) return null;
  const { snrDb, speed, partnerCall, partnerMessage } = practice;
  const isCw = protocolOf(settings).family === 'CW';
  return (
    <section className="practice" aria-label="Practice">
      <strong>PRACTICE</strong>
      <span className="grow">
        Simulated time, Moon and radio. Nothing goes on the air. {partnerCall} is calling:{' '}
        {isCw ? 'listen at speed × 1.' : 'double-click the CQ.'}
      </span>
      {isCw && (
        <button onClick={() => showMessage(partnerMessage ?? 'Nothing has been sent yet')}>Show the text</button>
      )}
      <SelectField
        label="Signal"
        value={snrDb}
        options={SNRS_DB.map((db) => [db, `${db} dB`])}
        onChange={(db) => send({ type: 'practise', snrDb: db, speed })}
      />
      <SelectField
        label="Speed"
        value={speed}
        options={SPEEDS.map((times) => [times, `× ${times}`])}
        onChange={(times) => send({ type: 'practise', snrDb, speed: times })}
      />
      <button onClick={() => send({ type: 'stopPractice' })}>End practice</button>
    </section>
  );
}
