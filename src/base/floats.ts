// Floats, and the unsigned integers with the same bits.

import { ARRAY_OF, elementTypeOf, type IntegerArrayClass } from "./arrays.js";
import { once } from "./collections.js";
import { type Bounds, fits, type IntType, intTypeOfSize, type Value } from "./int-type.js";
import { arrayClassOf } from "./views.js";

/** What lanes hold. Floats travel as the unsigned integers with their bits. */
export interface LaneType {
  readonly lane: IntType;
  readonly isFloat: boolean;
}

const scratchView = /* @__PURE__ */ once(() => new DataView(new ArrayBuffer(8)));

export function floatOfBits(bits: Value, size: number): number {
  const scratch = scratchView();
  if (size === 4) scratch.setUint32(0, Number(bits));
  else scratch.setBigUint64(0, BigInt(bits));
  return size === 4 ? scratch.getFloat32(0) : scratch.getFloat64(0);
}

/** Of the nearest float of `size` bytes. */
export function bitsOfFloat(float: number, size: number): Value {
  const scratch = scratchView();
  if (size === 4) scratch.setFloat32(0, float);
  else scratch.setFloat64(0, float);
  return size === 4 ? scratch.getUint32(0) : scratch.getBigUint64(0);
}

/** A `size` of 2 comes only with a `Float16Array`, so the runtime can then round to it. */
export function nearestFloat(number: Value, size: number): number {
  const double = Number(number);
  if (size === 2) return (Math as unknown as { f16round(x: number): number }).f16round(double);
  return size === 4 ? Math.fround(double) : double;
}

/** Whether a float of `size` bytes is exactly this number. */
export function floatHolds(number: Value, size: number): boolean {
  const float = nearestFloat(number, size);
  return float >= number && float <= number;
}

/**
 * One form for each number, so that a `Set` knows equal ones. A whole number past 2^53 is a bigint, even
 * a float, which is as exact as any. All others are numbers, and -0 is 0.
 */
export function exactly(number: Value): Value {
  const nearest = Number(number);
  if (Number.isSafeInteger(nearest)) return nearest + 0;
  return Number.isInteger(number) ? BigInt(number) : number;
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

/** The size of the floats in bytes. It is undefined for integers. */
export function precisionOf({ lane, isFloat }: LaneType): number | undefined {
  return isFloat ? lane.size : undefined;
}

/** Floats of `size` bytes hold every integer in this range. */
export function wholeFloats(size: number): Bounds {
  const max = size === 4 ? 2 ** 24 : 2 ** 53;
  return { min: -max, max };
}

/** Whether a lane of the type can be exactly this number. A float can be NaN. */
export function holdsExactly({ lane, isFloat }: LaneType, number: Value): boolean {
  if (isFloat) return floatHolds(number, lane.size) || Number.isNaN(number);
  return (typeof number === "bigint" || Number.isInteger(number)) && fits(number, lane);
}

/** The built-in class whose elements are the numbers themselves. */
export function numberArrayOf({ lane, isFloat }: LaneType): IntegerArrayClass {
  if (!isFloat) return ARRAY_OF[lane.name];
  return lane.size === 4 ? Float32Array : Float64Array;
}

/** Its elements are read as floats of 32 bits, which hold all of them. */
export function isFloat16Array(array: unknown): boolean {
  return arrayClassOf(array) === "Float16Array";
}
