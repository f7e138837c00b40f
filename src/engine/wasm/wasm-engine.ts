import type { Definition } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import { type Engine, hasWideIndices, type Span, type Window } from "../engine.js";
import { type Indexed, valueMapping } from "../mapping.js";
import { wasm } from "./instance.js";
import { countMarks, expand, expandWindow, placeMarks, tally } from "./map.js";
import { INDICES, MISS_POSITIONS, MISS_VALUES, STORED, WINDOW_BYTES } from "./memory.js";
import { lookUpFor } from "./plan/look-up.js";
import { packerFor } from "./plan/pack.js";
import { unpack } from "./plan/unpack.js";
import { copyIn } from "./transfer.js";

/** Takes input of any size through fixed memory, a window at a time. */
export const wasmEngine: Engine = {
  read,
  write,
  countVarints,
  expand,
  tally,
  countMarks,
  placeMarks,
};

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

function write(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { lane, capacity, pack } = packerFor(layout);
  const mapping = valueMapping(source, lane);
  const { length } = source.indices;
  let at = layout.byteOffset + layout.fieldOffset;
  for (let first = 0; first < length; first += capacity) {
    const count = Math.min(capacity, length - first);
    expandWindow(mapping, first, count);
    at = pack(count, bytes, at);
  }
}

function countVarints(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at += WINDOW_BYTES) {
    const length = Math.min(WINDOW_BYTES, bytes.length - at);
    copyIn(bytes, at, length, wasm.stored);
    count += wasm.kernels.countVarints(STORED, length);
  }
  return count;
}
