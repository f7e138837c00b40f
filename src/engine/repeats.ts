// Both engines unpack a long repeated run to one lane, so that its value is looked up once. A list of
// repeats has two numbers for each: its lane, and how many values that stands for.

/** Turns the lanes at which misses were found into the positions of their values. */
export function lanesToPositions(
  misses: Uint32Array,
  missCount: number,
  repeats: Uint32Array,
  repeatCount: number,
): void {
  let extra = 0;
  for (let miss = 0, next = 0; miss < missCount; miss++) {
    for (; next < repeatCount && repeats[2 * next] < misses[miss]; next++) {
      extra += repeats[2 * next + 1] - 1;
    }
    misses[miss] += extra;
  }
}
