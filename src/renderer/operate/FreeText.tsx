import { type ReactNode, useState } from 'react';
import { tidyText } from '../../shared/base/text.ts';
import { protocolOf } from '../../shared/contract/settings.ts';
import { send, useSettings } from '../engine.ts';

/** Shows text as the other station will read it, and sends only that. */
export function FreeText({ chosen }: { chosen: string | null }): ReactNode {
  const [typed, setTyped] = useState('');
  const { family, textAsSent } = protocolOf(useSettings());
  const asSent = textAsSent(typed);
  const preview = asSent ? `Will be sent as “${asSent}”` : `${family} cannot send this`;
  return (
    <form
      className={chosen ? 'free-text next' : 'free-text'}
      onSubmit={(event) => {
        event.preventDefault();
        setTyped(asSent);
        send({ type: 'chooseText', text: asSent });
      }}
    >
      <input
        className="upper"
        aria-label="Free text"
        placeholder="Free text"
        spellCheck={false}
        maxLength={40}
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      <button disabled={!asSent}>Send next</button>
      <output className="caution">{asSent !== tidyText(typed) && preview}</output>
    </form>
  );
}
