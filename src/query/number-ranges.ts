// Conditions on numbers and flags, as ranges of lanes. A number is rounded as floats were, but never to fit
// an integer: the range is drawn in to the nearest integers inside it. An empty list of ranges is never met.

import { bitsOfFloat, floatOfBits, nearestFloat } from "../base/floats.js";
import type { IntType, Value } from "../base/int-type.js";
import type { BitRange, FloatRange } from "../engine/engine.js";
import { lanesOfField, type NumberField } from "../field/node.js";
import type { Clause } from "../read/filter.js";
import { equality, rangeBetween } from "../read/ranges.js";

/**
 * The float of `precision` bytes that a writer would have stored for a number. A number that is out of their
 * range stays as it is, so that the least one above 0 still leaves 0 out.
 */
export function roundedTo(precision: number | undefined, number: Value): Value {
  if (!precision) return number;
  const float = nearestFloat(number, precision);
  return float === 0 || !Number.isFinite(float) ? number : float;
}

export function rangesBetween(
  from: Value,
  to: Value,
  field: NumberField,
): (BitRange | FloatRange)[] {
  const [{ lane, isFloat }, { precision }] = [lanesOfField(field), field];
  if (!(from <= to)) return [];
  const [min, max] = [roundedTo(precision, from), roundedTo(precision, to)];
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
