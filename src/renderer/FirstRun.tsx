import { type ReactNode, useState } from 'react';
import { messageOf } from '../shared/errors.ts';
import { ask, useSettings } from './engine.ts';
import type { View } from './Header.tsx';
import { startPractice } from './PracticeBar.tsx';

export function FirstRun({ onView }: { onView: (view: View) => void }): ReactNode {
  const settings = useSettings();
  const [myCall, setMyCall] = useState(settings.myCall);
  const [myGrid, setMyGrid] = useState(settings.myGrid);
  const [error, setError] = useState('');

  const begin = (then: () => void): void => {
    if (!myCall.trim() || !myGrid.trim()) return setError('Enter both your callsign and your locator.');
    ask({ type: 'changeSettings', patch: { myCall, myGrid } }).then(then, (reason: unknown) =>
      setError(messageOf(reason)),
    );
  };

  return (
    <form
      className="first-run"
      onSubmit={(event) => {
        event.preventDefault();
        begin(() => onView('Settings'));
      }}
    >
      <h1>Libration</h1>
      <p>Work the world by way of the Moon. Who and where are you?</p>
      <label>
        Callsign
        <input
          className="upper"
          autoFocus
          spellCheck={false}
          value={myCall}
          onChange={(event) => setMyCall(event.target.value)}
        />
      </label>
      <label>
        Locator
        <input
          className="upper"
          spellCheck={false}
          value={myGrid}
          onChange={(event) => setMyGrid(event.target.value)}
        />
        <small>Six characters, such as FN42hn, give the best Doppler and pointing.</small>
      </label>
      <p role="alert" className="error">
        {error}
      </p>
      <div className="row">
        <button className="primary">Set up my station</button>
        <button type="button" onClick={() => begin(startPractice)}>
          Practise without a radio
        </button>
      </div>
    </form>
  );
}
