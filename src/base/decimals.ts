// Numbers as the decimals that they were written as, and integers that are scaled by those.

import type { NumberType } from "./arrays.js";
import { type Bounds, canonical, fits, type IntType, type Value } from "./int-type.js";

/** `digits` times 10 to the power of `exponent`. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** A decimal with more digits does not survive as a double. */
const MAX_TYPED_DIGITS = 15;

/** The decimal that a number was written as. Undefined for one that was worked out, such as 1 / 3. */
export function typedDecimal(number: number): Decimal | undefined {
  const [mantissa, power] = number.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const { length } = digits.replace("-", "");
  if (length > MAX_TYPED_DIGITS) return undefined;
  return { digits: BigInt(digits), exponent: Number(power) + 1 - length };
}

/** The highest power of 10 that a double holds exactly. */
export const MAX_EXACT_POWER = 22;

/** A stored integer stands for itself times `times`, plus `plus`, over 10 to the power of `places`. */
export interface Scale {
  readonly times: number;
  readonly plus: number;
  readonly places: number;
  /** That power. */
  readonly over: number;
  /** The first two exactly, where both were written as decimals. */
  readonly exact?: readonly [bigint, bigint];
}

export function scaleOf(times: number, plus: number): Scale {
  const [a, b] = [typedDecimal(times), typedDecimal(plus)];
  const places = a && b ? Math.max(0, -a.exponent, -b.exponent) : 0;
  if (!a || !b || places > 100) return { times, plus, places: 0, over: 1 };
  const [x, y] = [a, b].map(({ digits, exponent }) => digits * 10n ** BigInt(exponent + places));
  return { times: Number(x), plus: Number(y), places, over: Number(`1e${places}`), exact: [x, y] };
}

/** The nearest double to what an integer stands for. If it is the sum of `count` integers, so is the result. */
export function scaled(
  { times, plus, places, over, exact }: Scale,
  integer: Value,
  count = 1,
): number {
  const product = Number(integer) * times;
  // A division of two exact doubles rounds only once.
  const isExact = Math.abs(product) + Math.abs(count * plus) < 2 ** 53 && places <= MAX_EXACT_POWER;
  if (isExact || !exact) return (product + count * plus) / over + 0;
  return Number(`${BigInt(integer) * exact[0] + BigInt(count) * exact[1]}e-${places}`);
}

/** Converts numbers to the nearest integers within `bounds`. */
export function scaledType(scale: Scale, type: IntType, bounds: Bounds): NumberType {
  const [first, last] = [scaled(scale, bounds.min), scaled(scale, bounds.max)];
  return {
    description: `numbers from ${Math.min(first, last)} to ${Math.max(first, last)}`,
    convert(value) {
      // The ends of 64 bits would round to just outside them.
      if (value === first || value === last) return value === first ? bounds.min : bounds.max;
      if (typeof value !== "number") return undefined;
      const nearest = Math.round((value * scale.over - scale.plus) / scale.times);
      return fits(nearest, bounds) ? canonical(nearest, type) : undefined;
    },
  };
}
