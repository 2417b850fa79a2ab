/**
 * Finds a likely word of any binary linear code whose words are 63 symbols of 6 bits, kept in 64 bytes.
 *
 * Each trial draws reliable places that determine a codeword, and splits them in two. It lists the likeliest symbols for
 * each half, and pairs only those entries that together agree with two more places. So lists of n entries try n² words.
 * The idea is Stern's ("A method for finding codewords of small weight", 1988), with soft values as in Valembois and
 * Fossorier's box and match decoding (IEEE Trans. Inf. Theory 50, 2004).
 */
import { byteAt, floatAt, intAt, putByte, putFloat, putInt } from './simd';

const Q = 64;
const PLACES = 63;
const WORD = 64;
const KEYS = 4096;
/** In a sparse code a key can depend on few places, and then too many entries share it. */
const MAX_MATCHES = 8;
const SIFTED_RANKS = 3;
export const KEPT_WORDS = 32;
const CAPACITY = 16384;
/** Costs, keys, the numbers of their words, and the words. */
const LIST_BYTES = CAPACITY * (12 + WORD);
export const SEARCH_BYTES = 2 * LIST_BYTES + 4 * CAPACITY;

/** Each place's symbols, likeliest first, and how much less each scores than the first. */
const RANKED = memory.data(Q * Q);
const COSTS = memory.data(4 * Q * Q, 16);
const SIFT_WORDS = memory.data(SIFTED_RANKS * WORD, 16);
const SIFT_WEIGHTS = memory.data(SIFTED_RANKS * WORD, 16);
const ORDER = memory.data(Q);
const DRAWS = memory.data(4 * Q, 16);
const FIRST_ROWS = memory.data(Q);
const MASKS = memory.data(Q);
const OPTION_WORDS = memory.data(Q * WORD, 16);
const OPTION_COSTS = memory.data(4 * Q, 16);
const OPTION_KEYS = memory.data(4 * Q, 16);
const HEADS = memory.data(4 * KEYS, 16);
const TRIAL = memory.data(WORD, 16);

let randomState: u32 = 1;
let bound: f32 = 0;
let leastKept: f32 = 0;

let siftLevel = 0;
let lowKeyPlace = 0;
let highKeyPlace = 0;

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
  for (let place = 0; place < PLACES; place += 3) {
    a += floatAt(scores, Q * byteAt(word, place) + place);
    b += floatAt(scores, Q * byteAt(word, place + 1) + place + 1);
    c += floatAt(scores, Q * byteAt(word, place + 2) + place + 2);
  }
  return a + b + c;
}

/** Puts TRIAL in place of the worst word kept, if it is better. A word that is met again has the very same score. */
function offer(best: usize, bestScores: usize, score: f32): void {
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

/** A quick, rough score of the sum of two words, from the few likeliest symbols of each place. */
function sift(a: usize, b: usize): i32 {
  let sum = i8x16.splat(0);
  for (let at: usize = 0; at < <usize>WORD; at += 16) {
    const word = v128.xor(v128.load(a + at), v128.load(b + at));
    const first = v128.and(i8x16.eq(word, v128.load(SIFT_WORDS + at)), v128.load(SIFT_WEIGHTS + at));
    const second = v128.and(i8x16.eq(word, v128.load(SIFT_WORDS + at, WORD)), v128.load(SIFT_WEIGHTS + at, WORD));
    const third = v128.and(
      i8x16.eq(word, v128.load(SIFT_WORDS + at, 2 * WORD)),
      v128.load(SIFT_WEIGHTS + at, 2 * WORD),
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

/** Comes before the trials, with the scores that are to guide them. The same scores and seed give the same trials. */
export function beginCodeSearch(scores: usize, seed: u32): void {
  for (let place = 0; place < PLACES; place++) {
    const costs = COSTS + 4 * Q * place;
    for (let symbol = 0; symbol < Q; symbol++)
      insert(RANKED + Q * place, costs, symbol, symbol, -floatAt(scores, Q * symbol + place));
    for (let rank = Q - 1; rank >= 0; rank--) putFloat(costs, rank, floatAt(costs, rank) - floatAt(costs, 0));
    for (let rank = 0; rank < SIFTED_RANKS; rank++) {
      putByte(SIFT_WORDS, WORD * rank + place, byteAt(RANKED, Q * place + rank));
      putByte(SIFT_WEIGHTS, WORD * rank + place, <i32>min<f32>(60, 6 * (floatAt(costs, Q / 4) - floatAt(costs, rank))));
    }
  }
  randomState = seed * 0x9e3779b1 + 1;
  bound = 4;
  leastKept = -Infinity;
  siftLevel = 0;
}

/** Reduces the rows so that the first places in ORDER carry the message. Returns how many places that takes. */
function eliminate(rows: usize, dimension: i32): i32 {
  let rank = 0;
  let level = 0;
  for (; rank < dimension; level++) {
    const place = byteAt(ORDER, level);
    putByte(FIRST_ROWS, level, rank);
    let mask = 0;
    for (let bit = 1; bit < Q; bit <<= 1) {
      let found = rank;
      while (found < dimension && !(byteAt(rows, WORD * found + place) & bit)) found++;
      if (found == dimension) continue;
      const pivot = rows + WORD * rank;
      if (found != rank) xorWords(pivot, pivot, rows + WORD * found);
      for (let row = rows; row < rows + WORD * dimension; row += WORD) {
        const chosen = i8x16.splat(-(<i8>((byteAt(row, place) & bit) != 0)) & -(<i8>(row != pivot)));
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
function alter(word: usize, rows: usize, level: i32, change: i32): void {
  let row = rows + WORD * byteAt(FIRST_ROWS, level);
  for (let bit = 1; bit < Q; bit <<= 1) {
    if (!(byteAt(MASKS, level) & bit)) continue;
    if (change & bit) xorWords(word, word, row);
    row += WORD;
  }
}

function keyOf(word: usize): i32 {
  return byteAt(word, lowKeyPlace) | (byteAt(word, highKeyPlace) << 6);
}

/** Lists the other symbols of a level that cost less than the bound, and returns their number. */
function listOptions(rows: usize, level: i32, isKey: bool): i32 {
  const place = byteAt(ORDER, level);
  const mask = isKey ? Q - 1 : byteAt(MASKS, level);
  let seen: u64 = 1;
  let count = 0;
  for (let rank = 1; rank < Q && floatAt(COSTS, Q * place + rank) < bound; rank++) {
    const change = (byteAt(RANKED, Q * place + rank) ^ byteAt(RANKED, Q * place)) & mask;
    if ((seen >> change) & 1) continue;
    seen |= (<u64>1) << change;
    const word = OPTION_WORDS + WORD * count;
    xorWords(word, word, word);
    if (isKey) putByte(word, place, change);
    else alter(word, rows, level, change);
    putInt(OPTION_KEYS, count, keyOf(word));
    putFloat(OPTION_COSTS, count++, floatAt(COSTS, Q * place + rank));
  }
  putFloat(OPTION_COSTS, count, Infinity);
  return count;
}

/** Grows a list from its first word, over every second level. A wrong symbol in the key's place changes no word. */
function fillList(list: usize, rows: usize, firstLevel: i32, levels: i32, firstKey: i32): i32 {
  const keys = list + 4 * CAPACITY;
  const numbers = list + 8 * CAPACITY;
  const words = list + 12 * CAPACITY;
  const limit = bound;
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
 * One trial on the code `offset` + span(`rows`), which it leaves in another basis. Places are drawn by `doubts`, each
 * moved at random by up to `jitter`. `best` and `bestScores` keep the best words so far, in no order.
 */
export function tryCodeSearch(
  scores: usize,
  doubts: usize,
  jitter: f32,
  rows: usize,
  dimension: i32,
  offset: usize,
  listLength: i32,
  work: usize,
  best: usize,
  bestScores: usize,
): void {
  for (let place = 0; place < PLACES; place++)
    insert(ORDER, DRAWS, place, place, floatAt(doubts, place) + jitter * (uniform() - uniform()));
  const levels = eliminate(rows, dimension);
  if (levels + 2 > PLACES) return;
  lowKeyPlace = byteAt(ORDER, levels);
  highKeyPlace = byteAt(ORDER, levels + 1);

  const other = work + LIST_BYTES;
  const links = work + 2 * LIST_BYTES;
  const words = work + 12 * CAPACITY;
  const otherWords = other + 12 * CAPACITY;
  memory.copy(words, offset, WORD);
  memory.fill(otherWords, 0, WORD);
  for (let level = 0; level < levels; level++) {
    const place = byteAt(ORDER, level);
    alter(words, rows, level, byteAt(words, place) ^ byteAt(SIFT_WORDS, place));
  }
  const count = fillList(work, rows, 0, levels, keyOf(words) ^ keyOf(SIFT_WORDS));
  const otherCount = fillList(other, rows, 1, levels, 0);
  bound = min<f32>(12, bound + 0.3 * Mathf.log(<f32>(listLength << 1) / <f32>(count + otherCount)));

  memory.fill(HEADS, 255, 4 * KEYS);
  for (let entry = count - 1; entry >= 0; entry--) {
    const key = intAt(work + 4 * CAPACITY, entry);
    putInt(links, entry, intAt(HEADS, key));
    putInt(HEADS, key, entry);
  }
  let level = siftLevel;
  for (let entry = 0; entry < otherCount; entry++) {
    const otherWord = otherWords + WORD * intAt(other + 8 * CAPACITY, entry);
    let match = intAt(HEADS, intAt(other + 4 * CAPACITY, entry));
    for (let met = 0; match >= 0 && met < MAX_MATCHES; match = intAt(links, match), met++) {
      const word = words + WORD * intAt(work + 8 * CAPACITY, match);
      // The level settles where about one word in 64 passes.
      if (sift(word, otherWord) << 6 < level--) continue;
      level += 64;
      xorWords(TRIAL, word, otherWord);
      offer(best, bestScores, scoreOf(scores, TRIAL));
    }
  }
  siftLevel = level;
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
    offer(best, bestScores, scoreOf(scores, TRIAL));
    xorWords(TRIAL, TRIAL, rows + WORD * min(dimension - 1, ctz(step)));
  }
}
