/**
 * Errors-and-erasures decoding of RS(63,12), arranged for the case that most symbols are erased.
 *
 * The codewords are c[i] = x^(1 − FIRST_ROOT) · f(x) at x = αⁱ, with f of degree under 12. Keeping only n places
 * leaves a generalised Reed–Solomon code of length n, whose syndromes need work on those n places alone
 * (Roth, Introduction to Coding Theory, ch. 5 and 6).
 */
import { CODE_LENGTH, DATA_LENGTH, EXP, FIRST_ROOT, LOG, PRODUCT } from '../reed-solomon.ts';

const N = CODE_LENGTH;
/** ln(αⁱ + αʲ) at 64·i + j. Zero where i = j, so that a product over all j leaves that factor out. */
const LOG_GAP = Uint8Array.from({ length: 64 * 64 }, (_, at) => LOG[EXP[(at >> 6) % N] ^ EXP[(at & 63) % N]]);

const syndromes = new Uint8Array(N);
const locator = new Uint8Array(N + 1);
const previous = new Uint8Array(N + 1);
const saved = new Uint8Array(N + 1);
const sound = new Uint8Array(N);
const weighted = new Uint8Array(N);

/** Fills `weighted` with f(x) / ∏(x − x′) for each place, the product being over the other places. */
function weigh(word: Uint8Array, places: Uint8Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const place = places[i];
    let logProduct = 0;
    for (let j = 0; j < count; j++) logProduct += LOG_GAP[(place << 6) | places[j]];
    weighted[i] = PRODUCT[(word[place] << 6) | EXP[((FIRST_ROOT - 1) * place + N * N - logProduct) % N]];
  }
}

/** Berlekamp–Massey: leaves the error locator in `locator` and returns its degree. */
function findLocator(count: number): number {
  for (let i = 0; i <= count; i++) locator[i] = previous[i] = 0;
  locator[0] = previous[0] = 1;
  let degree = 0;
  let shift = 1;
  let lastDiscrepancy = 1;
  for (let n = 0; n < count; n++, shift++) {
    let discrepancy = 0;
    for (let i = 0; i <= degree; i++) discrepancy ^= PRODUCT[(locator[i] << 6) | syndromes[n - i]];
    if (discrepancy === 0) continue;
    const grows = 2 * degree <= n;
    if (grows) for (let i = 0; i <= n; i++) saved[i] = locator[i];
    const scale = EXP[(LOG[discrepancy] + N - LOG[lastDiscrepancy]) % N] << 6;
    for (let i = shift; i <= n + 1; i++) locator[i] ^= PRODUCT[scale | previous[i - shift]];
    if (grows) {
      for (let i = 0; i <= n; i++) previous[i] = saved[i];
      degree = n + 1 - degree;
      lastDiscrepancy = discrepancy;
      shift = 0;
    }
  }
  return degree;
}

/** Lagrange interpolation through the first twelve of `places`. */
function interpolate(word: Uint8Array, places: Uint8Array, codeword: Uint8Array): void {
  weigh(word, places, DATA_LENGTH);
  for (let place = 0; place < N; place++) {
    let logProduct = (N + 1 - FIRST_ROOT) * place;
    let sum = 0;
    for (let j = 0; j < DATA_LENGTH; j++) {
      const logGap = LOG_GAP[(place << 6) | places[j]];
      logProduct += logGap;
      sum ^= PRODUCT[(weighted[j] << 6) | EXP[(N - logGap) % N]];
    }
    codeword[place] = PRODUCT[(sum << 6) | EXP[logProduct % N]];
  }
  for (let j = 0; j < DATA_LENGTH; j++) codeword[places[j]] = word[places[j]];
}

/**
 * Looks for a codeword that differs from `word` in at most (count − 12) / 2 of the first `count` of `kept` places.
 * Writes it to `codeword` and returns true if there is one.
 */
export function decodeWithErasures(word: Uint8Array, kept: Uint8Array, count: number, codeword: Uint8Array): boolean {
  const checks = count - DATA_LENGTH;
  if (checks < 0) return false;
  weigh(word, kept, count);
  for (let m = 0; m < checks; m++) syndromes[m] = 0;
  for (let i = 0; i < count; i++) {
    const x = EXP[kept[i]] << 6;
    for (let m = 0, term = weighted[i]; m < checks; m++, term = PRODUCT[x | term]) syndromes[m] ^= term;
  }
  const errors = findLocator(checks);
  if (2 * errors > checks) return false;

  let soundCount = 0;
  for (let i = 0; i < count; i++) {
    const x = EXP[kept[i]] << 6;
    let value = 1;
    for (let k = 1; k <= errors; k++) value = PRODUCT[x | value] ^ locator[k];
    if (value !== 0) sound[soundCount++] = kept[i];
  }
  if (soundCount !== count - errors) return false;
  interpolate(word, sound, codeword);
  return true;
}
