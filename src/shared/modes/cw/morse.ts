/** International Morse code, as the times at which the key is down. */
import { tidyText } from '../../base/text.ts';
import type { KeyDown, TonePattern } from '../../dsp/tone-synthesizer.ts';

/** An operator's style of keying. */
export interface KeyingStyle {
  readonly wordsPerMinute: number;
  /** The gap between letters, in dots. The standard is 3. */
  readonly letterGapDots: number;
}

export const DEFAULT_KEYING: KeyingStyle = { wordsPerMinute: 14, letterGapDots: 4 };

const CODES: Partial<Record<string, string>> = Object.fromEntries(
  (
    'A.- B-... C-.-. D-.. E. F..-. G--. H.... I.. J.--- K-.- L.-.. M-- N-. O--- P.--. Q--.- R.-. S... T- U..- V...- W.-- ' +
    'X-..- Y-.-- Z--.. 0----- 1.---- 2..--- 3...-- 4....- 5..... 6-.... 7--... 8---.. 9----. /-..-. ?..--.. ..-.-.- ' +
    ',--..-- =-...- +.-.-. --....-'
  )
    .split(' ')
    .map((entry) => [entry[0], entry.slice(1)]),
);
/** The word PARIS is 50 dots long. */
const DOT_SECONDS_AT_ONE_WPM = 1.2;
const WORD_OVER_LETTER_GAP = 7 / 3;
/** A Doppler correction that is made in the audio is updated once a slot. */
const SLOT_SECONDS = 0.25;

/** Leaves out what Morse has no sign for. */
export function textAsSent(text: string): string {
  return tidyText([...tidyText(text)].filter((letter) => letter === ' ' || CODES[letter]).join(''));
}

function keyWord(word: string, fromSeconds: number, dotSeconds: number, letterGapDots: number): KeyDown[] {
  let dots = 0;
  return [...word].flatMap((letter) => {
    const marks = [...CODES[letter]!].map((sign): KeyDown => {
      const from = dots;
      dots += sign === '.' ? 2 : 4;
      return [fromSeconds + from * dotSeconds, fromSeconds + (dots - 1) * dotSeconds];
    });
    dots += letterGapDots - 1;
    return marks;
  });
}

/** Repeats the whole text while there is room, with a pause between, and then its last word. */
export function modulate(
  text: string,
  frequencyHz: number,
  roomSeconds: number,
  { wordsPerMinute, letterGapDots }: KeyingStyle,
): TonePattern {
  const words = textAsSent(text).split(' ').filter(Boolean);
  if (words.length === 0) throw new Error('Morse code cannot send that text');
  const dotSeconds = DOT_SECONDS_AT_ONE_WPM / wordsPerMinute;
  const wordGapSeconds = WORD_OVER_LETTER_GAP * letterGapDots * dotSeconds;
  const keyDown: KeyDown[] = [];
  /** Adds some words after `gaps` word gaps, if all of them fit. Returns whether they did. */
  const tryAppend = (more: readonly string[], gaps: number): boolean => {
    const marks: KeyDown[] = [];
    for (const word of more) {
      const last = marks.at(-1) ?? keyDown.at(-1);
      const fromSeconds = last ? last[1] + wordGapSeconds * (marks.length > 0 ? 1 : gaps) : 0;
      marks.push(...keyWord(word, fromSeconds, dotSeconds, letterGapDots));
    }
    const fits = marks.at(-1)![1] <= roomSeconds - SLOT_SECONDS;
    if (fits) keyDown.push(...marks);
    return fits;
  };
  if (!tryAppend(words, 2))
    throw new Error(
      `"${words.join(' ')}" does not fit in the ${Math.floor(roomSeconds)} s left of the period at ${wordsPerMinute} wpm`,
    );
  const onceSeconds = keyDown.at(-1)![1];
  while (tryAppend(words, 2));
  while (tryAppend(words.slice(-1), 1));
  const slots = Math.ceil(keyDown.at(-1)![1] / SLOT_SECONDS) + 1;
  return { slotSeconds: SLOT_SECONDS, frequenciesHz: new Array<number>(slots).fill(frequencyHz), keyDown, onceSeconds };
}
