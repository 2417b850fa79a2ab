import { memo, type ReactNode, useLayoutEffect, useRef } from 'react';
import { isAddressedTo, parseMessage } from '../../shared/contact/parse-message.ts';
import type { Line } from '../../shared/contract/events.ts';
import { protocolOf } from '../../shared/contract/settings.ts';
import { assistNote } from '../../shared/modes/decode.ts';
import { isSingleTone, SINGLE_TONES } from '../../shared/modes/q65/message.ts';
import { FileButton } from '../common/FileButton.tsx';
import { startPractice } from '../common/PracticeBar.tsx';
import { Checkbox } from '../common/fields.tsx';
import { periodLabel } from '../common/format.ts';
import { changeSettings, send, useEngine, useSettings, useStation } from '../engine.ts';
import { AveragingBar } from './AveragingBar.tsx';
import { PolarisationBar } from './PolarisationBar.tsx';
import { RecentContacts } from './RecentContacts.tsx';
import { openRecordings } from './open-recording.ts';
import { type Mark, useMarks } from './useMarks.ts';

/** The list follows new decodes only while it is scrolled to within this of its end. */
const FOLLOW_WITHIN_PX = 30;

function notesOn(line: Line, isToMe: boolean): (string | false)[] {
  const tone = isSingleTone(line.message) && `means ${SINGLE_TONES[line.message]}`;
  if (line.kind === 'sent') return [tone, line.cutShort && 'cut short'];
  return [
    tone || (line.shorthand && 'Sh'),
    assistNote(line),
    line.polarisationDeg !== undefined && `pol ${line.polarisationDeg}°`,
    line.kind === 'file' ? line.file : isToMe && 'to you',
  ];
}

const Row = memo(function Row({
  line,
  mark,
  myCall,
  periodMs,
}: {
  line: Line;
  mark?: Mark;
  myCall: string;
  periodMs: number;
}): ReactNode {
  const meaning = line.kind === 'heard' ? parseMessage(line.message, false, myCall) : null;
  const isToMe = !!meaning && isAddressedTo(meaning, myCall);
  const answer = meaning ? (): void => send({ type: 'answer', lineId: line.id }) : undefined;
  const note = notesOn(line, isToMe).filter(Boolean).join(', ');
  return (
    <tr
      className={`${line.kind} ${isToMe ? 'to-me' : meaning?.step === 'cq' ? 'cq' : ''}`}
      tabIndex={answer && 0}
      title={answer && 'Double-click or press Enter to answer'}
      onDoubleClick={answer}
      onKeyDown={(event) => event.key === 'Enter' && answer?.()}
    >
      <td>{line.kind === 'file' ? 'File' : periodLabel(line.periodUtcMs, periodMs)}</td>
      <td>{line.kind === 'sent' ? 'Tx' : line.snrDb}</td>
      <td>{line.kind !== 'sent' && line.dtSeconds.toFixed(1)}</td>
      <td>{line.frequencyHz.toFixed(0)}</td>
      <td>{line.kind !== 'sent' && line.widthHz?.toFixed(0)}</td>
      <td>
        <span>
          {line.message}
          {line.kind !== 'sent' && line.doubtful && ' ?'}
        </span>{' '}
        {note && <small>{note}</small>}{' '}
        {mark && (
          <small className={mark.isNew ? 'mark new' : 'mark'} title={mark.country}>
            {mark.text}
          </small>
        )}
      </td>
    </tr>
  );
});

export function ActivityPanel(): ReactNode {
  const lines = useEngine('lines');
  const practice = useEngine('practice');
  const settings = useSettings();
  const { rx, callers, qso } = useStation();
  const { periodMs } = protocolOf(settings);
  const scroller = useRef<HTMLDivElement>(null);
  const marks = useMarks(lines, settings.myCall, settings.band, practice !== null);
  const isFollowing = useRef(true);
  useLayoutEffect(() => {
    if (isFollowing.current) scroller.current!.scrollTop = scroller.current!.scrollHeight;
  }, [lines, marks, callers.length, qso.recent.length]);
  return (
    <section className="panel activity" aria-label="Band activity">
      <div className="row">
        <h2 className="grow">{rx.decoding ? 'Decoding…' : 'Band activity'}</h2>
        <Checkbox
          label="Assist"
          hint="Prior knowledge, deep search and averaging"
          value={settings.assistance}
          onChange={(assistance) => changeSettings({ assistance })}
        />
        {!practice && <button onClick={startPractice}>Practice</button>}
        <FileButton
          label="Open WAV…"
          accept=".wav,audio/wav"
          multiple
          onFiles={(files) => void openRecordings(files, periodMs)}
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
              {['UTC', 'dB', 'DT', 'Hz', 'Width', 'Message'].map((name) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {lines.map((line) => (
              <Row key={line.id} line={line} mark={marks.get(line.id)} myCall={settings.myCall} periodMs={periodMs} />
            ))}
          </tbody>
        </table>
        {lines.length === 0 && (
          <p className="empty">Decodes appear here late in each period. Double-click one to answer.</p>
        )}
      </div>
      {settings.assistance && <AveragingBar />}
      {settings.audio.inputChannel === 'dualPol' && <PolarisationBar />}
      {callers.length > 0 && (
        <div className="row callers" role="group" aria-label="Callers">
          <small>Calling you</small>
          {callers.map(({ call, snrDb, lineId }) => (
            <button key={call} title="Answer this station" onClick={() => send({ type: 'answer', lineId })}>
              {call} <small>{snrDb}</small>
            </button>
          ))}
        </div>
      )}
      <RecentContacts recent={qso.recent} />
    </section>
  );
}
