// Lanes to indices.

import type { IntType, Value } from "../../base/int-type.js";
import type { Codes } from "../../enum/definition.js";
import { type Indices, indexSizeOf, type Lanes } from "../engine.js";
import { heap, unsigned } from "../heap.js";
import { KernelTable } from "../heap-tables.js";
import { cached, directTable, entriesOf, isDense } from "../look-up-tables.js";
import { allocate } from "../stack.js";

interface IndexTable {
  readonly indexByKey: ReadonlyMap<Value, number>;
  /** Replaces the Map where the lanes are numbers that lie close together. */
  readonly direct: Uint16Array | undefined;
  readonly min: number;
  /** For lanes of up to 16 bits and indices of 8: the index for each lane, as it is stored. */
  readonly full: KernelTable | undefined;
}

const indexTableFor: (codes: Codes, lane: IntType) => IndexTable = cached((codes, lane) => {
  const entries = entriesOf(codes, lane);
  const { indexByKey, unknownIndex } = entries;
  const direct = lane.size < 8 && isDense(entries) ? directTable(entries) : undefined;
  let full: KernelTable | undefined;
  if (lane.size <= 2 && indexSizeOf(codes) === 1) {
    const indices = new Uint8Array(256 ** lane.size).fill(unknownIndex);
    for (const [key, index] of indexByKey) indices[Number(key) & (indices.length - 1)] = index;
    full = new KernelTable(indices);
  }
  return { indexByKey, direct, min: Number(entries.min) | 0, full };
});

export function lookUp(codes: Codes, lanes: Lanes, count: number): Indices {
  const table = indexTableFor(codes, lanes.type);
  const address = allocate(count * indexSizeOf(codes));
  if (!table.full) return { address, mayMiss: lookUpEach(codes, table, lanes, count, address) };
  const lookUpFours = lanes.type.size === 1 ? lookUpBytes : lookUpWords;
  const known = lookUpFours(lanes.address, count, table.full, codes.names.length, address);
  return { address, mayMiss: !known };
}

// The commonest lanes go four at a time, which is four times as quick. These loops take up to three stale
// lanes, which at worst seem to miss. They return whether all lanes were known.

/** The table that was used last, with 256 added for a miss. V8 is far quicker with a constant one. */
const last = {} as { byByte: Uint16Array };
let loaded: KernelTable | undefined;

function lookUpBytes(
  src: number,
  count: number,
  table: KernelTable,
  unknown: number,
  dst: number,
): boolean {
  last.byByte ??= new Uint16Array(256);
  const { byByte } = last;
  if (loaded !== table) {
    const indices = table.elements as Uint8Array;
    for (let i = 0; i < 256; i++) byByte[i] = indices[i] === unknown ? unknown + 256 : indices[i];
    loaded = table;
  }
  const { u32 } = heap;
  const end = (src + count + 3) >> 2;
  let seen = 0;
  for (let from = src >> 2, to = dst >> 2; from < end; from = (from + 1) | 0, to = (to + 1) | 0) {
    const word = u32[from];
    const even = byByte[word & 255] | (byByte[(word >> 16) & 255] << 16);
    const odd = byByte[(word >> 8) & 255] | (byByte[word >>> 24] << 16);
    u32[to] = (even & 0xff00ff) | ((odd & 0xff00ff) << 8);
    seen |= even | odd;
  }
  return (seen & 0x1000100) === 0;
}

function lookUpWords(
  src: number,
  count: number,
  { address: table }: KernelTable,
  unknown: number,
  dst: number,
): boolean {
  const { u8, u32 } = heap;
  let signs = -1;
  for (let i = 0; i < count; i += 4) {
    const first = u32[(src + 2 * i) >> 2];
    const second = u32[(src + 2 * i + 4) >> 2];
    const a = u8[(table + (first & 0xffff)) | 0];
    const b = u8[(table + (first >>> 16)) | 0];
    const c = u8[(table + (second & 0xffff)) | 0];
    const d = u8[(table + (second >>> 16)) | 0];
    u32[(dst + i) >> 2] = a | (b << 8) | (c << 16) | (d << 24);
    signs &= (a - unknown) & (b - unknown) & (c - unknown) & (d - unknown);
  }
  return signs < 0;
}

/** Returns false only if there is no miss. */
function lookUpEach(
  codes: Codes,
  table: IndexTable,
  { address, type }: Lanes,
  count: number,
  dst: number,
): boolean {
  const { indexByKey, direct, min } = table;
  const unknownIndex = codes.names.length;
  const indices = unsigned(indexSizeOf(codes));
  const to = dst >> (indexSizeOf(codes) >> 1);
  const from = (address / type.size) | 0;
  if (!direct) {
    const lanes = heap.integers[type.name];
    for (let i = 0; i < count; i++)
      indices[to + i] = indexByKey.get(lanes[from + i]) ?? unknownIndex;
    return true;
  }
  const lanes = unsigned(type.size);
  const all = -1 >>> (32 - 8 * type.size);
  const last = direct.length - 1;
  let mayMiss = false;
  for (let i = 0; i < count; i++) {
    // The difference wraps, so signed and unsigned lanes are alike here.
    const index = direct[Math.min(((lanes[from + i] - min) & all) >>> 0, last)];
    indices[to + i] = index;
    if (index === unknownIndex) mayMiss = true;
  }
  return mayMiss;
}
