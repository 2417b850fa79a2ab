import type { ReactNode } from 'react';
import { Choice } from './common/fields.tsx';
import { send, useEngine } from './engine.ts';

const SNRS_DB = [-10, -15, -18, -20, -22, -24, -26, -28];
const SPEEDS = [1, 2, 5, 10, 20];

export function startPractice(): void {
  send({ type: 'practise', snrDb: -18, speed: 5 });
}

export function PracticeBar(): ReactNode {
  const practice = useEngine('practice');
  if (!practice) return null;
  const { snrDb, speed, partnerCall } = practice;
  return (
    <section className="practice" aria-label="Practice">
      <strong>PRACTICE</strong>
      <span className="grow">
        Simulated time, Moon and radio. Nothing goes on the air. {partnerCall} is calling: double-click the CQ.
      </span>
      <Choice
        label="Signal"
        value={snrDb}
        options={SNRS_DB.map((db) => [db, `${db} dB`])}
        onChange={(db) => send({ type: 'practise', snrDb: db, speed })}
      />
      <Choice
        label="Speed"
        value={speed}
        options={SPEEDS.map((times) => [times, `× ${times}`])}
        onChange={(times) => send({ type: 'practise', snrDb, speed: times })}
      />
      <button onClick={() => send({ type: 'stopPractice' })}>End practice</button>
    </section>
  );
}
