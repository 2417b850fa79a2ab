/** A line of band activity, as far as WSJT-X's formats need it. */
import type { Decode } from '../../modes/decode.ts';
import { isQ65 } from '../../modes/modes.ts';

export interface HeardLine extends Pick<
  Decode,
  'message' | 'snrDb' | 'dtSeconds' | 'frequencyHz' | 'assist' | 'doubtful' | 'periods'
> {
  readonly kind: 'heard';
  readonly periodUtcMs: number;
}

export interface SentLine {
  readonly kind: 'sent';
  readonly message: string;
  readonly frequencyHz: number;
}

/** WSJT-X's number for each kind of a priori knowledge. */
const AP_TYPES: Partial<Record<string, number>> = {
  CQ: 1,
  'my call': 2,
  'both calls': 3,
  'likely message': 3,
  'deep search': 5,
};

function methodFlagOf({ assist, doubtful }: HeardLine, mode: string): string {
  const apType = AP_TYPES[assist ?? ''] ?? 0;
  if (isQ65(mode)) return `q${apType}`;
  if (assist === 'deep search') return doubtful ? 'd2' : 'd9';
  return apType > 0 ? `a${apType}` : 'f';
}

/** What WSJT-X prints after a message: any doubt, how it was decoded, and the number of periods averaged. */
export function flagsOf(line: HeardLine, mode: string): string {
  return `${line.doubtful ? '? ' : ''}${methodFlagOf(line, mode)}${line.periods > 1 ? line.periods : ''}`;
}
