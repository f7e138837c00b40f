// Chooses the look-up kernels from the shape of an enum, once for each type of lane.

import { bitsOfFloat } from "../../base/floats.js";
import { canonical, type IntType, intTypeOfSize, type Value } from "../../base/int-type.js";
import type { Codes } from "../../enum/definition.js";
import { indexSizeOf, type Lanes } from "../engine.js";
import { KernelTable } from "../heap-tables.js";
import { cached, directTable, type Entries, entriesOf, isDense } from "../look-up-tables.js";
import {
  areConsecutive,
  asBytes,
  type ByteEntries,
  guessTable,
  plainTable,
  rowTable,
} from "./byte-tables.js";
import { hashTable } from "./hash-table.js";
import { kernels } from "./instance.js";
import { nibbleTable } from "./nibble-table.js";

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
  const isFew =
    codes.names.length <= 16 &&
    new Set(entries.indexByKey.values()).size === entries.indexByKey.size;
  if (isFew && lane.size === 4) return guessingLookUp(entries);
  const lookUp = isDense(entries) ? directLookUp(entries, lane) : hashLookUp(entries, lane);
  return (src, dst, count) => {
    lookUp(src, dst, count);
    if (isNarrow) kernels.narrow(dst, dst, count, 0n, 2);
    return 1;
  };
}

export function byteLookUp(bytes: ByteEntries): LookUp {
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
  const { table: slots, multiplier, bits } = hashTable(entries);
  const table = new KernelTable(slots);
  const { unknownIndex } = entries;
  return (src, dst, count) => {
    kernel(src, dst, count, unknownIndex, table.address, multiplier, bits);
  };
}
