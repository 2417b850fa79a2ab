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

/** The station that sent one line of the band activity. */
interface Sender {
  readonly lineId: number;
  readonly call: string;
  readonly grid: string;
}

const keyOf = ({ call, grid }: { call: string; grid?: string }): string => `${call} ${grid}`;

function markOf(novelty: Novelty): Mark {
  const country = novelty.country ?? '';
  if (novelty.isNewCountry) return { text: 'new country', country, isNew: true };
  if (novelty.isNewGrid) return { text: 'new grid', country, isNew: true };
  if (novelty.isNewInitial) return { text: 'new initial', country, isNew: true };
  return { text: 'worked before', country, isNew: false };
}

/** A message with no locator, such as a report, is given the locator that its sender last sent. */
function sendersOf(lines: readonly Line[], myCall: string): Sender[] {
  const lastGrids = new Map<string, string>();
  const senders: Sender[] = [];
  for (const line of lines) {
    if (line.kind === 'sent' || line.doubtful) continue;
    const { from: call, to, grid } = parseMessage(line.message) ?? {};
    if (!call || isSameStation(call, myCall)) continue;
    if (grid) lastGrids.set(call, grid);
    // Reports and acknowledgements sent to us are part of a contact under way, where a mark would only distract.
    if (!grid && to && isSameStation(to, myCall)) continue;
    senders.push({ lineId: line.id, call, grid: lastGrids.get(call) ?? '' });
  }
  return senders;
}

/** The mark for each line that has one, by line id. */
export function useMarks(
  lines: readonly Line[],
  myCall: string,
  band: string,
  practice: boolean,
): ReadonlyMap<number, Mark> {
  const senders = useMemo(() => sendersOf(lines, myCall), [lines, myCall]);
  const distinct = new Map(senders.map(({ call, grid }) => [keyOf({ call, grid }), { call, grid }]));
  const stations = [...distinct.values()];
  const { result, asked } = useAnswer(stations.length > 0 ? { type: 'rateStations', practice, band, stations } : null);
  return useMemo(() => {
    const byStation = new Map(result?.map((novelty, index) => [keyOf(asked!.stations[index]), markOf(novelty)]));
    const byLine = new Map<number, Mark>();
    for (const sender of senders) {
      const mark = byStation.get(keyOf(sender));
      if (mark) byLine.set(sender.lineId, mark);
    }
    return byLine;
  }, [senders, result, asked]);
}
