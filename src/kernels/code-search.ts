/**
 * Soft information-set decoding. It finds a likely word of any binary linear code whose words are 63 symbols of 6 bits.
 * A word is kept in 64 bytes.
 *
 * Each trial draws an information set, which is enough reliable positions to determine a codeword, and splits it in
 * two. It lists the likeliest symbols for each half, and pairs only those entries that together agree with two more
 * positions, called the key. So lists of n entries try n² words. A level is a position's place in the order of the
 * draw. The idea is Stern's ("A method for finding codewords of small weight", 1988), with soft values as in Valembois
 * and Fossorier's box and match decoding (IEEE Trans. Inf. Theory 50, 2004).
 */
import { byteAt, floatAt, intAt, putByte, putFloat, putInt } from './simd';

const Q = 64;
const POSITIONS = 63;
const WORD = 64;
const KEYS = 4096;
/**
 * In a sparse code a key can depend on few positions, and then many entries share it. More finds more, in more time
 * (bench/crowd.ts).
 */
const MAX_MATCHES = 8;
/** The prefilter knows this many of each position's likeliest symbols. Its code is unrolled for three. */
const PREFILTER_RANKS = 3;
/** More gives the ranking more to choose from (bench/sensitivity.ts), and takes it longer (bench/crowd.ts). */
export const KEPT_WORDS = 32;
/** The most entries in one list. */
const CAPACITY = 16384;
/** Costs, keys, the numbers of their words, and the words. */
const LIST_BYTES = CAPACITY * (12 + WORD);
export const SEARCH_BYTES = 2 * LIST_BYTES + 4 * CAPACITY;

/** Each position's symbols, likeliest first, and how much less each scores than the first. */
const RANKED = memory.data(Q * Q);
const COSTS = memory.data(4 * Q * Q, 16);
/** For each of the prefilter's ranks: every position's symbol, and its score as a byte. */
const TOP_SYMBOLS = memory.data(PREFILTER_RANKS * WORD, 16);
const TOP_WEIGHTS = memory.data(PREFILTER_RANKS * WORD, 16);
/** The positions of a trial, most reliable first, and the jittered unreliabilities that they were sorted by. */
const ORDER = memory.data(Q);
const DRAWS = memory.data(4 * Q, 16);
/** For each level: its first row in the reduced generator matrix, and which of its six bits are pivots. */
const FIRST_ROWS = memory.data(Q);
const MASKS = memory.data(Q);
/** For each other symbol that one level could have: the change to the word, its cost, and the change to the key. */
const OPTION_WORDS = memory.data(Q * WORD, 16);
const OPTION_COSTS = memory.data(4 * Q, 16);
const OPTION_KEYS = memory.data(4 * Q, 16);
/** A hash table of the first list: for each key, the head of a chain of entries. */
const HEADS = memory.data(4 * KEYS, 16);
const TRIAL = memory.data(WORD, 16);

let randomState: u32 = 1;
/**
 * Entries that cost this much are left out. It adapts from trial to trial, to keep the lists at the length asked for.
 */
let costLimit: f32 = 0;
/** No word that scores this or less can be among those kept. */
let leastKept: f32 = 0;

/** The prefilter's threshold, times 64. */
let prefilterThreshold = 0;
let lowKeyPosition = 0;
let highKeyPosition = 0;

function uniform(): f32 {
  randomState ^= randomState << 13;
  randomState ^= randomState >> 17;
  randomState ^= randomState << 5;
  return <f32>(randomState >> 8) / 16777216;
}

function xorWords(to: usize, a: usize, b: usize): void {
  v128.store(to, v128.xor(v128.load(a), v128.load(b)));
  v128.store(to, v128.xor(v128.load(a, 16), v128.load(b, 16)), 16);
  v128.store(to, v128.xor(v128.load(a, 32), v128.load(b, 32)), 32);
  v128.store(to, v128.xor(v128.load(a, 48), v128.load(b, 48)), 48);
}

function scoreOf(scores: usize, word: usize): f32 {
  let a: f32 = 0;
  let b: f32 = 0;
  let c: f32 = 0;
  for (let position = 0; position < POSITIONS; position += 3) {
    a += floatAt(scores, Q * byteAt(word, position) + position);
    b += floatAt(scores, Q * byteAt(word, position + 1) + position + 1);
    c += floatAt(scores, Q * byteAt(word, position + 2) + position + 2);
  }
  return a + b + c;
}

/** Puts TRIAL in place of the worst word kept, if it is better. A word that is met again has the very same score. */
function keepIfBetter(best: usize, bestScores: usize, score: f32): void {
  if (score <= leastKept) return;
  let worst = 0;
  for (let i = 0; i < KEPT_WORDS; i++) {
    if (floatAt(bestScores, i) == score) return;
    if (floatAt(bestScores, i) < floatAt(bestScores, worst)) worst = i;
  }
  leastKept = floatAt(bestScores, worst);
  if (score <= leastKept) return;
  putFloat(bestScores, worst, score);
  memory.copy(best + WORD * worst, TRIAL, WORD);
}

/** The prefilter: a quick, rough score of the sum of two words, from the few likeliest symbols of each position. */
function prefilter(a: usize, b: usize): i32 {
  let sum = i8x16.splat(0);
  for (let at: usize = 0; at < <usize>WORD; at += 16) {
    const word = v128.xor(v128.load(a + at), v128.load(b + at));
    const first = v128.and(i8x16.eq(word, v128.load(TOP_SYMBOLS + at)), v128.load(TOP_WEIGHTS + at));
    const second = v128.and(i8x16.eq(word, v128.load(TOP_SYMBOLS + at, WORD)), v128.load(TOP_WEIGHTS + at, WORD));
    const third = v128.and(
      i8x16.eq(word, v128.load(TOP_SYMBOLS + at, 2 * WORD)),
      v128.load(TOP_WEIGHTS + at, 2 * WORD),
    );
    sum = i8x16.add(sum, v128.or(first, v128.or(second, third)));
  }
  const pairs = i16x8.extadd_pairwise_i8x16_u(sum);
  const fours = <u64>i64x2.extract_lane(pairs, 0) + <u64>i64x2.extract_lane(pairs, 1);
  return <i32>((fours * 0x0001000100010001) >> 48);
}

/** Puts `label` among the first `count` labels, which are in order of their values, least first. */
function insert(labels: usize, values: usize, count: i32, label: i32, value: f32): void {
  let i = count;
  for (; i > 0 && floatAt(values, i - 1) > value; i--) {
    putFloat(values, i, floatAt(values, i - 1));
    putByte(labels, i, byteAt(labels, i - 1));
  }
  putFloat(values, i, value);
  putByte(labels, i, label);
}

/** Prepares for the trials, from the scores that are to guide them. The same scores and seed give the same trials. */
export function beginCodeSearch(scores: usize, seed: u32): void {
  for (let position = 0; position < POSITIONS; position++) {
    const costs = COSTS + 4 * Q * position;
    for (let symbol = 0; symbol < Q; symbol++)
      insert(RANKED + Q * position, costs, symbol, symbol, -floatAt(scores, Q * symbol + position));
    for (let rank = Q - 1; rank >= 0; rank--) putFloat(costs, rank, floatAt(costs, rank) - floatAt(costs, 0));
    for (let rank = 0; rank < PREFILTER_RANKS; rank++) {
      putByte(TOP_SYMBOLS, WORD * rank + position, byteAt(RANKED, Q * position + rank));
      putByte(
        TOP_WEIGHTS,
        WORD * rank + position,
        <i32>min<f32>(60, 6 * (floatAt(costs, Q / 4) - floatAt(costs, rank))),
      );
    }
  }
  randomState = seed * 0x9e3779b1 + 1;
  costLimit = 4;
  leastKept = -Infinity;
  prefilterThreshold = 0;
}

/** Reduces the rows so that the first positions in ORDER carry the message. Returns how many positions that takes. */
function eliminate(rows: usize, dimension: i32): i32 {
  let rank = 0;
  let level = 0;
  for (; rank < dimension; level++) {
    const position = byteAt(ORDER, level);
    putByte(FIRST_ROWS, level, rank);
    let mask = 0;
    for (let bit = 1; bit < Q; bit <<= 1) {
      let found = rank;
      while (found < dimension && !(byteAt(rows, WORD * found + position) & bit)) found++;
      if (found == dimension) continue;
      const pivot = rows + WORD * rank;
      if (found != rank) xorWords(pivot, pivot, rows + WORD * found);
      for (let row = rows; row < rows + WORD * dimension; row += WORD) {
        const chosen = i8x16.splat(-(<i8>((byteAt(row, position) & bit) != 0)) & -(<i8>(row != pivot)));
        for (let at: usize = 0; at < <usize>WORD; at += 16)
          v128.store(row + at, v128.xor(v128.load(row + at), v128.and(v128.load(pivot + at), chosen)));
      }
      mask |= bit;
      rank++;
    }
    putByte(MASKS, level, mask);
  }
  return level;
}

/** Adds to `word` the codeword that changes one level's symbol by `change`, and no other level's. */
function changeSymbol(word: usize, rows: usize, level: i32, change: i32): void {
  let row = rows + WORD * byteAt(FIRST_ROWS, level);
  for (let bit = 1; bit < Q; bit <<= 1) {
    if (!(byteAt(MASKS, level) & bit)) continue;
    if (change & bit) xorWords(word, word, row);
    row += WORD;
  }
}

function keyOf(word: usize): i32 {
  return byteAt(word, lowKeyPosition) | (byteAt(word, highKeyPosition) << 6);
}

/** Lists the other symbols of a level that cost less than `costLimit`, and returns their number. */
function listOptions(rows: usize, level: i32, isKey: bool): i32 {
  const position = byteAt(ORDER, level);
  const mask = isKey ? Q - 1 : byteAt(MASKS, level);
  let seen: u64 = 1;
  let count = 0;
  for (let rank = 1; rank < Q && floatAt(COSTS, Q * position + rank) < costLimit; rank++) {
    const change = (byteAt(RANKED, Q * position + rank) ^ byteAt(RANKED, Q * position)) & mask;
    if ((seen >> change) & 1) continue;
    seen |= (<u64>1) << change;
    const word = OPTION_WORDS + WORD * count;
    xorWords(word, word, word);
    if (isKey) putByte(word, position, change);
    else changeSymbol(word, rows, level, change);
    putInt(OPTION_KEYS, count, keyOf(word));
    putFloat(OPTION_COSTS, count++, floatAt(COSTS, Q * position + rank));
  }
  putFloat(OPTION_COSTS, count, Infinity);
  return count;
}

/**
 * Grows one half's list from its first word, over every second level, and returns its length. A wrong symbol in the
 * key's position changes no word.
 */
function fillList(list: usize, rows: usize, firstLevel: i32, levels: i32, firstKey: i32): i32 {
  const keys = list + 4 * CAPACITY;
  const numbers = list + 8 * CAPACITY;
  const words = list + 12 * CAPACITY;
  const limit = costLimit;
  putFloat(list, 0, 0);
  putInt(keys, 0, firstKey);
  putInt(numbers, 0, 0);
  let count = 1;
  for (let level = firstLevel; level < levels + 2; level += 2) {
    const isKey = level >= levels;
    if (listOptions(rows, level, isKey) == 0) continue;
    for (let entry = 0, end = count; entry < end && count < CAPACITY - Q; entry++) {
      const cost = floatAt(list, entry);
      for (let option = 0; cost + floatAt(OPTION_COSTS, option) < limit; option++, count++) {
        putFloat(list, count, cost + floatAt(OPTION_COSTS, option));
        putInt(keys, count, intAt(keys, entry) ^ intAt(OPTION_KEYS, option));
        putInt(numbers, count, isKey ? entry : count);
        if (!isKey) xorWords(words + WORD * count, words + WORD * entry, OPTION_WORDS + WORD * option);
      }
    }
  }
  return count;
}

/**
 * One trial on the code `offset` + span(`rows`), which it leaves in another basis. Positions are drawn by
 * `unreliabilities`, each moved at random by up to `jitter`. `best` and `bestScores` keep the best words so far, in no
 * order.
 */
export function tryInformationSet(
  scores: usize,
  unreliabilities: usize,
  jitter: f32,
  rows: usize,
  dimension: i32,
  offset: usize,
  listLength: i32,
  work: usize,
  best: usize,
  bestScores: usize,
): void {
  for (let position = 0; position < POSITIONS; position++)
    insert(ORDER, DRAWS, position, position, floatAt(unreliabilities, position) + jitter * (uniform() - uniform()));
  const levels = eliminate(rows, dimension);
  if (levels + 2 > POSITIONS) return;
  lowKeyPosition = byteAt(ORDER, levels);
  highKeyPosition = byteAt(ORDER, levels + 1);

  const other = work + LIST_BYTES;
  const links = work + 2 * LIST_BYTES;
  const words = work + 12 * CAPACITY;
  const otherWords = other + 12 * CAPACITY;
  memory.copy(words, offset, WORD);
  memory.fill(otherWords, 0, WORD);
  for (let level = 0; level < levels; level++) {
    const position = byteAt(ORDER, level);
    changeSymbol(words, rows, level, byteAt(words, position) ^ byteAt(TOP_SYMBOLS, position));
  }
  const count = fillList(work, rows, 0, levels, keyOf(words) ^ keyOf(TOP_SYMBOLS));
  const otherCount = fillList(other, rows, 1, levels, 0);
  costLimit = min<f32>(12, costLimit + 0.3 * Mathf.log(<f32>(listLength << 1) / <f32>(count + otherCount)));

  memory.fill(HEADS, 255, 4 * KEYS);
  for (let entry = count - 1; entry >= 0; entry--) {
    const key = intAt(work + 4 * CAPACITY, entry);
    putInt(links, entry, intAt(HEADS, key));
    putInt(HEADS, key, entry);
  }
  let threshold = prefilterThreshold;
  for (let entry = 0; entry < otherCount; entry++) {
    const otherWord = otherWords + WORD * intAt(other + 8 * CAPACITY, entry);
    let match = intAt(HEADS, intAt(other + 4 * CAPACITY, entry));
    for (let met = 0; match >= 0 && met < MAX_MATCHES; match = intAt(links, match), met++) {
      const word = words + WORD * intAt(work + 8 * CAPACITY, match);
      // The threshold settles where about one word in 64 passes.
      if (prefilter(word, otherWord) << 6 < threshold--) continue;
      threshold += 64;
      xorWords(TRIAL, word, otherWord);
      keepIfBetter(best, bestScores, scoreOf(scores, TRIAL));
    }
  }
  prefilterThreshold = threshold;
}

/** Tries every word of a small code, in the order of a Gray code. */
export function tryWholeCode(
  scores: usize,
  rows: usize,
  dimension: i32,
  offset: usize,
  best: usize,
  bestScores: usize,
): void {
  leastKept = -Infinity;
  memory.copy(TRIAL, offset, WORD);
  for (let step = 1; step <= 1 << dimension; step++) {
    keepIfBetter(best, bestScores, scoreOf(scores, TRIAL));
    xorWords(TRIAL, TRIAL, rows + WORD * min(dimension - 1, ctz(step)));
  }
}
