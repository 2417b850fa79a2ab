/** What each station in the band activity would add to the log. */
import { useMemo } from 'react';
import { isSameStation } from '../../shared/amateur/callsign.ts';
import { parseMessage } from '../../shared/contact/parse-message.ts';
import type { Line } from '../../shared/contract/events.ts';
import type { Novelty } from '../../shared/log/award-types.ts';
import { useAnswer } from '../common/useAnswer.ts';

export interface Mark {
  readonly text: string;
  readonly country: string;
  readonly isNew: boolean;
}

function markOf({ country, isNewCountry, isNewGrid, isNewInitial }: Novelty): Mark {
  const best = isNewCountry ? 'new country' : isNewGrid ? 'new grid' : isNewInitial ? 'new initial' : '';
  return { text: best || 'worked before', country: country ?? '', isNew: !!best };
}

/** By line id. A report names no locator, so it is judged by the one that its sender last gave. */
export function useMarks(
  lines: readonly Line[],
  myCall: string,
  band: string,
  practice: boolean,
): ReadonlyMap<number, Mark> {
  const senders = useMemo(() => {
    const grids = new Map<string, string>();
    return lines.flatMap((line) => {
      const { from: call, to, grid } = (line.kind !== 'sent' && !line.doubtful && parseMessage(line.message)) || {};
      if (!call || isSameStation(call, myCall)) return [];
      if (grid) grids.set(call, grid);
      // Within a contact, the mark would only be in the way.
      if (!grid && to && isSameStation(to, myCall)) return [];
      return { id: line.id, call, grid: grids.get(call) ?? '' };
    });
  }, [lines, myCall]);
  const stations = [...new Map(senders.map(({ call, grid }) => [`${call} ${grid}`, { call, grid }])).values()];
  const { result, asked } = useAnswer(stations.length > 0 ? { type: 'rateStations', practice, band, stations } : null);
  return useMemo(() => {
    const marks = new Map(
      result?.map((novelty, index) => [Object.values(asked!.stations[index]).join(' '), markOf(novelty)]),
    );
    return new Map(
      senders.flatMap(({ id, call, grid }) =>
        marks.has(`${call} ${grid}`) ? [[id, marks.get(`${call} ${grid}`)!]] : [],
      ),
    );
  }, [senders, result, asked]);
}
