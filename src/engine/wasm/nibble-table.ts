// The table of `lookUpDisplaced`: a perfect hash of up to 32 scattered bytes.

import type { ByteEntries } from "./byte-tables.js";
import { displaceInSixteen, randomSequence } from "./perfect-hash.js";

const NIBBLES = Array.from({ length: 16 }, (_, nibble) => nibble);

/** Not all bytes have such a hash, so this can give up. It tries 16 slots, and then two halves of 16. */
export function nibbleTable(bytes: ByteEntries): { table: Uint8Array; slots: number } | undefined {
  const { pairs, unknownIndex } = bytes;
  const random = randomSequence();
  for (let attempt = 0; attempt <= 16; attempt++) {
    const slots = attempt === 0 ? 16 : 32;
    // An entry holds an index below the number of slots. That of a free slot holds the unknown index.
    if (pairs.length > slots || unknownIndex > (pairs.length === slots ? slots : slots - 1))
      continue;
    // An entry cannot tell apart two bytes with the same top three bits, so they go to different halves.
    const flips = random();
    const starts = NIBBLES.map((high) => ((high ^ (flips >> (high >> 1))) & 1) * (slots - 16));
    const highs = displacements(bytes, starts);
    if (highs) return { table: tableOf(bytes, highs), slots };
  }
  return undefined;
}

/** `starts` has, for each high nibble, the first of the 16 slots among which its bytes go. */
function displacements({ pairs }: ByteEntries, starts: readonly number[]): number[] | undefined {
  const highs = [...starts];
  for (const start of new Set(starts)) {
    const buckets = NIBBLES.map((): number[] => []);
    for (const [byte] of pairs) if (starts[byte >> 4] === start) buckets[byte >> 4].push(byte & 15);
    const found = buckets.flat().length <= 16 && displaceInSixteen(buckets);
    if (!found) return undefined;
    for (const high of NIBBLES) highs[high] |= found[high];
  }
  return highs;
}

function tableOf({ pairs, unknownIndex }: ByteEntries, highs: readonly number[]): Uint8Array {
  const table = new Uint8Array(48);
  // The byte keeps its high nibble, so its displacement clears that too.
  table.set(highs.map((high, nibble) => high ^ (nibble << 4)));
  const enter = (byte: number, index: number): void => {
    table[16 + (byte ^ table[byte >> 4])] = byte ^ index;
  };
  // The first 32 bytes reach every slot, so a free one gets a key that leads to the unknown index.
  for (let byte = 0; byte < 32; byte++) enter(byte, unknownIndex);
  for (const [byte, index] of pairs) enter(byte, index);
  return table;
}
