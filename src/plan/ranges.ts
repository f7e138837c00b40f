// Sets of integers, as the ranges that the engines test.

import { bitsOfFloat, holdsExactly, type LaneType } from "../base/floats.js";
import { ascending, canonical, type IntType, type Value } from "../base/int-type.js";
import type { BitRange } from "../engine/engine.js";

/** By the size of a lane. */
const ALL_BITS = Array.from({ length: 9 }, (_, size) => BigInt.asUintN(8 * size, -1n));

export function equality(mask: bigint, bits: bigint): BitRange {
  return { mask, low: bits, reach: 0n };
}

/** The integers from `min` to `max`, which a lane must be able to hold. */
export function rangeBetween(min: Value, max: Value, { size }: IntType): BitRange {
  const mask = ALL_BITS[size];
  return { mask, low: BigInt(min) & mask, reach: BigInt(max) - BigInt(min) };
}

/** The distinct lanes that are any of the numbers. A float of 0 is two, and NaN is none. */
export function lanesEqualTo(numbers: readonly Value[], type: LaneType): Value[] {
  const held = numbers.filter((number) => holdsExactly(type, number) && !Number.isNaN(number));
  const { lane, isFloat } = type;
  if (!isFloat) return [...new Set(held.map((number) => canonical(number, lane)))];
  const floats = held.map(Number).flatMap((float) => (float === 0 ? [0, -0] : [float]));
  return [...new Set(floats.map((float) => bitsOfFloat(float, lane.size)))];
}

export function rangesEqualTo(numbers: readonly Value[], type: LaneType): BitRange[] {
  return rangesOf(lanesEqualTo(numbers, type), type.lane);
}

/** Few ranges that hold just these distinct values. */
export function rangesOf(values: readonly Value[], lane: IntType): BitRange[] {
  const sorted = values.map((value) => BigInt(value)).sort(ascending);
  const pattern = patternOf(sorted, lane);
  if (pattern) return [pattern];
  const ranges: BitRange[] = [];
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (sorted[end] === sorted[end - 1] + 1n) end++;
    ranges.push(rangeBetween(sorted[start], sorted[end - 1], lane));
  }
  return ranges;
}

/** Values that agree in some bits and have every mix of the others, as 1 and 5 do, are one equality. */
function patternOf(values: readonly bigint[], { size }: IntType): BitRange | undefined {
  const all = ALL_BITS[size];
  const varying = values.reduce((bits, value) => bits | (value ^ values[0]), 0n) & all;
  let mixes = 1;
  for (let rest = varying; rest !== 0n; rest &= rest - 1n) mixes *= 2;
  return mixes === values.length ? equality(all ^ varying, values[0] & (all ^ varying)) : undefined;
}
