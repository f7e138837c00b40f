// The steps of a batch, on the kernels. JS does those whose table is not in the heap.

import type { LaneType } from "../../base/floats.js";
import { textLaneSize } from "../../base/text.js";
import type { Span } from "../../layout/offsets.js";
import { bucketLane, type Step } from "../buckets.js";
import { ALL_ROWS, type Engine, indexSizeOf, lanesAt, type Unpacked } from "../engine.js";
import { heap } from "../heap.js";
import { KernelTable } from "../heap-tables.js";
import { jsEngine as js } from "../js/js-engine.js";
import { unpackRepeat } from "../js/unpack.js";
import { allBits, allocate, allocateBits, copyBits } from "../stack.js";
import { extract, gather, MAX_COPIED_STRIDE, resize } from "./fields.js";
import { unpackFixed, unpackPacked } from "./grid.js";
import { kernels } from "./instance.js";
import { areIndices, lookUpFor } from "./look-up.js";
import { map, patch } from "./map.js";
import { countVarints, spreadRepeats, unpackRuns, unpackVarints } from "./varints-and-runs.js";
import { write, writeRecords } from "./write.js";

/** What `countBytes` needs for its batches. */
const COUNT_SCRATCH = 1024 + 8192;

/** Up to this many bytes, a second pass or a plainer kernel is quicker than setting up for many. */
const FEW_BYTES = 4096;

/** A larger list stays out of the heap, where it would crowd out the other tables. */
const MAX_SLOT_BYTES = 2 ** 23;

export const wasmEngine: Engine = {
  name: "wasm",
  unpack,
  spreadRepeats,
  countVarints,
  map,
  patch,
  write,
  writeRecords,
  gather,
  extract,
  resize,
  bucket,
  list: listRows,
  keep: (bits, hits, invert, count) => kernels.keepRows(hits, bits, count, invert),

  trimTexts(src, byteLength, count) {
    const dst = allocate(count * textLaneSize(byteLength));
    kernels.trimTexts(src, dst, count, byteLength);
    return dst;
  },

  lookUp(codes, lanes, count) {
    const plan = lookUpFor(codes, lanes.type);
    if (areIndices(plan, lanes, count)) return { address: lanes.address, mayMiss: false };
    // Some look-ups give 16 bits first, and narrow them in place.
    const address = allocate(count * Math.max(indexSizeOf(codes), Math.min(lanes.type.size, 2)));
    const mayMiss = plan.run(lanes.address, address, count) !== 0;
    // The stale lanes after the last often seem to miss. Among few bytes, a true miss is quick to tell.
    const isChecked = mayMiss && count <= FEW_BYTES && indexSizeOf(codes) === 1;
    if (!isChecked) return { address, mayMiss };
    return { address, mayMiss: kernels.highestByte(address, count) === codes.names.length };
  },

  toKeys(src, size, count, { width, top, isFloat, outlier, base }) {
    const dst = allocate(count * width);
    return kernels.toKeys(src, dst, count, size, isFloat, width, top, outlier, base) ? dst : 0;
  },

  zipKeys(lows, highs, count) {
    const dst = allocate(2 * count);
    kernels.zipKeys(lows, dst, count, highs);
    return dst;
  },

  renumber(keys, count, numbering) {
    const dst = allocate(2 * count);
    const numbers = numbering.table.address;
    const keysByNumber = numbers + 2 * numbering.keyCount;
    numbering.size = kernels.renumber(keys, dst, count, numbers, keysByNumber, numbering.size);
    return dst;
  },

  intern(src, count, selection, table, target) {
    const { store, itemSize, capacity } = table;
    const { address: dst, width, first } = target;
    if (store.views !== heap) return js.intern(src, count, selection, table, target);
    const bits = selection === ALL_ROWS ? allBits(count) : selection;
    const { address } = store;
    return kernels.intern(src, dst, count, bits, itemSize, address, capacity, first, width) !== 0;
  },

  matchRange(src, size, count, { mask, low, reach }) {
    const hits = allocateBits(count);
    kernels.matchRange(src, hits, count, size, mask, low, reach);
    return hits;
  },

  matchFloats(src, size, count, { min, max }) {
    const hits = allocateBits(count);
    kernels.matchFloats(src, hits, count, size, min, max);
    return hits;
  },

  matchKeys(keys, width, count, table) {
    if (width === 4) return js.matchKeys(keys, width, count, table);
    const hits = allocateBits(count);
    if (width === 1) {
      kernels.matchSet(keys, hits, count, table.address);
    } else {
      const marks = allocate(count);
      kernels.expand(keys, marks, count, table.address, 2, 1);
      kernels.matchRange(marks, hits, count, 1, 1n, 1n, 0n);
    }
    return hits;
  },

  matchSlots(src, size, count, slots) {
    const { table, bits, seed } = slots;
    if (table.elements.byteLength > MAX_SLOT_BYTES) return js.matchSlots(src, size, count, slots);
    const hits = allocateBits(count);
    kernels.matchSlots(src, hits, count, size, table.address, bits, seed);
    return hits;
  },

  matchBadTexts(src, size, count, selection) {
    if (kernels.highestByte(src, count * size) < 128) return 0;
    const hits = selection === ALL_ROWS ? allBits(count) : copyBits(selection, count);
    kernels.matchBadTexts(src, hits, count, size);
    return hits;
  },

  spread(bits, count) {
    const dst = allocate(count);
    kernels.unpackSingleBits(bits, dst, count, 1, 0, false, false);
    return dst;
  },

  pick(src, size, rows, first, count) {
    const dst = allocate(count * size);
    kernels.pick(src, dst, count, rows, first, size);
    return dst;
  },

  count(keys, width, count, selection, table) {
    const areAll = selection === ALL_ROWS;
    if (areAll && width === 1 && count <= FEW_BYTES)
      return kernels.countFewBytes(keys, count, table.address);
    const bits = areAll ? allBits(count) : selection;
    if (width === 4) return kernels.countWideKeys(keys, bits, count, table.address);
    if (width === 2) return kernels.countWords(keys, bits, count, table.address);
    kernels.countBytes(keys, bits, count, table.address, allocate(COUNT_SCRATCH), areAll);
  },

  listCounts(table) {
    const address = allocate(2080);
    return { address, count: kernels.listCounts(table.address, address) };
  },

  addTotals(keys, width, count, selection, src, totals) {
    const { table, lane, isFloat, flip } = totals;
    if (table.views !== heap) return js.addTotals(keys, width, count, selection, src, totals);
    const bits = selection === ALL_ROWS ? allBits(count) : selection;
    const scratch = allocate(256);
    const { address } = table;
    kernels.addTotals(src, bits, count, keys, width, address, lane.size, isFloat, flip, scratch);
  },

  addMissing(keys, width, count, bits, totals) {
    const { table } = totals;
    if (table.views !== heap) return js.addMissing(keys, width, count, bits, totals);
    kernels.addMissing(bits, count, keys, width, table.address);
  },
};

function bucket(src: number, type: LaneType, count: number, step: Step): number {
  const { size, signed } = type.lane;
  const lanes = size < 4 ? resize(lanesAt(src, type.lane), count, 4) : src;
  const dst = allocate(count * bucketLane(type).size);
  if (typeof step === "object") {
    const { inverse, times, over, isSingle, limit, tolerance } = step;
    kernels.bucketFloats(lanes, dst, count, size, inverse, times, over, isSingle, limit, tolerance);
  } else if (size < 8) {
    // Every step past the range of the lanes gives the same buckets.
    kernels.bucketIntegers(lanes, dst, count, signed, Math.min(Number(step), 2 ** 32));
  } else {
    kernels.bucketLongs(lanes, dst, count, signed, step < 2 ** 64 ? step - 1n : -1n);
  }
  return dst;
}

function unpack(span: Span, most: number): Unpacked {
  if (span.repeated !== undefined) return unpackRepeat(span, span.repeated);
  switch (span.layout.encoding) {
    case "fixed":
      return (span.layout.stride > MAX_COPIED_STRIDE ? js.unpack : unpackFixed)(span, most);
    case "bitpacked":
      return unpackPacked(span, most);
    case "rle":
      return unpackRuns(span, most);
    default:
      return unpackVarints(span, most);
  }
}

let offsets: KernelTable | undefined;

function listRows(bits: number, count: number, first: number, dst: number): number {
  offsets ??= bitOffsets();
  return kernels.listRows(bits, dst, count, first, offsets.address);
}

/** For each byte, which of its bits are set. */
function bitOffsets(): KernelTable {
  const rows = new Uint32Array(256 * 8);
  for (let byte = 0; byte < 256; byte++) {
    for (let bit = 0, at = byte * 8; bit < 8; bit++) if ((byte >> bit) & 1) rows[at++] = bit;
  }
  return new KernelTable(rows);
}
