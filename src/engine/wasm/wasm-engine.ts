import { ARRAY_OF, integersAs } from "../../base/integer-array.js";
import type { Definition } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import {
  type Engine,
  hasWideIndices,
  type IndexArray,
  type Indexed,
  type Span,
  type Window,
} from "../engine.js";
import { wasm } from "./instance.js";
import {
  INDICES,
  LANES,
  MISS_POSITIONS,
  MISS_VALUES,
  STORED,
  TOTALS,
  WINDOW_BYTES,
  WINDOW_VALUES,
} from "./memory.js";
import { countWindow } from "./plan/count.js";
import { lookUpFor } from "./plan/look-up.js";
import { expandFor, packerFor } from "./plan/pack.js";
import { unpack } from "./plan/unpack.js";
import { copyIn, copyIndicesIn } from "./transfer.js";

/** Takes input of any size through fixed memory, a window at a time. */
export const wasmEngine: Engine = { read, write, countVarints, countIndices };

function read(def: Definition, layout: Layout, span: Span): Window {
  const { kernels, missPositions } = wasm;
  const { address, type, count, byteLength } = unpack(layout, span);
  const indices = hasWideIndices(def) ? wasm.wideIndices : wasm.narrowIndices;
  let missCount = 0;
  if (count > 0 && lookUpFor(def, type)(address, count)) {
    missCount = kernels.collectMisses[indices.BYTES_PER_ELEMENT](
      INDICES,
      count,
      def.names.length,
      address,
      type.size,
      span.first,
      MISS_POSITIONS,
      MISS_VALUES,
    );
  }
  const missValues = wasm.missValues[type.name];
  return { count, byteLength, indices, missCount, missPositions, missValues };
}

function write(def: Definition, layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { indices, unknownPositions } = source;
  const { lane, capacity, pack } = packerFor(layout);
  const expand = expandFor(def, lane);
  const lanes = new ARRAY_OF[lane.name](wasm.buffer, LANES, capacity);
  const unknownValues = integersAs(lane, source.unknownValues);
  let next = 0;
  let at = layout.byteOffset + layout.fieldOffset;
  for (let first = 0; first < indices.length; first += capacity) {
    const count = Math.min(capacity, indices.length - first);
    copyIndicesIn(indices, first, count);
    expand(LANES, count);
    for (; next < unknownValues.length && unknownPositions[next] < first + count; next++) {
      lanes[unknownPositions[next] - first] = unknownValues[next];
    }
    at = pack(count, bytes, at);
  }
}

function countVarints(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at += WINDOW_BYTES) {
    const length = Math.min(WINDOW_BYTES, bytes.length - at);
    copyIn(bytes, at, length, STORED);
    count += wasm.kernels.countVarints(STORED, length);
  }
  return count;
}

function countIndices(def: Definition, indices: IndexArray): Uint32Array {
  const totals = new Uint32Array(wasm.buffer, TOTALS, def.names.length).fill(0);
  for (let first = 0; first < indices.length; first += WINDOW_VALUES) {
    const count = Math.min(WINDOW_VALUES, indices.length - first);
    copyIndicesIn(indices, first, count);
    countWindow(def, count);
  }
  return totals.slice();
}
