// Checks the numbers of a field to encode, and brings them into the type that is stored.

import { storableRange } from "../base/field.js";
import { ARRAY_OF, builtInClass, firstOutside, type IntegerArray } from "../base/integer-array.js";
import { floatType, integerType, type NumberType } from "../base/number-type.js";
import { arrayClassOf, recast, viewBytes } from "../base/views.js";
import { requireOneCall } from "../layout/input.js";
import { arrayClassFor, isFloat, type NumberField } from "./field.js";

/** Gives the error for the number at a position. */
type Refuse = (value: unknown, position: number, type: NumberType) => Error;

export function numberLanes(
  field: NumberField,
  source: Iterable<unknown>,
  refuse: Refuse,
): IntegerArray {
  const { lane } = field.layout;
  const name = arrayClassOf(source);
  const Class = isFloat(field) ? arrayClassFor(field) : ARRAY_OF[lane.name];
  const range = storableRange(field.layout);
  const numbers = name ? recast(viewBytes(source, "The array"), builtInClass(name)) : [...source];
  requireOneCall(numbers.length);

  let lanes = numbers as IntegerArray;
  // A float of the field's own size is never made a number, which could change the bits of a NaN.
  const isReady =
    name === Class.name && (isFloat(field) || range === lane || firstOutside(lanes, range) < 0);
  if (!isReady) {
    const type = isFloat(field) ? floatType(lane.size) : integerType(lane, range);
    lanes = new Class(numbers.length);
    for (let i = 0; i < numbers.length; i++) {
      const element = type.convert(numbers[i]);
      if (element === undefined) throw refuse(numbers[i], i, type);
      lanes[i] = element;
    }
  }
  return recast(lanes, ARRAY_OF[lane.name]);
}
