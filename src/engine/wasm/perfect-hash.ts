// "Hash and displace": keys fall into buckets, and each bucket gets a displacement that moves all of
// its keys to free slots. A key's slot is then `hash ^ displacements[bucket]`.

import type { Value } from "../../base/int-type.js";
import { KernelTable } from "../heap-tables.js";
import type { Entries } from "../look-up-tables.js";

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
function displace(buckets: readonly number[][], slotCount: number): Uint32Array | undefined {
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

// The table of the kernels in assembly/look-up-hash.ts, which describes it.

interface HashTable {
  readonly table: KernelTable;
  readonly multiplier: bigint;
  readonly bits: number;
}

/** A key's bucket, and its slot before displacement. */
type Hash = readonly [bucket: number, slot: number];

/**
 * With a bucket and two slots for each key, multiply-shift hashing parts any set of keys for a good
 * share of all odd multipliers. So the search ends soon, whatever the values are.
 */
export function hashTable(entries: Entries): HashTable {
  const keys = [...entries.indexByKey.keys()];
  const bits = 32 - Math.clz32(Math.max(keys.length - 1, 1));
  for (const random = randomSequence(); ; ) {
    const [high, low] = [random() | 1, random() | 1];
    const multiplier = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
    const hashes = keys.map((key) =>
      typeof key === "number" ? hash32(key, low, high, bits) : hash64(key, multiplier, bits),
    );
    const buckets = Array.from({ length: 1 << bits }, (): number[] => []);
    for (const [bucket, slot] of hashes) buckets[bucket].push(slot);
    const displacements = displace(buckets, 2 << bits);
    if (displacements) return { table: fill(entries, hashes, displacements), multiplier, bits };
  }
}

function hash32(key: number, low: number, high: number, bits: number): Hash {
  return [Math.imul(key, low) >>> (32 - bits), Math.imul(key, high) >>> (31 - bits)];
}

function hash64(key: bigint, multiplier: bigint, bits: number): Hash {
  const top = Number(BigInt.asUintN(64, key * multiplier) >> BigInt(63 - 2 * bits));
  return [Math.floor(top / (2 << bits)), top % (2 << bits)];
}

function fill(entries: Entries, hashes: readonly Hash[], displacements: Uint32Array): KernelTable {
  const { indexByKey, unknownIndex, min } = entries;
  const slotCount = 2 * displacements.length;
  const buffer = new ArrayBuffer(12 * slotCount);
  new Uint32Array(buffer, 8 * slotCount).set(displacements);
  // An empty slot holds a key that belongs elsewhere, so it never matches.
  const slots = new BigUint64Array(buffer, 0, slotCount).fill(slotOf(min, unknownIndex));
  const indices = new Uint16Array(buffer, 10 * slotCount).fill(unknownIndex);
  [...indexByKey].forEach(([key, index], i) => {
    const [bucket, slot] = hashes[i];
    slots[slot ^ displacements[bucket]] = slotOf(key, index);
    indices[slot ^ displacements[bucket]] = index;
  });
  return new KernelTable(new Uint8Array(buffer));
}

function slotOf(key: Value, index: number): bigint {
  return typeof key === "number" ? BigInt(index * 2 ** 32 + (key >>> 0)) : key;
}
