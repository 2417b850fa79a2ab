/** Made-up logs. */
import { Random } from '../../src/shared/dsp/random.ts';

export const tagsOf = (fields, lengthOf = (value) => Buffer.byteLength(value)) =>
  Object.entries(fields)
    .map(([name, value]) => `<${name}:${lengthOf(value)}>${value} `)
    .join('');

export const QSO = {
  CALL: 'W6XYZ',
  QSO_DATE: '20261031',
  TIME_ON: '010000',
  BAND: '2m',
  MODE: 'JT65',
  PROP_MODE: 'EME',
};

/** Each record is QSO with these changes. Null leaves a field out. */
export function adifOf(changes, header = 'A log\n<EOH>\n') {
  const given = (fields) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
  return Buffer.from(header + changes.map((fields) => `${tagsOf(given({ ...QSO, ...fields }))}<EOR>\n`).join(''));
}

/** As WSJT-X writes them, over twenty years and in no order, from a fifth as many stations. */
export function manyContacts(count, seed, more = {}) {
  const random = new Random(seed);
  const pick = (items) => items[Math.floor(items.length * random.uniform())];
  const [letters, figures] = ['ABCDEFGHIJKLMNOPQR', '0123456789'];
  const stations = Array.from({ length: Math.ceil(count / 5) }, () => ({
    CALL:
      pick(['K', 'W', 'DL', 'JA', 'VK', 'G', 'SM', 'UA', 'ZS', 'PY']) +
      [figures, letters, letters, letters].map(pick).join(''),
    GRIDSQUARE: [letters, letters, figures, figures].map(pick).join(''),
  }));
  return Array.from({ length: count }, () => {
    const [date, time] = new Date(Date.UTC(2006, 0) + 6.3e11 * random.uniform())
      .toISOString()
      .replace(/[-:]/g, '')
      .split(/[T.]/);
    const [BAND, FREQ] = pick([
      ['2m', '144.121500'],
      ['70cm', '432.065000'],
      ['23cm', '1296.065000'],
    ]);
    const when = { QSO_DATE: date, TIME_ON: time, QSO_DATE_OFF: date, TIME_OFF: time };
    const ours = { STATION_CALLSIGN: 'K1ABC', MY_GRIDSQUARE: 'FN42hn', TX_PWR: '1000' };
    return {
      ...pick(stations),
      ...when,
      BAND,
      FREQ,
      RST_SENT: '-21',
      RST_RCVD: '-18',
      ...ours,
      QSL_RCVD: pick('YNN'),
      ...more,
    };
  });
}

export async function upload(client, kind, bytes) {
  const id = await client.ask({ type: 'upload', id: null, base64: bytes.toString('base64') });
  return client.ask({ type: 'importFile', id, kind });
}
