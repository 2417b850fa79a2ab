import { Fragment, memo, type ReactNode, useEffect, useState } from 'react';
import { LOG_PAGE_SIZE } from '../../shared/contract/commands.ts';
import type { Contact } from '../../shared/contract/contact.ts';
import { messageOf } from '../../shared/errors.ts';
import { utcDate, utcTimeOfDay } from '../../shared/moon/panel-rows.ts';
import { download } from '../common/download.ts';
import { Choice, optionsOf } from '../common/fields.tsx';
import { groupedMhz } from '../common/format.ts';
import { ask, complain, useEngine } from '../engine.ts';

const LOG_NAMES = { station: 'Station log', practice: 'Practice log' };
const HEADINGS = ['Date', 'UTC', 'Call', 'Grid', 'MHz', 'Mode', 'Sent', 'Received', 'State', ''];

async function exportAdif(practice: boolean): Promise<void> {
  download(practice ? 'libration-practice.adi' : 'libration.adi', await ask({ type: 'exportAdif', practice }));
}

const ContactRows = memo(function ContactRows({ contact }: { contact: Contact }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <tr>
        <td>{utcDate(contact.startUtcMs)}</td>
        <td>
          {utcTimeOfDay(contact.startUtcMs)}–{utcTimeOfDay(contact.endUtcMs)}
        </td>
        <th>{contact.call}</th>
        <td>{contact.grid}</td>
        <td>{groupedMhz(contact.frequencyHz)}</td>
        <td>{contact.mode}</td>
        <td>{contact.reportSent}</td>
        <td>{contact.reportReceived}</td>
        <td>{contact.complete ? 'Complete' : 'RRR sent, no 73 copied'}</td>
        <td>
          <button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            Messages
          </button>
        </td>
      </tr>
      {isOpen && (
        <tr>
          <td colSpan={HEADINGS.length} className="exchanges">
            {contact.exchanges.map(({ periodUtcMs, direction, message }, index) => (
              <Fragment
                key={index}
              >{`${utcTimeOfDay(periodUtcMs, 8)}  ${direction === 'sent' ? 'Tx' : 'Rx'}  ${message}\n`}</Fragment>
            ))}
          </td>
        </tr>
      )}
    </>
  );
});

export function LogView(): ReactNode {
  const [revision, isPractising] = [useEngine('logRevision'), useEngine('practice') !== null];
  const [which, setWhich] = useState<keyof typeof LOG_NAMES>(isPractising ? 'practice' : 'station');
  const [page, setPage] = useState(0);
  const [found, setFound] = useState({ contacts: [] as Contact[], total: 0, remark: '' });
  const practice = which === 'practice';
  useEffect(() => {
    ask({ type: 'listContacts', practice, page }).then(
      (result) =>
        setFound({
          ...result,
          remark: result.total === 0 ? 'No contacts yet. Each one is stored here as soon as it is made.' : '',
        }),
      (error: unknown) => setFound({ contacts: [], total: 0, remark: messageOf(error) }),
    );
  }, [practice, page, revision]);

  return (
    <section className="panel log" aria-label="Log">
      <div className="row">
        <Choice
          label="Show"
          value={which}
          options={optionsOf(LOG_NAMES)}
          onChange={(next) => {
            setWhich(next);
            setPage(0);
          }}
        />
        <span className="grow">{found.total === 1 ? '1 contact' : `${found.total} contacts`}</span>
        {page > 0 && <button onClick={() => setPage(page - 1)}>Newer</button>}
        {(page + 1) * LOG_PAGE_SIZE < found.total && <button onClick={() => setPage(page + 1)}>Older</button>}
        <button disabled={found.total === 0} onClick={() => void exportAdif(practice).catch(complain)}>
          Export ADIF
        </button>
      </div>
      <div className="scroller">
        <table>
          <thead>
            <tr>
              {HEADINGS.map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {found.contacts.map((contact) => (
              <ContactRows key={contact.id} contact={contact} />
            ))}
          </tbody>
        </table>
        <p className="empty">{found.remark}</p>
      </div>
    </section>
  );
}
