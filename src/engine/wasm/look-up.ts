// Chooses the look-up kernels from the shape of an enum, once for each type of lane.

import { bitsOfFloat } from "../../base/floats.js";
import { canonical, type IntType, intTypeOfSize, type Value } from "../../base/int-type.js";
import type { Codes } from "../../enum/definition.js";
import { indexSizeOf, type Lanes } from "../engine.js";
import { KernelTable } from "../heap-tables.js";
import type { Entries } from "../look-up-tables.js";
import { cached, directTable, distance, entriesOf, isDense } from "../look-up-tables.js";
import { kernels } from "./instance.js";
import { displaceInSixteen, hashTable, randomSequence } from "./perfect-hash.js";

/** Turns the lanes at `src` into indices at `dst`. Returns 0 only if none is unknown. */
type LookUp = (src: number, dst: number, count: number) => number;

/** Up to here a swizzle for each row beats the scalar table. */
const MAX_ROWS = 8;

/** The same to 16-bit indices, with no word on misses. */
type WideLookUp = (src: number, dst: number, count: number) => void;

export interface LookUpPlan {
  readonly run: LookUp;
  /** Lanes below this need no look-up, since each is its own index. Only bytes can be. */
  readonly ownIndices: number;
  /** Whether that covers every value of the enum. */
  readonly areAllOwn: boolean;
}

export const lookUpFor: (codes: Codes, lane: IntType) => LookUpPlan = cached((codes, lane) => {
  const entries = entriesOf(codes, lane);
  const { indexByKey } = entries;
  let own = 0;
  while (lane.name === "u8" && indexSizeOf(codes) === 1 && indexByKey.get(own) === own) own++;
  const areAllOwn = own > 0 && own === indexByKey.size;
  const run = chooseLookUp(codes, entries, lane);
  return { run: floatLookUp(codes, run) ?? run, ownIndices: own, areAllOwn };
});

/** Whether each lane is its own index. Checking that is quicker than a look-up, which has to store. */
export function areIndices(plan: LookUpPlan, lanes: Lanes, count: number): boolean {
  if (lanes.highest < plan.ownIndices) return true;
  return plan.areAllOwn && kernels.highestByte(lanes.address, count) < plan.ownIndices;
}

/** Floats that are small whole numbers, or the mark for no data, become bytes. Others go by their bits. */
function floatLookUp(codes: Codes, byBits: LookUp): LookUp | undefined {
  const { floatOutlier, type } = codes;
  if (floatOutlier === undefined || indexSizeOf(codes) === 2) return undefined;
  const byte = intTypeOfSize(1, false);
  const indexByValue = new Map<Value, number>();
  for (let key = 0; key < 256; key++) {
    const bits = key < 255 ? bitsOfFloat(key, type.size) : canonical(floatOutlier, type);
    const index = codes.indexByValue.get(bits);
    if (index !== undefined) indexByValue.set(key, index);
  }
  const byBytes = lookUpFor({ names: codes.names, type: byte, indexByValue }, byte).run;
  return (src, dst, count) =>
    kernels.toKeys(src, dst, count, type.size, true, 1, 255, floatOutlier, 0n)
      ? byBytes(dst, dst, count)
      : byBits(src, dst, count);
}

function chooseLookUp(codes: Codes, entries: Entries, lane: IntType): LookUp {
  const isNarrow = indexSizeOf(codes) === 1;
  if (isNarrow && lane.size === 1) return byteLookUp(asBytes(entries, Number(entries.min) & 255));
  // Saturating gains an eighth on narrowing. It keeps -128 and 127 for every value out of reach.
  const isSmall = entries.min > -128 && Number(entries.min) + entries.extent <= 127;
  if (isNarrow && isSmall && lane.size < 8) return saturatedLookUp(entries, lane);
  // Narrowing keeps 255 for every value out of reach.
  if (isNarrow && entries.extent <= 255) return narrowedLookUp(entries, lane);
  // A guess is checked against one value, so alternatives rule it out.
  const { indexByKey } = entries;
  const isFew = codes.names.length <= 16 && new Set(indexByKey.values()).size === indexByKey.size;
  if (isFew && lane.size === 4) return guessingLookUp(entries);
  const lookUp = isDense(entries) ? directLookUp(entries, lane) : hashLookUp(entries, lane);
  return (src, dst, count) => {
    lookUp(src, dst, count);
    if (isNarrow) kernels.narrow(dst, dst, count, 0n, 2);
    return 1;
  };
}

function byteLookUp(bytes: ByteEntries): LookUp {
  const { lookUpConsecutive, lookUpSixteen, lookUpDisplaced, lookUpSixteens, lookUpByte } = kernels;
  const { unknownIndex, base, extent } = bytes;
  const rows = Math.ceil(extent / 16);
  if (areConsecutive(bytes))
    return (src, dst, count) => lookUpConsecutive(src, dst, count, base, unknownIndex);
  if (rows === 1) {
    return withTable(rowTable(bytes), (src, dst, count, table) =>
      lookUpSixteen(src, dst, count, base, unknownIndex, table),
    );
  }
  const nibbles = rows > 3 && nibbleTable(bytes);
  if (nibbles) {
    return withTable(nibbles.table, (src, dst, count, table) =>
      lookUpDisplaced(src, dst, count, unknownIndex, table, nibbles.slots),
    );
  }
  if (rows <= MAX_ROWS) {
    return withTable(rowTable(bytes), (src, dst, count, table) =>
      lookUpSixteens(src, dst, count, base, unknownIndex, table, rows),
    );
  }
  return withTable(plainTable(bytes), (src, dst, count, table) =>
    lookUpByte(src, dst, count, table),
  );
}

function withTable(
  bytes: Uint8Array,
  lookUp: (src: number, dst: number, count: number, table: number) => number,
): LookUp {
  const table = new KernelTable(bytes);
  return (src, dst, count) => lookUp(src, dst, count, table.address);
}

function saturatedLookUp(entries: Entries, { size }: IntType): LookUp {
  const { saturate } = kernels;
  const lookUp = byteLookUp(asBytes(entries, Number(entries.min) & 255));
  return (src, dst, count) => {
    saturate(src, dst, count, size);
    return lookUp(dst, dst, count);
  };
}

function narrowedLookUp(entries: Entries, lane: IntType): LookUp {
  const { narrow } = kernels;
  const base = BigInt(entries.min);
  const lookUp = byteLookUp(asBytes(entries, 0));
  return (src, dst, count) => {
    narrow(src, dst, count, base, lane.size);
    return lookUp(dst, dst, count);
  };
}

function guessingLookUp(entries: Entries): LookUp {
  const { hashToBytes, checkGuesses } = kernels;
  const { multiplier, hashes, table: keys } = guessTable(entries);
  const table = new KernelTable(keys);
  const guess = byteLookUp(hashes);
  return (src, dst, count) => {
    hashToBytes(src, dst, count, multiplier);
    guess(dst, dst, count);
    return checkGuesses(src, dst, count, entries.unknownIndex, table.address);
  };
}

function directLookUp(entries: Entries, lane: IntType): WideLookUp {
  const kernel = kernels.lookUpDirect;
  const table = new KernelTable(directTable(entries));
  const base = BigInt(entries.min);
  const { extent } = entries;
  return (src, dst, count) => {
    kernel(src, dst, count, base, extent, table.address, lane.size);
  };
}

function hashLookUp(entries: Entries, lane: IntType): WideLookUp {
  const kernel = lane.size === 4 ? kernels.lookUpHash32 : kernels.lookUpHash64;
  const { table, multiplier, bits } = hashTable(entries);
  const { unknownIndex } = entries;
  return (src, dst, count) =>
    kernel(src, dst, count, unknownIndex, table.address, multiplier, bits);
}

// The tables of the kernels in assembly/look-up-bytes.ts and look-up-few.ts.

/** An enum as the byte look-ups see it: the byte for each value, and its index. */
export interface ByteEntries {
  readonly pairs: readonly (readonly [byte: number, index: number])[];
  readonly unknownIndex: number;
  /** The byte of the lowest value. The others follow it, wrapping from 255 to 0. */
  readonly base: number;
  readonly extent: number;
}

/** Entries that lie within 256 values, with the lowest at the byte `base`. */
function asBytes({ indexByKey, unknownIndex, min, extent }: Entries, base: number): ByteEntries {
  const pairs = Array.from(
    indexByKey,
    ([key, index]) => [(base + distance(min, key)) & 255, index] as const,
  );
  return { pairs, unknownIndex, base, extent };
}

/** For up to 16 keys of 32 bits: a hash that gives each its own byte, and the table to check against. */
function guessTable({ indexByKey, unknownIndex }: Entries): {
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

function areConsecutive({ pairs, unknownIndex, base }: ByteEntries): boolean {
  if (pairs.length !== unknownIndex) return false;
  return pairs.every(([byte, index]) => byte === ((base + index) & 255));
}

function rowTable({ pairs, unknownIndex, base }: ByteEntries): Uint8Array {
  const table = new Uint8Array(256);
  for (const [byte, index] of pairs) table[(byte - base) & 255] = index ^ unknownIndex;
  return table;
}

function plainTable({ pairs, unknownIndex }: ByteEntries): Uint8Array {
  const table = new Uint8Array(256).fill(unknownIndex);
  for (const [byte, index] of pairs) table[byte] = index;
  return table;
}

// The table of `lookUpDisplaced`: a perfect hash of up to 32 scattered bytes.

const NIBBLES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/** Not all bytes have such a hash, so this can give up. It tries 16 slots, and then two halves of 16. */
function nibbleTable(bytes: ByteEntries): { table: Uint8Array; slots: number } | undefined {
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
