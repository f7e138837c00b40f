import type { Definition } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import { type Engine, hasWideIndices, type IndexArray, type Span, type Window } from "../engine.js";
import { wasm } from "./instance.js";
import {
  INDICES,
  MISS_POSITIONS,
  MISS_VALUES,
  STORED,
  TOTALS,
  WINDOW_BYTES,
  WINDOW_VALUES,
} from "./memory.js";
import { countWindow, lookUpFor } from "./plan.js";
import { copyIn, copyIndicesIn } from "./transfer.js";
import { unpack } from "./unpack.js";
import { write } from "./write.js";

/** Takes input of any size through fixed memory, a window at a time. */
export const wasmEngine: Engine = { read, write, countVarints, countIndices };

function read(def: Definition, layout: Layout, span: Span): Window {
  const { kernels, missPositions } = wasm;
  const { address, type, count, byteLength } = unpack(layout, span);
  const indices = hasWideIndices(def) ? wasm.wideIndices : wasm.narrowIndices;
  let missCount = 0;
  if (count > 0 && lookUpFor(def, type)(address, count)) {
    const findMisses = kernels.findMisses[indices.BYTES_PER_ELEMENT];
    missCount = findMisses(INDICES, count, def.names.length, MISS_POSITIONS);
  }
  if (missCount > 0) {
    kernels.pick[type.size](address, MISS_VALUES, missCount, MISS_POSITIONS, span.first);
  }
  const missValues = wasm.missValues[type.name];
  return { count, byteLength, indices, missCount, missPositions, missValues };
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
