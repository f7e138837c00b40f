// Conditions on numbers and flags, as ranges of lanes. A number is never rounded to fit a lane: the
// range is drawn in to the nearest lanes inside it. An empty list of ranges is never met.

import { bitsOfFloat, floatOfBits, type LaneType, nearestFloat } from "../base/floats.js";
import type { IntType, Value } from "../base/int-type.js";
import type { BitRange, FloatRange } from "../engine/engine.js";
import type { Clause } from "../plan/filter.js";
import { equality, rangeBetween } from "../plan/ranges.js";

export function rangesBetween(
  min: Value,
  max: Value,
  { lane, isFloat }: LaneType,
): (BitRange | FloatRange)[] {
  if (!(min <= max)) return [];
  if (isFloat) return [{ min: floatFrom(min, lane.size), max: -floatFrom(-max, lane.size) }];
  if (min > lane.max || max < lane.min) return [];
  const low = min < lane.min ? lane.min : typeof min === "number" ? Math.ceil(min) : min;
  const high = max > lane.max ? lane.max : typeof max === "number" ? Math.floor(max) : max;
  return low <= high ? [rangeBetween(low, high, lane)] : [];
}

/** The lowest float of `size` bytes that is not below `number`. */
function floatFrom(number: Value, size: number): number {
  const nearest = nearestFloat(number, size);
  if (nearest >= number) return nearest;
  const step = nearest < 0 ? -1n : 1n;
  return floatOfBits(BigInt(bitsOfFloat(nearest + 0, size)) + step, size);
}

/** The lanes that have every bit of a flag, which may be wider than they are. */
export function rangesWithBits(mask: bigint, { size, signed }: IntType): BitRange[] {
  const width = BigInt(8 * size);
  if (mask >> width === 0n) return [equality(mask, mask)];
  // The bits past a lane's own are copies of its sign.
  const bits = BigInt.asUintN(8 * size, mask) | (1n << (width - 1n));
  return signed ? [equality(bits, bits)] : [];
}

export function clauseWithoutBits(mask: bigint, lane: IntType): Clause {
  const ranges = rangesWithBits(mask, lane);
  // One bit that is clear is an equality too, which joins those of other flags.
  const isOneBit = ranges.length === 1 && mask !== 0n && (mask & (mask - 1n)) === 0n;
  return isOneBit ? { ranges: [equality(ranges[0].mask, 0n)] } : { ranges, isNegated: true };
}
