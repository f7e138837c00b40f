// The table of the kernels in assembly/look-up-hash.ts, which describes it.

import type { Value } from "../../base/int-type.js";
import type { Entries } from "../look-up-tables.js";
import { displace, randomSequence } from "./perfect-hash.js";

interface HashTable {
  readonly table: Uint8Array;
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

function fill(entries: Entries, hashes: readonly Hash[], displacements: Uint32Array): Uint8Array {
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
  return new Uint8Array(buffer);
}

function slotOf(key: Value, index: number): bigint {
  return typeof key === "number" ? BigInt(index * 2 ** 32 + (key >>> 0)) : key;
}
