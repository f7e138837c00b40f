// The elements of typed arrays of any class, floats among them.

import { type Bounds, canonical, fits, type IntType, isInteger, type Value } from "./int-type.js";

export interface NumberType {
  /** As errors show it. */
  readonly description: string;
  /** The element for `value`, or undefined if the array cannot hold it. */
  convert(value: unknown): Value | undefined;
}

export function integerType(type: IntType, bounds: Bounds = type): NumberType {
  return {
    description: `integers from ${bounds.min} to ${bounds.max}`,
    convert: (value) =>
      isInteger(value) && fits(value, bounds) ? canonical(value, type) : undefined,
  };
}

/** By size: the least magnitude that rounds to infinity. That of an f32 is 2^128 - 2^103. */
const OVERFLOW: Readonly<Record<number, number>> = { 2: 65_520, 4: 3.4028235677973366e38 };

/** A float is the nearest one of its size, but a finite number never becomes infinite. */
export function floatType(size: number): NumberType {
  const overflow = OVERFLOW[size] ?? Number.POSITIVE_INFINITY;
  return {
    description: `floats of ${8 * size} bits`,
    convert(value) {
      if (typeof value !== "number") return undefined;
      return Number.isFinite(value) && Math.abs(value) >= overflow ? undefined : value;
    },
  };
}
