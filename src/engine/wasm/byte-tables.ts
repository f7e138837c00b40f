// The tables of the kernels in assembly/look-up-bytes.ts and look-up-few.ts.

import { distance, type Entries } from "../look-up-tables.js";
import { randomSequence } from "./perfect-hash.js";

/** An enum as the byte look-ups see it: the byte for each value, and its index. */
export interface ByteEntries {
  readonly pairs: readonly (readonly [byte: number, index: number])[];
  readonly unknownIndex: number;
  /** The byte of the lowest value. The others follow it, wrapping from 255 to 0. */
  readonly base: number;
  readonly extent: number;
}

/** Entries that lie within 256 values, with the lowest at the byte `base`. */
export function asBytes(
  { indexByKey, unknownIndex, min, extent }: Entries,
  base: number,
): ByteEntries {
  const pairs = Array.from(
    indexByKey,
    ([key, index]) => [(base + distance(min, key)) & 255, index] as const,
  );
  return { pairs, unknownIndex, base, extent };
}

/** For up to 16 keys of 32 bits: a hash that gives each its own byte, and the table to check against. */
export function guessTable({ indexByKey, unknownIndex }: Entries): {
  multiplier: number;
  hashes: ByteEntries;
  table: Uint8Array;
} {
  const keys = Array.from(indexByKey, ([key, index]) => [Number(key), index] as const);
  const table = new Uint8Array(64);
  for (const [key, index] of keys) {
    for (let byte = 0; byte < 4; byte++) table[16 * byte + index] = key >> (8 * byte);
  }
  // Two keys collide under at most 2 in 256 odd multipliers, and there are at most 120 pairs.
  for (const random = randomSequence(); ; ) {
    const multiplier = random() | 1;
    const pairs = keys.map(([key, index]) => [Math.imul(key, multiplier) >>> 24, index] as const);
    if (new Map(pairs).size === pairs.length) {
      return { multiplier, hashes: { pairs, unknownIndex, base: 0, extent: 256 }, table };
    }
  }
}

export function areConsecutive({ pairs, unknownIndex, base }: ByteEntries): boolean {
  return (
    pairs.length === unknownIndex && pairs.every(([byte, index]) => byte === ((base + index) & 255))
  );
}

export function rowTable({ pairs, unknownIndex, base }: ByteEntries): Uint8Array {
  const table = new Uint8Array(256);
  for (const [byte, index] of pairs) table[(byte - base) & 255] = index ^ unknownIndex;
  return table;
}

export function plainTable({ pairs, unknownIndex }: ByteEntries): Uint8Array {
  const table = new Uint8Array(256).fill(unknownIndex);
  for (const [byte, index] of pairs) table[byte] = index;
  return table;
}
