/**
 * Cuts a long list down to the messages that could be in one signal, by the power in their tones. That takes one sum
 * for each message, where fitting the timing to it takes a Fourier transform.
 */
import { withScratch } from '../../dsp/kernels.ts';
import { netScoresOf } from '../accept/rivals.ts';
import type { CandidateSignal } from '../demodulate/candidate-signal.ts';
import { detectNoncoherently } from '../demodulate/noncoherent-detector.ts';
import { scoreSymbols } from '../demodulate/scores.ts';
import { type MessageList, selectMessages } from '../prior/message-list.ts';

/**
 * A message that can be decoded stands some five standard deviations above the rest by power alone, so it is nearly
 * always among the first few. More would find it a little more often, in more time (bench/assistance.ts).
 */
const SHORTLIST_LENGTH = 64;

/** The messages keep their costs, since they were chosen from the whole list. */
export function shortlistFor(signal: CandidateSignal, list: MessageList): MessageList {
  if (list.costs.length <= SHORTLIST_LENGTH) return list;
  const line = signal.lines[signal.candidate.fading ? 0 : signal.lines.length >> 1];
  const netScores = withScratch(() => {
    const symbols = detectNoncoherently(signal.spectra, line, Math.sqrt(1 + line.widthBins));
    return netScoresOf(scoreSymbols(symbols).scores, list);
  });
  const least = netScores.toSorted().at(-SHORTLIST_LENGTH)!;
  const indices: number[] = [];
  for (let i = 0; i < netScores.length; i++) if (!(netScores[i] < least)) indices.push(i);
  return selectMessages(list, indices.slice(0, SHORTLIST_LENGTH));
}
