import type { IntType } from "../../enum/int-type.js";
import type { Entries } from "../tables.js";
import { displace, randomSequence } from "./perfect-hash.js";

/** The arguments of `lookUpHash`, which describes the table. */
interface HashTable {
  readonly table: Uint8Array;
  readonly multiplier: bigint;
  readonly bits: number;
}

/**
 * With a bucket and two slots for each key, multiply-shift hashing parts any set of keys for at
 * least half of all odd multipliers. So the search ends soon, whatever the values are.
 */
export function hashTable(entries: Entries, lane: IntType): HashTable {
  const { indexByKey } = entries;
  const keys = BigUint64Array.from(indexByKey.keys(), (key) =>
    BigInt.asUintN(lane.size * 8, BigInt(key)),
  );
  const bits = 32 - Math.clz32(Math.max(keys.length - 1, 1));
  const random = randomSequence();
  for (;;) {
    const multiplier = (BigInt(random()) << 32n) | BigInt(random()) | 1n;
    const table = tryMultiplier(entries, keys, multiplier, bits);
    if (table) return { table, multiplier, bits };
  }
}

function tryMultiplier(
  { indexByKey, unknownIndex }: Entries,
  keys: BigUint64Array,
  multiplier: bigint,
  bits: number,
): Uint8Array | undefined {
  const slotCount = 2 << bits;
  const shift = BigInt(63 - 2 * bits);
  const tops = Array.from(keys, (key) => Number(BigInt.asUintN(64, key * multiplier) >> shift));
  const bucketOf = (top: number): number => Math.floor(top / slotCount);
  const buckets = Array.from({ length: 1 << bits }, (): number[] => []);
  for (const top of tops) buckets[bucketOf(top)].push(top % slotCount);
  const displacements = displace(buckets, slotCount);
  if (!displacements) return undefined;

  const buffer = new ArrayBuffer(12 * slotCount);
  const slotKeys = new BigUint64Array(buffer, 0, slotCount);
  new Uint32Array(buffer, 8 * slotCount).set(displacements);
  const slotIndices = new Uint16Array(buffer, 10 * slotCount).fill(unknownIndex);
  [...indexByKey.values()].forEach((index, i) => {
    const slot = (tops[i] % slotCount) ^ displacements[bucketOf(tops[i])];
    slotKeys[slot] = keys[i];
    slotIndices[slot] = index;
  });
  return new Uint8Array(buffer);
}
