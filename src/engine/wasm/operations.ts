// The steps of a batch, on the kernels. Those have no keys of 32 bits, and leave them to JS.

import { allBits, allocateBits } from "../bits.js";
import { indexSizeOf } from "../engine.js";
import { heap } from "../heap.js";
import { jsOperations as js } from "../js/operations.js";
import { toStack } from "../old-unpack.js";
import { ALL_ROWS, type Operations } from "../operations.js";
import { allocate } from "../stack.js";
import { extract, gather, resize } from "./fields.js";
import { listRows } from "./find.js";
import { wasm } from "./instance.js";
import { expandFor } from "./plan/expand.js";
import { areIndices, lookUpFor } from "./plan/look-up.js";
import { wasmEngine } from "./wasm-engine.js";

/** What `countBytes` needs for its batches. */
const COUNT_SCRATCH = 1024 + 8192;

export const wasmOperations: Operations = {
  unpack: (span) => toStack(wasmEngine.unpack(span)),
  gather,
  extract,
  resize,
  list: (bits, count, first, dst) => listRows(bits, dst, count, first),
  keep: (bits, hits, invert, count) => wasm.kernels.keepRows(hits, bits, count, invert),

  lookUp(codes, lanes, count) {
    const plan = lookUpFor(codes, lanes.type);
    if (areIndices(plan, lanes, count)) return { address: lanes.address, mayMiss: false };
    // Some look-ups give 16 bits first, and narrow them in place.
    const address = allocate(count * Math.max(indexSizeOf(codes), Math.min(lanes.type.size, 2)));
    return { address, mayMiss: plan.run(lanes.address, address, count) !== 0 };
  },

  toKeys(src, size, count, { width, isFloat, outlier, base }) {
    const dst = allocate(count * width);
    return wasm.kernels.toKeys(src, dst, count, size, isFloat, width, outlier, base) ? dst : 0;
  },

  zipKeys(lows, highs, count) {
    const dst = allocate(2 * count);
    wasm.kernels.zipKeys(lows, dst, count, highs);
    return dst;
  },

  renumber(keys, count, numbering) {
    const dst = allocate(2 * count);
    const numbers = numbering.table.address;
    const keysByNumber = numbers + 4 * numbering.keyCount;
    numbering.size = wasm.kernels.renumber(keys, dst, count, numbers, keysByNumber, numbering.size);
    return dst;
  },

  matchRange(src, size, count, { mask, low, reach }) {
    const hits = allocateBits(count);
    wasm.kernels.matchRange(src, hits, count, size, mask, low, reach);
    return hits;
  },

  matchFloats(src, size, count, { min, max }) {
    const hits = allocateBits(count);
    wasm.kernels.matchFloats(src, hits, count, size, min, max);
    return hits;
  },

  matchKeys(keys, width, count, table) {
    if (width === 4) return js.matchKeys(keys, width, count, table);
    const hits = allocateBits(count);
    if (width === 1) {
      wasm.kernels.matchSet(keys, hits, count, table.address);
    } else {
      const marks = allocate(count);
      wasm.kernels.expand(keys, marks, count, table.address, 2, 1);
      wasm.kernels.matchRange(marks, hits, count, 1, 1n, 1n, 0n);
    }
    return hits;
  },

  spread(bits, count) {
    const dst = allocate(count);
    wasm.kernels.unpackSingleBits(bits, dst, count, 1, 0, false, false);
    return dst;
  },

  pick(src, size, rows, first, count) {
    const dst = allocate(count * size);
    wasm.kernels.pick(src, dst, count, rows, first, size);
    return dst;
  },

  map(keys, width, count, table) {
    if (width === 4) return js.map(keys, width, count, table);
    const dst = allocate(count * table.BYTES_PER_ELEMENT);
    expandFor(table, width)(keys, dst, count);
    return dst;
  },

  count(keys, width, count, selection, table) {
    if (width === 4) return js.count(keys, width, count, selection, table);
    const areAll = selection === ALL_ROWS;
    const bits = areAll ? allBits(count) : selection;
    if (width === 2) return wasm.kernels.countWords(keys, bits, count, table.address);
    wasm.kernels.countBytes(keys, bits, count, table.address, allocate(COUNT_SCRATCH), areAll);
  },

  addTotals(keys, width, count, selection, src, totals) {
    const { table, lane, isFloat, flip } = totals;
    if (width === 4 || table.views !== heap) {
      return js.addTotals(keys, width, count, selection, src, totals);
    }
    const bits = selection === ALL_ROWS ? allBits(count) : selection;
    wasm.kernels.addTotals(src, bits, count, keys, width, table.address, lane.size, isFloat, flip);
  },
};
