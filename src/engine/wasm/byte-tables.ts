// The tables of the kernels in assembly/look-up-bytes.ts.

import { displace, randomSequence } from "./perfect-hash.js";

/** An enum as the byte look-ups see it: the byte for each value, and its index. */
export interface ByteEntries {
  readonly pairs: readonly (readonly [byte: number, index: number])[];
  readonly unknownIndex: number;
  /** The byte of the lowest value. The others follow it, wrapping from 255 to 0. */
  readonly base: number;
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
export function nibbleTable({ pairs, unknownIndex }: ByteEntries): Uint8Array | undefined {
  const random = randomSequence();
  const lows = Array.from({ length: 16 }, (_, nibble) => nibble);
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const buckets = lows.map((): number[] => []);
    for (const [byte] of pairs) buckets[byte >> 4].push(lows[byte & 15]);
    const highs = displace(buckets, 16);
    if (highs) {
      const table = new Uint8Array(64);
      table.set([...lows, ...highs]);
      for (const [byte, index] of pairs) {
        const slot = lows[byte & 15] ^ highs[byte >> 4];
        table[32 + slot] = byte;
        table[48 + slot] = index ^ unknownIndex;
      }
      return table;
    }
    shuffle(lows, random);
  }
  return undefined;
}

function shuffle(items: number[], random: () => number): void {
  for (let i = items.length - 1; i > 0; i--) {
    const j = random() % (i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
}
