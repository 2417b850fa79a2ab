/** Returns a function that counts one event, and says whether this second has had too many. */
export function rateLimit(perSecond: number): () => boolean {
  let second = { index: 0, count: 0 };
  return () => {
    const index = Math.floor(performance.now() / 1000);
    second = { index, count: index === second.index ? second.count + 1 : 1 };
    return second.count > perSecond;
  };
}
