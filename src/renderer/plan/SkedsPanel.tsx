import type { ReactNode } from 'react';
import { placeOf } from '../../shared/amateur/locator.ts';
import { utcDate, utcTimeOfDay } from '../../shared/base/text.ts';
import { profileOf } from '../../shared/contract/settings.ts';
import { OPERATING_MODES } from '../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../shared/modes/protocol.ts';
import { type Sked, skedSchema } from '../../shared/plan/sked.ts';
import { Table } from '../common/Table.tsx';
import { TimeField } from '../common/TimeField.tsx';
import { download } from '../common/download.ts';
import { NumberField, optionsOf, SelectField, TextField } from '../common/fields.tsx';
import { groupedMhz } from '../common/format.ts';
import { useNotebook } from '../common/notebook.ts';
import { ask, send, showError, showMessage } from '../engine.ts';
import { binder } from '../settings/Section.tsx';
import type { PlanState } from './plan-state.ts';

interface Props extends PlanState {
  readonly draft: Partial<Sked>;
  readonly onDraft: (draft: Partial<Sked>) => void;
  readonly onLoaded: () => void;
}

export function SkedsPanel({ almanac, settings, dxGrid, chosenUtcMs, draft, onDraft, onLoaded }: Props): ReactNode {
  const { skeds } = useNotebook();
  const { frequencyHz, mode } = profileOf(settings);
  const { shape } = skedSchema;
  const sked: Sked = {
    id: '',
    call: '',
    grid: dxGrid,
    startUtcMs: chosenUtcMs,
    minutes: 30,
    frequencyHz,
    mode,
    txFirst: true,
    ...draft,
  };
  const bind = binder(sked, (edit) => onDraft({ ...draft, ...edit }));
  const save = (): void => {
    if (document.querySelector('[aria-invalid=true]')) return showMessage('Correct the marked field first', true);
    ask({ type: 'saveSked', sked: { ...sked, id: sked.id || crypto.randomUUID() } }).then(() => onDraft({}), showError);
  };
  const load = (chosen: Sked): void => {
    ask({ type: 'loadSked', sked: chosen }).then(() => {
      showMessage(`The sked with ${chosen.call} is set up. Tx is off.`);
      onLoaded();
    }, showError);
  };
  const elevationText = (grid: string, utcMs: number): string => {
    if (!grid) return '–';
    const { elevationDeg } = almanac.viewFrom(placeOf(grid), utcMs);
    return elevationDeg < 0 ? 'down' : `${elevationDeg.toFixed(0)}°`;
  };
  return (
    <section className="panel grow" aria-label="Skeds">
      <div className="fields">
        <TextField label="Partner" upper size={11} schema={shape.call} {...bind('call')} />
        <TextField label="Grid" upper size={8} schema={shape.grid} {...bind('grid')} />
        <TimeField label="Start, UTC" {...bind('startUtcMs')} />
        <NumberField label="Minutes" size={4} schema={shape.minutes} {...bind('minutes')} />
        <NumberField label="MHz" inMhz schema={shape.frequencyHz} {...bind('frequencyHz')} />
        <SelectField
          label="Mode and period"
          options={OPERATING_MODES.map((each) => [each, each] as const)}
          {...bind('mode')}
        />
        <SelectField
          label="Sends first"
          options={optionsOf({ me: 'You', dx: 'Partner' })}
          value={sked.txFirst ? 'me' : 'dx'}
          onChange={(who) => bind('txFirst').onChange(who === 'me')}
        />
        <button className="primary" onClick={save}>
          {sked.id ? 'Save changes' : 'Add sked'}
        </button>
        {sked.id && <button onClick={() => onDraft({})}>Cancel</button>}
        <span className="grow" />
        <button
          disabled={skeds.length === 0}
          onClick={() => void ask({ type: 'exportSkeds' }).then((text) => download('skeds.ics', text), showError)}
        >
          Export iCalendar
        </button>
      </div>
      <div className="scroller">
        <Table
          label="Stored skeds"
          headings={[
            'Partner',
            'Grid',
            'Date',
            'UTC',
            'MHz',
            'Mode',
            'Period',
            'First',
            'Your elevation',
            'DX elevation',
            '',
          ]}
          rows={skeds.toReversed().map((each) => [
            each.call,
            each.grid,
            utcDate(each.startUtcMs),
            `${utcTimeOfDay(each.startUtcMs)}–${utcTimeOfDay(each.startUtcMs + 60_000 * each.minutes)}`,
            groupedMhz(each.frequencyHz),
            each.mode,
            `${PROTOCOLS[each.mode].periodMs / 1000} s`,
            each.txFirst ? 'You' : each.call,
            ...[settings.myGrid, each.grid].map((grid) => elevationText(grid, each.startUtcMs)),
            <>
              <button className="primary" onClick={() => load(each)}>
                Load
              </button>{' '}
              <button onClick={() => onDraft(each)}>Edit</button>{' '}
              <button
                onClick={() =>
                  confirm(`Delete the sked with ${each.call}?`) &&
                  send({ type: 'removeFromNotebook', table: 'skeds', id: each.id })
                }
              >
                Delete
              </button>
            </>,
          ])}
        />
        {skeds.length === 0 && (
          <p className="empty">No skeds yet. Loading one sets up the contact, and never turns Tx on.</p>
        )}
      </div>
    </section>
  );
}
