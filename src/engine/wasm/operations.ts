// The pipeline's steps on the kernels. An array in WASM memory has its address as its `byteOffset`.

import { isAsStored } from "../../base/field.js";
import { unpackFields } from "../js/fields.js";
import { jsOperations } from "../js/operations.js";
import type { Operations } from "../operations.js";
import { allocate, scoped } from "./arena.js";
import { listRows } from "./find.js";
import { wasm } from "./instance.js";
import { swapAndExtract } from "./layouts/fixed.js";
import { WORK } from "./memory.js";
import { expandFor } from "./plan/expand.js";
import { WasmTotals } from "./totals.js";

export const wasmOperations: Operations = {
  hasOwnMemory: true,
  allocate,
  scoped,
  createTotals: (type, size) => new WasmTotals(type, size),

  unpack(field, bytes, at, stride, lanes, count) {
    if (bytes.buffer !== wasm.buffer) {
      unpackFields(field, bytes, at, stride, lanes, count);
      return;
    }
    const { size } = field.lane;
    const dst = lanes.byteOffset;
    const src = bytes.byteOffset + at;
    const isGathered = stride !== size || isAsStored(field);
    if (isGathered) wasm.kernels.gather(src, dst, count, stride, size, 1, 0);
    swapAndExtract(field, isGathered ? dst : src, count, dst);
  },

  toKeys(lanes, { isFloat, outlier, base }, keys, count) {
    const [size, keySize] = [lanes.BYTES_PER_ELEMENT, keys.BYTES_PER_ELEMENT];
    const { toKeys } = wasm.kernels;
    return (
      toKeys(lanes.byteOffset, keys.byteOffset, count, size, isFloat, keySize, outlier, base) !== 0
    );
  },

  highest: (bytes, count) => wasm.kernels.highestByte(bytes.byteOffset, count),

  zip(lows, highs, keys, count) {
    wasm.kernels.zipKeys(lows.byteOffset, keys.byteOffset, count, highs.byteOffset);
  },

  renumber(keys, numbering, numbers, count) {
    numbering.size = wasm.kernels.renumber(
      keys.byteOffset,
      numbers.byteOffset,
      count,
      numbering.numbers.byteOffset,
      numbering.keys.byteOffset,
      numbering.size,
    );
  },

  matchRange(lanes, { mask, low, reach }, hits, count) {
    const size = lanes.BYTES_PER_ELEMENT;
    wasm.kernels.matchRange(lanes.byteOffset, hits.byteOffset, count, size, mask, low, reach);
  },

  matchFloats(lanes, { min, max }, hits, count) {
    const size = lanes.BYTES_PER_ELEMENT;
    wasm.kernels.matchFloats(lanes.byteOffset, hits.byteOffset, count, size, min, max);
  },

  matchKeys(keys, table, hits, count) {
    const { matchSet, expand, matchRange } = wasm.kernels;
    if (keys.BYTES_PER_ELEMENT === 1) {
      matchSet(keys.byteOffset, hits.byteOffset, count, table.byteOffset);
    } else {
      expand(keys.byteOffset, WORK, count, table.byteOffset, 2, 1);
      matchRange(WORK, hits.byteOffset, count, 1, 1n, 1n, 0n);
    }
  },

  keep: (rows, hits, invert, count) =>
    wasm.kernels.keepRows(hits.byteOffset, rows.byteOffset, count, invert),

  list: (rows, first, positions, count) =>
    listRows(rows.byteOffset, positions.byteOffset, count, first),

  spread(rows, bytes, count) {
    wasm.kernels.unpackSingleBits(rows.byteOffset, bytes.byteOffset, count, 1, 0, false, false);
  },

  pick(bytes, size, places, picked, count) {
    if (bytes.buffer !== wasm.buffer) jsOperations.pick(bytes, size, places, picked, count);
    else wasm.kernels.pick(bytes.byteOffset, picked.byteOffset, count, places.byteOffset, 0, size);
  },

  mapper(table) {
    const size = table.BYTES_PER_ELEMENT;
    const byBytes = table.length <= 256 && expandFor(table.slice());
    return ({ byteOffset: src, BYTES_PER_ELEMENT: keySize }, { byteOffset: dst }, count) => {
      if (byBytes && keySize === 1) return byBytes(src, dst, count) !== false;
      wasm.kernels.expand(src, dst, count, table.byteOffset, keySize, size);
      return true;
    };
  },

  count(keys, rows, totals, count, areAllChosen) {
    const { countBytes, countWords } = wasm.kernels;
    const [src, chosen, table] = [keys.byteOffset, rows.byteOffset, totals.byteOffset];
    if (keys.BYTES_PER_ELEMENT === 1) countBytes(src, chosen, count, table, WORK, areAllChosen);
    else countWords(src, chosen, count, table);
  },
};
