/** The sign-in form and the control bar, which appear when a station is served with an access token. */
import { type ReactNode, useState } from 'react';
import type { Holder } from '../shared/contract/events.ts';
import { send, useEngine } from './engine.ts';
import { hasAccess, storeToken } from './socket-bridge.ts';

const CONTROL_TEXTS: Record<Holder, readonly [title: string, text: string]> = {
  you: ['You hold the transmitter', 'If this connection is lost, Tx ends after the current period.'],
  another: ['Watching', 'Another console holds the transmitter. You can still Halt.'],
  nobody: ['Watching', 'Nobody holds the transmitter. Your first command takes control of it.'],
};

export function ControlBar(): ReactNode {
  const holder = useEngine('holder');
  if (!holder) return null;
  const [title, text] = CONTROL_TEXTS[holder];
  return (
    <section className="notice" aria-label="Remote control">
      <strong>{title}</strong>
      <span className="grow">{text}</span>
      <button onClick={() => send({ type: 'holdControl', held: holder !== 'you' })}>
        {holder === 'you' ? 'Release control' : 'Take control'}
      </button>
    </section>
  );
}

export function SignIn(): ReactNode {
  const [token, setToken] = useState('');
  const [error, setError] = useState('');
  const enter = async (): Promise<void> => {
    if (!(await hasAccess(token.trim()))) return setError("That is not this station's token.");
    storeToken(token.trim());
    location.reload();
  };
  return (
    <div className="frame">
      <form
        className="first-run"
        onSubmit={(event) => {
          event.preventDefault();
          enter().catch(() => setError('The station does not answer.'));
        }}
      >
        <h1>Libration</h1>
        <label>
          Access token
          <input
            type="password"
            autoFocus
            autoComplete="current-password"
            value={token}
            onChange={(event) => setToken(event.target.value)}
          />
          <small>It is in the token file on the station's computer.</small>
        </label>
        <p role="alert" className="error">
          {error}
        </p>
        <div className="row">
          <button className="primary">Connect</button>
        </div>
      </form>
    </div>
  );
}
