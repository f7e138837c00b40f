/** Seeded bulk data, of which fast-check would be slow to make tens of thousands of items. */
export function seeded(seed) {
  let state = seed;
  const word = () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) ^ (mixed >>> 16)) >>> 0;
  };
  const below = (limit) => Math.floor((word() / 2 ** 32) * limit);
  return {
    below,
    chance: (probability) => word() / 2 ** 32 < probability,
    pick: (items) => items[below(items.length)],
    bytes: (length) => Uint8Array.from({ length }, () => below(256)),
    between(min, max) {
      const wide = (BigInt(word()) << 64n) | (BigInt(word()) << 32n) | BigInt(word());
      return min + (wide % (max - min + 1n));
    },
  };
}

/** `bytes` in chunks of mixed sizes, some of them empty. */
export function* randomChunks(bytes, random) {
  const scale = Math.ceil(bytes.length / 4);
  // Values of no bits still need a chunk to come out with.
  if (bytes.length === 0) yield bytes;
  for (let at = 0; at < bytes.length; ) {
    const size = random.below(random.pick([2, 4, 12, 12, scale + 2]));
    yield bytes.subarray(at, at + size);
    at += size;
  }
}
