/**
 * Removes one steady tone from a stretch of audio, in place, by projection. Amplitude and phase are fitted afresh in
 * each of `pieces` equal parts, to follow fading.
 */
export function subtractTone(
  audio: Float32Array,
  firstSample: number,
  sampleCount: number,
  cyclesPerSample: number,
  pieces: number,
): void {
  const length = Math.floor(sampleCount / pieces);
  const cosines = new Float32Array(length);
  const sines = new Float32Array(length);
  const stepCos = Math.cos(2 * Math.PI * cyclesPerSample);
  const stepSin = Math.sin(2 * Math.PI * cyclesPerSample);
  for (let n = 0, cos = 1, sin = 0; n < length; n++) {
    cosines[n] = cos;
    sines[n] = sin;
    const next = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = next;
  }
  for (let piece = 0; piece < pieces; piece++) {
    const start = firstSample + piece * length;
    const from = Math.max(0, -start);
    const to = Math.min(length, audio.length - start);
    let inPhase = 0;
    let quadrature = 0;
    for (let n = from; n < to; n++) {
      inPhase += audio[start + n] * cosines[n];
      quadrature += audio[start + n] * sines[n];
    }
    const scale = 2 / (to - from);
    for (let n = from; n < to; n++) audio[start + n] -= scale * (inPhase * cosines[n] + quadrature * sines[n]);
  }
}
