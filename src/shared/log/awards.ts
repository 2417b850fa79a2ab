/** What a log has earned on each band, and what a station heard would add to it. */
import { baseCall } from '../amateur/callsign.ts';
import { upper } from '../base/text.ts';
import type { AdifFields } from '../contact/record.ts';
import { wavelengthM } from './adif-bands.ts';
import { type Award, AWARDS, type BandAwards, type Credit, type Novelty } from './award-types.ts';
import { type CountryTable, type Entity, entityOf } from './countries.ts';
import { confirmationsOf, isYes } from './fields.ts';

/** All that awards need of a contact's ADIF fields. */
export const AWARD_FIELDS = [
  ...['DXCC', 'COUNTRY', 'CONT', 'STATE', 'VUCC_GRIDS', 'FORCE_INIT'],
  ...['QSO_COMPLETE', 'QSL_RCVD', 'QSL_RCVD_VIA', 'LOTW_QSL_RCVD'],
];

export interface Worked {
  readonly call: string;
  readonly grid: string | null;
  readonly band: string;
  readonly startUtcMs: number;
  readonly fields: AdifFields;
}

export const STATES = (
  'AK AL AR AZ CA CO CT DE FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO MS ' +
  'MT NC ND NE NH NJ NM NV NY OH OK OR PA RI SC SD TN TX UT VA VT WA WI WV WY'
).split(' ');
export const CONTINENTS = new Map(
  Object.entries({ AF: 'Africa', AS: 'Asia', EU: 'Europe', NA: 'North America', OC: 'Oceania', SA: 'South America' }),
);
const [UNITED_STATES, ALASKA, HAWAII] = ['291', '6', '110'];

type Tally = { -readonly [K in keyof Credit]: Credit[K] };
/** One station at one place. */
interface Initial {
  readonly credit: Tally;
  readonly entityKey: string;
  square: string;
}
interface BandTally {
  readonly credits: Record<Award, Map<string, Tally>>;
  readonly initials: Map<string, Initial[]>;
}

/** RR73 is a roger, though it is spelled like a square. */
const squareOf = (grid: string | null): string => /^(?!RR73)[A-R]{2}\d\d/.exec(upper(grid))?.[0] ?? '';

function stateOf(entityKey: string, given: string): string {
  if (entityKey === ALASKA || entityKey === HAWAII) return entityKey === ALASKA ? 'AK' : 'HI';
  // The District of Columbia counts for Maryland.
  const state = given === 'DC' ? 'MD' : given;
  return entityKey === UNITED_STATES && STATES.includes(state) ? state : '';
}

function earlierInitial(tally: BandTally, call: string, entityKey: string, square: string): Initial | undefined {
  return tally.initials
    .get(baseCall(call))
    ?.findLast((each) => each.entityKey === entityKey && (!square || !each.square || each.square === square));
}

export class Awards {
  readonly #countries: CountryTable;
  readonly #entities: Map<string, Entity>;
  readonly #bands = new Map<string, BandTally>();

  /** `contacts` is oldest first. */
  constructor(countries: CountryTable, contacts: Iterable<Worked>) {
    this.#countries = countries;
    this.#entities = new Map(countries.entities.map((entity) => [entity.key, entity]));
    for (const contact of contacts)
      if (contact.band && !/^N/.test(upper(contact.fields.QSO_COMPLETE))) this.#count(contact);
  }

  /** From the lowest band up. */
  get totals(): BandAwards[] {
    const totalOf = (credits: Map<string, Tally>): BandAwards['totals'][Award] => ({
      worked: credits.size,
      confirmed: [...credits.values()].filter(({ confirmed }) => confirmed).length,
    });
    return [...this.#bands]
      .sort(([a], [b]) => wavelengthM(b) - wavelengthM(a) || 0)
      .map(([band, { credits }]) => ({
        band,
        totals: Object.fromEntries(AWARDS.map((award) => [award, totalOf(credits[award])])) as BandAwards['totals'],
      }));
  }

  /** In the order in which they were first worked. */
  credits(band: string, award: Award): Credit[] {
    return [...(this.#bands.get(band)?.credits[award].values() ?? [])];
  }

  noveltyOf(band: string, call: string, grid: string): Novelty {
    const [tally, entity, square] = [this.#bands.get(band), entityOf(this.#countries, call), squareOf(grid)];
    return {
      country: entity?.name ?? null,
      isNewInitial: !tally || !earlierInitial(tally, call, entity?.key ?? '', square),
      isNewGrid: !!square && !tally?.credits.grids.has(square),
      isNewCountry: !!entity && !tally?.credits.dxcc.has(entity.key),
    };
  }

  /** The log's own word comes first, since prefixes change hands. Its 0 means no entity. */
  #entityOf({ fields: { DXCC, COUNTRY } }: Worked, byCall: Entity | null): Entity | null {
    const key = DXCC?.trim() ? String(Number(DXCC)) : 'NaN';
    if (key === 'NaN' || key === byCall?.key) return byCall;
    return key === '0' ? null : (this.#entities.get(key) ?? { key, name: COUNTRY || `Entity ${key}`, continent: '' });
  }

  #tallyOf(band: string): BandTally {
    if (!this.#bands.has(band)) {
      const credits = Object.fromEntries(AWARDS.map((award) => [award, new Map()])) as BandTally['credits'];
      this.#bands.set(band, { credits, initials: new Map() });
    }
    return this.#bands.get(band)!;
  }

  #count(contact: Worked): void {
    const { call, fields, startUtcMs } = contact;
    const [tally, byCall] = [this.#tallyOf(contact.band), entityOf(this.#countries, call)];
    const [entity, square] = [this.#entityOf(contact, byCall), squareOf(contact.grid)];
    const confirmed = confirmationsOf(fields).length > 0;
    const credit = (award: Award, key: string, name = key): Tally => {
      const found = tally.credits[award].get(key) ?? { key, name, call, startUtcMs, confirmed };
      tally.credits[award].set(key, found);
      found.confirmed ||= confirmed;
      return found;
    };

    // By the call alone, as a station heard will be judged.
    const entityKey = byCall?.key ?? '';
    const earlier = isYes(fields.FORCE_INIT) ? undefined : earlierInitial(tally, call, entityKey, square);
    const initial = credit('initials', earlier?.credit.key ?? String(tally.credits.initials.size + 1), square);
    if (earlier) initial.name = earlier.square ||= square;
    else {
      const others = tally.initials.get(baseCall(call)) ?? [];
      others.push({ credit: initial, entityKey, square });
      tally.initials.set(baseCall(call), others);
    }

    for (const each of [square, ...(fields.VUCC_GRIDS?.split(',', 4).map(squareOf) ?? [])])
      if (each) credit('grids', each);
    if (entity) credit('dxcc', entity.key, entity.name);
    const state = stateOf(entity?.key ?? '', upper(fields.STATE));
    if (state) credit('states', state);
    const continent = [upper(fields.CONT), entity?.continent ?? ''].find((each) => CONTINENTS.has(each));
    if (continent) credit('continents', continent, CONTINENTS.get(continent));
  }
}
