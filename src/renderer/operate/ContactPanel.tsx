import type { ReactNode } from 'react';
import { type Step, STEPS } from '../../shared/contact/parse-message.ts';
import type { QsoView } from '../../shared/contact/view.ts';
import type { TxView } from '../../shared/contract/events.ts';
import { profileOf, protocolOf } from '../../shared/contract/settings.ts';
import { Checkbox, NumberField, TextField } from '../common/fields.tsx';
import { changeProfile, changeSettings, send, useSettings, useStation } from '../engine.ts';
import { FreeText } from './FreeText.tsx';

const STEP_NAMES: Record<Step, string> = {
  calls: 'Calls',
  report: 'Report',
  rogerReport: 'Roger and report',
  roger: 'Roger',
  bye: 'Farewell',
  cq: 'CQ',
};
const POSITIONS: Record<TxView['stages'][number]['position'], string> = {
  unknown: '?',
  receive: 'Rx',
  moving: '…',
  transmit: 'Tx',
};

function Ladder({ qso }: { qso: QsoView }): ReactNode {
  return (
    <div className="ladder">
      {STEPS.map((step, index) => {
        const isNext = step === qso.step && !qso.customText && !!qso.nextMessage;
        return (
          <button
            key={step}
            aria-pressed={isNext}
            disabled={!qso.messages[step]}
            title={`${STEP_NAMES[step]} (Alt+${index + 1})`}
            onClick={() => send({ type: 'chooseStep', step })}
          >
            <span className="pointer">{isNext && '▶'}</span>
            <small>Tx{index + 1}</small>
            <span className="message">{qso.messages[step] ?? <small>{STEP_NAMES[step]}</small>}</span>
            <small title={qso.sent[step]}>{qso.sent[step] && '✓ sent'}</small>
            <small className="copied">{qso.copied[step] && `◀ ${qso.copied[step]}`}</small>
          </button>
        );
      })}
    </div>
  );
}

function statusOf(tx: TxView, qso: QsoView, isEchoTest: boolean): { kind: string; text: string } {
  if (isEchoTest) return { kind: 'sending', text: 'An echo test is running' };
  if (tx.tuning) return { kind: 'sending', text: 'Sending a steady tone' };
  if (tx.message) return { kind: 'sending', text: `Sending ${tx.message}` };
  if (qso.logged && !qso.nextMessage) return { kind: 'done', text: `${qso.dxCall} is in the log` };
  if (tx.hold) return { kind: 'caution', text: `Tx held: ${tx.hold}` };
  return { kind: '', text: tx.enabled ? `Next: ${qso.nextMessage}` : `Tx is off. Next would be ${qso.nextMessage}` };
}

function PartnerRow({ qso }: { qso: QsoView }): ReactNode {
  const { family } = protocolOf(useSettings());
  const isLogged = qso.logged && qso.outcome === 'complete';
  return (
    <div className="row">
      <TextField
        label="DX call"
        upper
        size={11}
        value={qso.dxCall}
        onChange={(call) => send({ type: 'choosePartner', call, grid: qso.dxCall ? '' : qso.dxGrid })}
      />
      <TextField
        label="Grid"
        upper
        size={7}
        value={qso.dxGrid}
        onChange={(grid) => send({ type: 'choosePartner', call: qso.dxCall, grid })}
      />
      {family === 'CW' ? (
        <TextField
          label="Report"
          upper
          size={3}
          value={qso.cwReport}
          onChange={(report) => send({ type: 'chooseCwReport', report })}
        />
      ) : (
        <NumberField
          label="Report"
          size={3}
          value={qso.reportDb}
          onChange={(reportDb) => send({ type: 'chooseReport', reportDb })}
        />
      )}
      <span className="grow" />
      <button disabled={!qso.dxCall || isLogged} onClick={() => send({ type: 'logContact' })}>
        {isLogged ? '✓ Logged' : 'Log QSO'}
      </button>
    </div>
  );
}

function TxControls({ tx }: { tx: TxView }): ReactNode {
  const settings = useSettings();
  const { family } = protocolOf(settings);
  const isQ65 = family === 'Q65';
  return (
    <div className="row">
      <button
        id="enable-tx"
        className="arm"
        aria-pressed={tx.enabled}
        title="Alt+N"
        onClick={() => send({ type: 'enableTx', enabled: !tx.enabled })}
      >
        <span aria-hidden>{tx.enabled ? '● ' : '○ '}</span>Enable Tx
      </button>
      <button
        className="arm"
        aria-pressed={tx.tuning}
        title="A steady tone, for 30 s at most"
        onClick={() => send({ type: 'tune', on: !tx.tuning })}
      >
        Tune
      </button>
      <Checkbox
        label="Tx first"
        hint="Transmit in even-numbered periods"
        value={settings.txFirst}
        onChange={(txFirst) => changeSettings({ txFirst })}
      />
      {family !== 'CW' && (
        <Checkbox
          label="Sh"
          hint={
            isQ65 ? 'Send single tones for RRR and 73, to be read by eye' : 'Send OOO, and the two-tone RO, RRR and 73'
          }
          value={profileOf(settings).useShorthand}
          onChange={(useShorthand) => changeProfile({ useShorthand })}
        />
      )}
      <Checkbox
        label="Auto Seq"
        value={settings.autoSequence}
        onChange={(autoSequence) => changeSettings({ autoSequence })}
      />
      {isQ65 && (
        <Checkbox
          label="Contest"
          hint="Exchange locators in place of reports"
          value={settings.contestExchange}
          onChange={(contestExchange) => changeSettings({ contestExchange })}
        />
      )}
    </div>
  );
}

function StagesRow({ tx }: { tx: TxView }): ReactNode {
  const settings = useSettings();
  return (
    <div className="row bottom">
      <ol className="stages" aria-label="T/R stages">
        {tx.stages.map(({ name, position }, index) => (
          <li key={index} className={position}>
            {name} <strong>{POSITIONS[position]}</strong>
          </li>
        ))}
      </ol>
      <small className="grow end">
        {tx.watchdogMsLeft !== null && `Watchdog ${Math.ceil(tx.watchdogMsLeft / 60_000)} min`}
      </small>
      <NumberField
        label="Tx level dB"
        size={3}
        value={settings.audio.txLevelDb}
        onChange={(txLevelDb) => changeSettings({ audio: { txLevelDb } })}
      />
    </div>
  );
}

export function ContactPanel(): ReactNode {
  const { qso, tx, measure } = useStation();
  const status = statusOf(tx, qso, !!measure.echo?.running);
  return (
    <section className="panel contact" aria-label="Contact">
      <PartnerRow qso={qso} />
      <Ladder qso={qso} />
      <FreeText chosen={qso.customText} />
      <TxControls tx={tx} />
      <output className={`status ${status.kind}`} aria-label="Tx status">
        {status.text}
      </output>
      <StagesRow tx={tx} />
    </section>
  );
}
