// The arrays of the JS engine's window.

import type { IntType } from "../../base/int-type.js";
import type { IntegerArray } from "../../base/integer-array.js";

export const JS_WINDOW = 8192;

const laneMemory = new ArrayBuffer(JS_WINDOW * 8);
const u32Lanes = new Uint32Array(laneMemory);
const u64Lanes = new BigUint64Array(laneMemory);
const i64Lanes = new BigInt64Array(laneMemory);

export const i32Lanes: Int32Array = new Int32Array(laneMemory);
export const jsIndices: Uint16Array = new Uint16Array(JS_WINDOW);
export const jsMissPositions: Uint32Array = new Uint32Array(JS_WINDOW);

/** They all share one memory, so the lanes of any type of up to 32 bits are also in `i32Lanes`. */
export function lanesFor({ name }: IntType): IntegerArray {
  if (name === "u64" || name === "i64") return name === "u64" ? u64Lanes : i64Lanes;
  return name === "u32" ? u32Lanes : i32Lanes;
}
