// "Hash and displace": keys fall into buckets, and each bucket gets a displacement that moves all of
// its keys to free slots. A key's slot is then `hash ^ displacements[bucket]`.

/** A repeatable sequence of 32-bit numbers (xorshift), so that an enum always gets one table. */
export function randomSequence(): () => number {
  let state = 0x9e3779b9;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

const MAX_TRIES = 256;

/**
 * The displacement of each bucket, or undefined if these hashes will not do. `buckets` lists the
 * hashes of each bucket's keys, and `slotCount` is a power of two above them all.
 */
export function displace(buckets: readonly number[][], slotCount: number): Uint32Array | undefined {
  const displacements = new Uint32Array(buckets.length);
  const taken = new Uint8Array(slotCount);
  const random = randomSequence();
  for (const bucket of largestFirst(buckets)) {
    const hashes = buckets[bucket];
    let displacement = random() & (slotCount - 1);
    for (let tries = 1; hashes.some((hash) => taken[hash ^ displacement]); tries++) {
      if (tries === MAX_TRIES) return undefined;
      displacement = random() & (slotCount - 1);
    }
    for (const hash of hashes) {
      // Two keys with the same bucket and hash, which no displacement can part.
      if (taken[hash ^ displacement]) return undefined;
      taken[hash ^ displacement] = 1;
    }
    displacements[bucket] = displacement;
  }
  return displacements;
}

/** The same for 16 slots that may all be needed, where a dead end has to be backed out of. */
export function displaceInSixteen(buckets: readonly number[][]): number[] | undefined {
  const order = largestFirst(buckets);
  const displacements = buckets.map(() => 0);
  let steps = 0;
  const assign = (depth: number, taken: number): boolean => {
    if (depth === order.length) return true;
    if (++steps > MAX_TRIES) return false;
    const bucket = order[depth];
    for (let displacement = 0; displacement < 16; displacement++) {
      let slots = 0;
      for (const hash of buckets[bucket]) slots |= 1 << (hash ^ displacement);
      displacements[bucket] = displacement;
      if ((slots & taken) === 0 && assign(depth + 1, taken | slots)) return true;
    }
    return false;
  };
  return assign(0, 0) ? displacements : undefined;
}

/** Large buckets go first, while there is room. Grouping by size keeps this linear. */
function largestFirst(buckets: readonly number[][]): number[] {
  const bySize: number[][] = [];
  buckets.forEach(({ length }, bucket) => {
    bySize[length] ??= [];
    bySize[length].push(bucket);
  });
  return bySize.slice(1).reverse().flat();
}
