// Floats, and the unsigned integers with the same bits.

import { type IntType, intTypeOfSize, type Value } from "./int-type.js";
import { elementTypeOf, type IntegerArray } from "./integer-array.js";
import { arrayClassOf, recast } from "./views.js";

/** What lanes hold. Floats travel as the unsigned integers with their bits. */
export interface LaneType {
  readonly lane: IntType;
  readonly isFloat: boolean;
}

const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export function floatOfBits(bits: Value, size: number): number {
  if (size === 4) scratch.setUint32(0, Number(bits));
  else scratch.setBigUint64(0, BigInt(bits));
  return size === 4 ? scratch.getFloat32(0) : scratch.getFloat64(0);
}

/** Of the nearest float of `size` bytes. */
export function bitsOfFloat(float: number, size: number): Value {
  if (size === 4) scratch.setFloat32(0, float);
  else scratch.setFloat64(0, float);
  return size === 4 ? scratch.getUint32(0) : scratch.getBigUint64(0);
}

export function nearestFloat(number: Value, size: number): number {
  return size === 4 ? Math.fround(Number(number)) : Number(number);
}

/** Whether a float of `size` bytes is exactly this number. */
export function floatHolds(number: Value, size: number): boolean {
  const float = nearestFloat(number, size);
  return float >= number && float <= number;
}

/** A whole float past 2^53 is as exact as any, so it becomes a bigint. -0 becomes 0. */
export function exactly(float: number): Value {
  return Number.isInteger(float) && !Number.isSafeInteger(float) ? BigInt(float) : float + 0;
}

/** The same memory, as floats of the same size. */
export function asFloats(bits: IntegerArray): Float32Array | Float64Array {
  return bits.BYTES_PER_ELEMENT === 4 ? recast(bits, Float32Array) : recast(bits, Float64Array);
}

/** What the elements of a typed array are, if it is one of integers or of floats of 32 or 64 bits. */
export function laneTypeOf(array: unknown): LaneType | undefined {
  const name = arrayClassOf(array);
  const isFloat = name === "Float32Array" || name === "Float64Array";
  const lane = isFloat
    ? intTypeOfSize(name === "Float32Array" ? 4 : 8, false)
    : elementTypeOf(array);
  return lane && { lane, isFloat };
}
