// The tables of the kernels in assembly/look-up-bytes.ts and look-up-few.ts.

import { distance, type Entries } from "../tables.js";
import { displaceInSixteen, randomSequence } from "./perfect-hash.js";

/** An enum as the byte look-ups see it: the byte for each value, and its index. */
export interface ByteEntries {
  readonly pairs: readonly (readonly [byte: number, index: number])[];
  readonly unknownIndex: number;
  /** The byte of the lowest value. The others follow it, wrapping from 255 to 0. */
  readonly base: number;
  readonly span: number;
}

/** Entries that span at most 256 values, with the lowest at the byte `base`. */
export function asBytes(
  { indexByKey, unknownIndex, min, span }: Entries,
  base: number,
): ByteEntries {
  const pairs = Array.from(
    indexByKey,
    ([key, index]) => [(base + distance(min, key)) & 255, index] as const,
  );
  return { pairs, unknownIndex, base, span };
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
      return { multiplier, hashes: { pairs, unknownIndex, base: 0, span: 256 }, table };
    }
  }
}

export function isRun({ pairs, unknownIndex, base }: ByteEntries): boolean {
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

const MAX_ATTEMPTS = 64;

/** Not every 16 bytes have such a perfect hash, so this can give up. */
export function nibbleTable({ pairs, unknownIndex }: ByteEntries): NibbleTable | undefined {
  const random = randomSequence();
  const lows = Array.from({ length: 16 }, (_, nibble) => nibble);
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const buckets = lows.map((): number[] => []);
    for (const [byte] of pairs) buckets[byte >> 4].push(lows[byte & 15]);
    const highs = displaceInSixteen(buckets);
    if (highs) {
      const hasLows = attempt > 0;
      const table = new Uint8Array(64);
      // Without `lows` the byte keeps its high nibble, so `highs` clears that too.
      table.set([...lows, ...highs.map((high, nibble) => (hasLows ? high : high ^ (nibble << 4)))]);
      for (const [byte, index] of pairs) {
        const slot = lows[byte & 15] ^ highs[byte >> 4];
        table[32 + slot] = byte;
        table[48 + slot] = index ^ unknownIndex;
      }
      return { table, hasLows };
    }
    shuffle(lows, random);
  }
  return undefined;
}

interface NibbleTable {
  readonly table: Uint8Array;
  /** False if the low nibbles serve as they are. */
  readonly hasLows: boolean;
}

function shuffle(items: number[], random: () => number): void {
  for (let i = items.length - 1; i > 0; i--) {
    const j = random() % (i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
}
