/** The lines of WSJT-X's ALL.TXT and azel.dat. */
import type { Place } from '../../amateur/locator.ts';
import type { Line } from '../../contract/events.ts';
import { dateAndTime } from '../../log/fields.ts';
import { isQ65 } from '../../modes/modes.ts';
import { dopplerRatio } from '../../moon/path.ts';
import { lookAtMoon, lookAtSun, type Pointing } from '../../moon/position.ts';

type Decoded = Exclude<Line, { kind: 'sent' }>;

/** WSJT-X's figure for how much was assumed. */
const KNOWLEDGE: Partial<Record<string, number>> = {
  CQ: 1,
  'my call': 2,
  'both calls': 3,
  'likely message': 3,
  'deep search': 5,
};

const fixed = (value: number, width: number, decimals: number): string => value.toFixed(decimals).padStart(width);

export function flagsOf({ assist, doubtful, periods }: Decoded, mode: string): string {
  const level = KNOWLEDGE[assist ?? ''] ?? 0;
  const inJt65 = assist === 'deep search' ? `d${doubtful ? 2 : 9}` : level > 0 ? `a${level}` : 'f';
  return `${doubtful ? '? ' : ''}${isQ65(mode) ? `q${level}` : inJt65}${periods > 1 ? periods : ''}`;
}

/** A sent line bears `nowUtcMs`, and a received one its period's start. */
export function allTxtLine(line: Line, frequencyHz: number, mode: string, nowUtcMs: number): string {
  const isSent = line.kind === 'sent';
  const [date, time] = dateAndTime(isSent ? nowUtcMs : line.periodUtcMs);
  const name = isQ65(mode) ? mode : /^(JT65|CW)/.exec(mode)![0];
  const figures = `${fixed(isSent ? 0 : line.snrDb, 4, 0)}${fixed(isSent ? 0 : line.dtSeconds, 5, 1)}${fixed(line.frequencyHz, 5, 0)}`;
  const text = isSent ? line.message : `${line.message.padEnd(isQ65(mode) ? 37 : 22)} ${flagsOf(line, mode)}`;
  return `${date.slice(2)}_${time}${fixed(frequencyHz / 1e6, 10, 3)} ${isSent ? 'Tx' : 'Rx'} ${name.padEnd(6)}${figures} ${text}`;
}

export function azelLines(
  own: Place,
  dx: Place | null,
  frequencyHz: number,
  isSending: boolean,
  utcMs: number,
): string[] {
  const time = new Date(utcMs).toISOString().slice(11, 19);
  const look = ({ azimuthDeg, elevationDeg }: Pointing, name: string): string =>
    [time, fixed(azimuthDeg, 5, 1), fixed(elevationDeg, 5, 1), name].join();
  const doppler = (from: Place | null): string => {
    const [now, before, after] = [0, -30_000, 30_000].map((ms) =>
      from ? frequencyHz * dopplerRatio(from, own, utcMs + ms) : 0,
    );
    return [fixed(now, 8, 1), fixed(after - before, 8, 2)].join();
  };
  return [
    look(lookAtMoon(own, utcMs), 'Moon'),
    look(lookAtSun(own, utcMs), 'Sun'),
    look({ azimuthDeg: 0, elevationDeg: 0 }, 'Source'),
    [fixed(Math.floor(frequencyHz / 1e6), 5, 0), doppler(dx), doppler(own), 'Doppler', isSending ? ' T' : ' R'].join(),
  ];
}
