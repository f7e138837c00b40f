// The second stage of a read: lanes to indices and misses.

import type { IntType } from "../../base/int-type.js";
import type { Codes } from "../../enum/definition.js";
import { hasWideIndices, type LookedUp, type Progress } from "../engine.js";
import { listRows } from "./find.js";
import { wasm } from "./instance.js";
import { INDICES, MISS_BITS, MISS_POSITIONS, MISS_VALUES, WINDOW_VALUES } from "./memory.js";
import { areIndices, lookUpFor } from "./plan/look-up.js";
import { bytesAt } from "./transfer.js";

/** Unpacked values in WASM memory. */
export interface Lanes extends Progress {
  readonly address: number;
  readonly type: IntType;
  /** For unsigned bytes: no value is higher. */
  readonly highest: number;
}

export function lanesAt(
  address: number,
  type: IntType,
  count: number,
  highest = 255,
  byteLength = 0,
): Lanes {
  return { address, type, count, highest, byteLength, spill: 0 };
}

/** The highest byte that a field of this width can give. */
export function highestOf(bitWidth: number): number {
  return bitWidth < 8 ? (1 << bitWidth) - 1 : 255;
}

export function lookUpWindow(codes: Codes, lanes: Lanes, first: number): LookedUp {
  const { address, type, count } = lanes;
  const plan = lookUpFor(codes, type);
  if (count === 0 || areIndices(plan, lanes, count))
    return windowAt(codes, address, lanes, type, 0);
  const missCount = plan.run(address, INDICES, count) ? findMisses(codes, lanes, first) : 0;
  return windowAt(codes, INDICES, lanes, type, missCount);
}

/** The misses among the indices at INDICES, with the lanes that they came from. */
export function findMisses(codes: Codes, lanes: Lanes, first: number): number {
  const { address, type, count } = lanes;
  const indexSize = hasWideIndices(codes) ? 2 : 1;
  wasm.kernels.matchRange(
    INDICES,
    MISS_BITS,
    count,
    indexSize,
    -1n,
    BigInt(codes.names.length),
    0n,
  );
  const found = listRows(MISS_BITS, MISS_POSITIONS, count, first);
  if (found > 0) wasm.kernels.pick(address, MISS_VALUES, found, MISS_POSITIONS, first, type.size);
  return found;
}

export function windowAt(
  codes: Codes,
  address: number,
  { count, byteLength, spill }: Progress,
  type: IntType,
  missCount: number,
): LookedUp {
  const { buffer, missPositions } = wasm;
  // A check of runs can stand for far more values than it has indices.
  const length = Math.min(count, WINDOW_VALUES);
  const indices = hasWideIndices(codes)
    ? new Uint16Array(buffer, address, length)
    : bytesAt(address, length);
  const missValues = wasm.missValues[type.name];
  return { count, byteLength, spill, indices, missCount, missPositions, missValues };
}
