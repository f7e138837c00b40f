// The second stage of a read: lanes to indices and misses.

import type { IntType } from "../../base/int-type.js";
import type { Definition } from "../../enum/definition.js";
import { hasWideIndices, type Progress, type Window } from "../engine.js";
import { wasm } from "./instance.js";
import { INDICES, MISS_POSITIONS, MISS_VALUES, WINDOW_VALUES } from "./memory.js";
import { lookUpFor } from "./plan/look-up.js";

/** Unpacked values in WASM memory. */
export interface Lanes extends Progress {
  readonly address: number;
  readonly type: IntType;
  /** No value has more bits. */
  readonly bits: number;
}

export function lanesAt(
  address: number,
  type: IntType,
  count: number,
  bits: number,
  byteLength = 0,
): Lanes {
  return { address, type, count, bits, byteLength, spill: 0 };
}

export function lookUpWindow(def: Definition, lanes: Lanes, first: number): Window {
  const { address, type, count, bits } = lanes;
  const { run, ownIndexBits } = lookUpFor(def, type);
  if (count === 0 || bits <= ownIndexBits) return windowAt(def, address, lanes, type, 0);
  const missCount = run(address, INDICES, count) ? findMisses(def, INDICES, lanes, first) : 0;
  return windowAt(def, INDICES, lanes, type, missCount);
}

export function findMisses(def: Definition, indices: number, lanes: Lanes, first: number): number {
  const { address, type, count } = lanes;
  const collect = wasm.kernels.collectMisses[hasWideIndices(def) ? 2 : 1];
  return collect(
    indices,
    count,
    def.names.length,
    address,
    type.size,
    first,
    MISS_POSITIONS,
    MISS_VALUES,
  );
}

export function windowAt(
  def: Definition,
  address: number,
  { count, byteLength, spill }: Progress,
  type: IntType,
  missCount: number,
): Window {
  const { buffer, missPositions } = wasm;
  // A check of runs can stand for far more values than it has indices.
  const length = Math.min(count, WINDOW_VALUES);
  const indices = hasWideIndices(def)
    ? new Uint16Array(buffer, address, length)
    : new Uint8Array(buffer, address, length);
  const missValues = wasm.missValues[type.name];
  return { count, byteLength, spill, indices, missCount, missPositions, missValues };
}
