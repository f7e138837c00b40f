// The table of `lookUpNibbles` and `lookUpDisplaced`: a perfect hash of up to 32 scattered bytes.

import type { ByteEntries } from "./byte-tables.js";
import { displaceInSixteen, randomSequence } from "./perfect-hash.js";

export interface NibbleTable {
  readonly table: Uint8Array;
  /** False if the low nibbles serve as they are. */
  readonly hasLows: boolean;
  readonly slots: number;
}

/** All that a hash needs beside its displacements. Both have an item for each nibble. */
interface Attempt {
  readonly lows: readonly number[];
  /** The first of the 16 slots among which the bytes with that high nibble go. */
  readonly starts: readonly number[];
}

const NIBBLES = Array.from({ length: 16 }, (_, nibble) => nibble);

/** Not all bytes have such a hash, so this can give up. */
export function nibbleTable(bytes: ByteEntries): NibbleTable | undefined {
  const { pairs, unknownIndex } = bytes;
  // An entry holds an index below the number of slots. That of a free slot holds the unknown index.
  const slots = [16, 32].find((count) =>
    pairs.length === count ? unknownIndex <= count : pairs.length < count && unknownIndex < count,
  );
  if (!slots) return undefined;
  for (const attempt of slots === 16 ? attemptsInSixteen() : attemptsInHalves()) {
    const highs = displacements(bytes, attempt);
    if (highs) return { ...tableOf(bytes, attempt.lows, highs), slots };
  }
  return undefined;
}

function* attemptsInSixteen(): Generator<Attempt> {
  const random = randomSequence();
  const starts = NIBBLES.map(() => 0);
  yield { lows: NIBBLES, starts };
  for (let i = 1; i < 64; i++) yield { lows: shuffled(NIBBLES, random), starts };
}

/** An entry cannot tell apart two bytes with the same top three bits, so they go to different halves. */
function* attemptsInHalves(): Generator<Attempt> {
  const random = randomSequence();
  for (let i = 0; i < 16; i++) {
    const flips = random();
    yield {
      lows: NIBBLES,
      starts: NIBBLES.map((high) => ((high ^ (flips >> (high >> 1))) & 1) * 16),
    };
  }
}

function displacements({ pairs }: ByteEntries, { lows, starts }: Attempt): number[] | undefined {
  const highs = [...starts];
  for (const start of new Set(starts)) {
    const buckets = NIBBLES.map((): number[] => []);
    for (const [byte] of pairs) {
      if (starts[byte >> 4] === start) buckets[byte >> 4].push(lows[byte & 15]);
    }
    const found = buckets.flat().length <= 16 && displaceInSixteen(buckets);
    if (!found) return undefined;
    for (const high of NIBBLES) highs[high] |= found[high];
  }
  return highs;
}

function tableOf(
  { pairs, unknownIndex }: ByteEntries,
  lows: readonly number[],
  highs: readonly number[],
): Omit<NibbleTable, "slots"> {
  const hasLows = lows !== NIBBLES;
  const table = new Uint8Array(64);
  // Without `lows` the byte keeps its high nibble, so `highs` clears that too.
  table.set([...lows, ...highs.map((high, nibble) => (hasLows ? high : high ^ (nibble << 4)))]);
  const enter = (byte: number, index: number): void => {
    table[32 + (lows[byte & 15] ^ highs[byte >> 4])] = byte ^ index;
  };
  // The first 32 bytes reach every slot, so a free one gets a key that leads to the unknown index.
  for (let byte = 0; byte < 32; byte++) enter(byte, unknownIndex);
  for (const [byte, index] of pairs) enter(byte, index);
  return { table, hasLows };
}

function shuffled(given: readonly number[], random: () => number): number[] {
  const items = [...given];
  for (let i = items.length - 1; i > 0; i--) {
    const j = random() % (i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
  return items;
}
