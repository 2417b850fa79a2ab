/**
 * A Blackman-windowed sinc with unit gain. Its stop band is 74 dB down, and the transition around the cut-off is
 * 2.75 / halfWidth wide (Oppenheim and Schafer, Discrete-Time Signal Processing, ch. 7).
 * Time is in samples and frequency in cycles a sample.
 */
export function lowPassTap(time: number, cutoff: number, halfWidth: number): number {
  if (Math.abs(time) >= halfWidth) return 0;
  const angle = (Math.PI * time) / halfWidth;
  const window = 0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
  return window * (time === 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * time) / (Math.PI * time));
}
