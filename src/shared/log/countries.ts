/** Which DXCC entity a callsign is in, by AD1C's country files. */
import type { CFIndexes } from '@ham2k/lib-country-files';
import { baseCall } from '../amateur/callsign.ts';
import { textOfFile } from '../base/text-file.ts';

export interface Entity {
  /** Its DXCC number, or its prefix if it is too new for us to know that. */
  readonly key: string;
  readonly name: string;
  readonly continent: string;
}

export interface CountryTable {
  readonly entities: readonly Entity[];
  /** A whole call is marked with "=", as in the file. */
  readonly aliases: ReadonlyMap<string, Entity>;
}

/** After a call these say how it is operated, though some are also prefixes. */
const NO_PLACE = /^(P|M|A|B|R|J|T|LH|AG|AE|QRPP?|EME|[A-Z]{4,})$/;

/** Places of the WAE list, such as European Turkey, count as their DXCC entity, but on their own continent. */
export function tableOfPackage({ entities, exact, prefix, exactWAE, prefixWAE }: CFIndexes): CountryTable {
  const byCode = new Map<number, Entity>();
  for (const { dxccCode, name, continent, isWAE } of Object.values(entities))
    if (!isWAE) byCode.set(dxccCode, { key: String(dxccCode), name, continent });
  const aliases = new Map<string, Entity>();
  for (const [mark, matches] of [
    ['', prefix],
    ['', prefixWAE],
    ['=', exact],
    ['=', exactWAE],
  ] as const) {
    for (const [alias, { p, o }] of Object.entries(matches)) {
      const [entity, continent] = [byCode.get(entities[p].dxccCode)!, o ?? entities[p].continent];
      aliases.set(mark + alias, continent === entity.continent ? entity : { ...entity, continent });
    }
  }
  return { entities: [...byCode.values()], aliases };
}

/** The file has no DXCC numbers, so they are found in `known` by prefix. Throws an Error that names the fault. */
export function readCtyDat(file: Uint8Array, known: CFIndexes): CountryTable {
  const numbers = new Map(Object.values(known.entities).map((each) => [each.entityPrefix, String(each.dxccCode)]));
  const [entities, aliases] = [new Map<string, Entity>(), new Map<string, Entity>()];
  const regions: [names: string[], key: string | undefined, continent: string][] = [];
  const add = (names: readonly string[], entity: Entity): void => {
    for (const name of names) {
      const [alias, continent] = [/^=?[A-Z\d/]+/.exec(name)?.[0], /\{([A-Z]{2})\}/.exec(name)?.[1]];
      if (alias) aliases.set(alias, continent ? { ...entity, continent } : entity);
    }
  };
  const entries = textOfFile(file).split(';');
  for (const entry of entries.slice(0, -1)) {
    const parts = entry.split(':').map((part) => part.trim());
    const [name, , , continent, , , , prefix, list] = parts;
    if (parts.length !== 9 || !/^[A-Z]{2}$/.test(continent))
      throw new Error(`the entry that starts ${JSON.stringify(name.slice(0, 30))} is not in the format of cty.dat`);
    const names = list.split(',').map((alias) => alias.trim());
    const key = numbers.get(prefix);
    if (prefix.startsWith('*')) regions.push([names, key, continent]);
    else add(names, entities.set(key ?? prefix, { key: key ?? prefix, name, continent }).get(key ?? prefix)!);
  }
  if (entities.size === 0) throw new Error('it holds no country in the format of cty.dat');
  if (/\w/.test(entries.at(-1)!)) throw new Error('its last entry is cut short');
  for (const [names, key = '', continent] of regions)
    if (entities.has(key)) add(names, { ...entities.get(key)!, continent });
  return { entities: [...entities.values()], aliases };
}

/** The part of a call that says where it is. Null at sea or in the air. */
function placePartOf(call: string): string | null {
  const [first, ...rest] = call.split('/');
  if (rest.some((part) => part === 'MM' || part === 'AM')) return null;
  const parts = [first, ...rest.filter((part) => part && !NO_PLACE.test(part))];
  const home = baseCall(parts.join('/')).split('/')[0];
  const other = parts.find((part) => part !== home);
  if (!other) return home;
  // A figure alone is another call area of the same country.
  return /^\d+$/.test(other) ? home.replace(/\d(?=[A-Z]*$)/, other.length === 1 ? other : '$&') : other;
}

export function entityOf({ aliases }: CountryTable, call: string): Entity | null {
  const whole = aliases.get(`=${call}`);
  const part = whole ? null : call.includes('/') ? placePartOf(call) : call;
  if (part === null) return whole ?? null;
  // Guantanamo Bay has only the KG4 calls with two letters.
  const longest = /^KG4([A-Z]|[A-Z]{3})$/.test(part) ? 2 : Math.min(part.length, 8);
  let entity = aliases.get(`=${part}`);
  for (let length = longest; !entity && length > 0; length--) entity = aliases.get(part.slice(0, length));
  return entity ?? null;
}
