/** Notices sit at the bottom, below the controls. A passing remark floats, so that nothing moves as it comes and goes. */
import { type ReactNode, useRef } from 'react';
import type { Notice } from '../shared/contract/events.ts';
import { useHeightHeldDuringClicks } from './common/steady-clicks.ts';
import { send, useEngine, useStation } from './engine.ts';

const LABELS: Record<Notice['level'], string> = { alarm: 'ALARM', warning: 'Warning', info: 'Note' };

function Row({ level, text, children }: Pick<Notice, 'level' | 'text'> & { children?: ReactNode }): ReactNode {
  return (
    <div className={`notice ${level}`} role={level === 'info' ? 'status' : 'alert'}>
      <strong>{LABELS[level]}</strong>
      <span className="grow">{text}</span>
      {children}
    </div>
  );
}

export function NoticeBar(): ReactNode {
  const { notices, tuning, tx } = useStation();
  const connected = useEngine('connected');
  const message = useEngine('message');
  const footer = useRef<HTMLElement>(null);
  useHeightHeldDuringClicks(footer);
  return (
    <footer ref={footer}>
      <div className="notices">
        {!connected && (
          <Row
            level="alarm"
            text="No connection to the station. What you see is old, and Halt cannot reach it. Reconnecting…"
          />
        )}
        {notices.map(({ id, level, text, dismissible }) => (
          <Row key={id} level={level} text={text}>
            {id === 'rig' && tuning.rigAstray && (
              <button onClick={() => send({ type: 'retuneRig' })}>Set the radio</button>
            )}
            {id === 'stuck' && tx.needsUnkeyConfirmation && (
              <button onClick={() => send({ type: 'confirmUnkeyed' })}>The radio is not transmitting</button>
            )}
            {dismissible && <button onClick={() => send({ type: 'dismissNotice', id })}>Dismiss</button>}
          </Row>
        ))}
      </div>
      <div className="remark">
        {message && <Row level={message.isError ? 'warning' : 'info'} text={message.text} />}
      </div>
    </footer>
  );
}
