// Checks the numbers of a field to encode, and brings them into the type that is stored.

import { ARRAY_OF, firstOutside, type IntegerArray } from "../base/arrays.js";
import { numberArrayOf } from "../base/floats.js";
import { floatType, integerType } from "../base/number-type.js";
import { storableRange } from "../base/stored-bits.js";
import { arrayClassOf, recast } from "../base/views.js";
import type { NumberField } from "../field/node.js";
import { doubled, requireOneCall } from "../layout/input.js";

/** Gives the error for the item at a position. */
export type ErrorFor = (item: unknown, position: number, problem: string) => Error;

export function numberLanes(
  field: NumberField,
  numbers: Iterable<unknown>,
  errorFor: ErrorFor,
): IntegerArray {
  const { lane, isFloat } = field.stored;
  const Class = numberArrayOf(field.stored);
  const range = storableRange(field.stored);
  const length =
    Array.isArray(numbers) || arrayClassOf(numbers) ? (numbers as unknown[]).length : undefined;
  requireOneCall(length ?? 0);

  // A float of the field's own size is never made a number, which could change the bits of a NaN.
  const isReady =
    arrayClassOf(numbers) === Class.name &&
    (isFloat || range === lane || firstOutside(numbers as never, range) < 0);
  if (isReady) return recast(numbers as never, ARRAY_OF[lane.name]);

  const type = isFloat ? floatType(lane.size) : integerType(lane, range);
  let lanes = new Class(length ?? 64);
  let count = 0;
  for (const number of numbers) {
    const element = type.convert(number);
    if (element === undefined) throw errorFor(number, count, `the field holds ${type.description}`);
    if (count === lanes.length) lanes = doubled(lanes);
    lanes[count++] = element;
  }
  return recast(lanes.subarray(0, count), ARRAY_OF[lane.name]);
}
