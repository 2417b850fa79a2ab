import { memo, type ReactNode, useLayoutEffect, useRef } from 'react';
import type { Line } from '../../shared/contract/events.ts';
import { utcTimeOfDay } from '../../shared/moon/panel-rows.ts';
import { isSameStation } from '../../shared/qso/callsign.ts';
import { parseMessage } from '../../shared/qso/parse-message.ts';
import { send, useEngine, useSettings, useStation } from '../engine.ts';
import { startPractice } from '../PracticeBar.tsx';
import { openRecordings } from './open-recording.ts';

const FOLLOW_WITHIN_PX = 30;

const Row = memo(function Row({ line, myCall }: { line: Line; myCall: string }): ReactNode {
  const meaning = line.kind === 'heard' ? parseMessage(line.message) : null;
  const isToMe = !!meaning?.to && isSameStation(meaning.to, myCall);
  const answer = meaning?.from ? (): void => send({ type: 'answer', lineId: line.id }) : undefined;
  const note =
    line.kind === 'sent'
      ? line.cutShort && 'cut short'
      : line.kind === 'file'
        ? line.file
        : isToMe
          ? 'to you'
          : line.shorthand && 'Sh';
  return (
    <tr
      className={`${line.kind} ${isToMe ? 'to-me' : meaning?.step === 'cq' ? 'cq' : ''}`}
      tabIndex={answer && 0}
      title={answer && 'Double-click or press Enter to answer'}
      onDoubleClick={answer}
      onKeyDown={(event) => event.key === 'Enter' && answer?.()}
    >
      <td>{line.kind === 'file' ? 'File' : utcTimeOfDay(line.periodUtcMs)}</td>
      <td>{line.kind === 'sent' ? 'Tx' : line.snrDb}</td>
      <td>{line.kind !== 'sent' && line.dtSeconds.toFixed(1)}</td>
      <td>{line.frequencyHz.toFixed(0)}</td>
      <td>
        <span>{line.message}</span> {note && <small>{note}</small>}
      </td>
    </tr>
  );
});

export function ActivityPanel(): ReactNode {
  const [lines, practice, { myCall }, { rx }] = [
    useEngine('lines'),
    useEngine('practice'),
    useSettings(),
    useStation(),
  ];
  const scroller = useRef<HTMLDivElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const isFollowing = useRef(true);
  useLayoutEffect(() => {
    if (isFollowing.current) scroller.current!.scrollTop = scroller.current!.scrollHeight;
  }, [lines]);
  return (
    <section className="panel activity" aria-label="Band activity">
      <div className="row">
        <h2>Band activity</h2>
        <small className="grow">{rx.decoding && 'Decoding…'}</small>
        {!practice && <button onClick={startPractice}>Practice</button>}
        <button onClick={() => picker.current!.click()}>Open WAV…</button>
        <input
          ref={picker}
          type="file"
          accept=".wav,audio/wav"
          hidden
          multiple
          onChange={({ target }) => {
            void openRecordings([...(target.files ?? [])]);
            target.value = '';
          }}
        />
      </div>
      <div
        className="scroller"
        ref={scroller}
        onScroll={({ currentTarget: box }) =>
          (isFollowing.current = box.scrollHeight - box.scrollTop - box.clientHeight < FOLLOW_WITHIN_PX)
        }
      >
        <table>
          <thead>
            <tr>
              {['UTC', 'dB', 'DT', 'Hz', 'Message'].map((name) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {lines.map((line) => (
              <Row key={line.id} line={line} myCall={myCall} />
            ))}
          </tbody>
        </table>
        {lines.length === 0 && (
          <p className="empty">Decodes appear here late in each minute. Double-click one to answer.</p>
        )}
      </div>
    </section>
  );
}
