// The error for a bad value in a field. A run and the reader of objects both end here.

import { type Fault, InvalidValueError } from "../base/errors.js";
import { holdsExactly } from "../base/floats.js";
import { fits, isInteger, isNumeric, notAnInteger, type Value } from "../base/int-type.js";
import { numberIn } from "../base/stored-bits.js";
import { sentences, show, showBytes } from "../base/wording.js";
import { asReported, type ErrorLocation, invalidValue, noName, noVariant } from "../enum/scalar.js";
import { badStoredValue, hintFor, readSwapped } from "../enum/struct-field.js";
import { asBitField, hasVariableSize } from "../layout/layout.js";
import { isMark } from "../layout/no-data.js";
import { typeNameOf } from "./define.js";
import type { EnumField, Field, NumberField } from "./node.js";
import { numberOfLane } from "./variants.js";

/** Where a value is in its input. An array of the library's own has no bytes to name. */
export interface Location {
  readonly position: number;
  readonly byteOffset?: number;
  /** What the same bytes hold in the other order, if anyone could have got that wrong. */
  readonly swapped?: Value | undefined;
}

/** `value` is a lane, or an item that no lane can hold. */
export function badValue(field: Field, value: unknown, { swapped, ...place }: Location): Fault {
  const location = field.name === undefined ? place : { ...place, field: field.name };
  const error = (): Error => {
    if (field.kind === "text" || field.kind === "value")
      return new TypeError(`${subjectOf(location)} needs a string, got ${show(value)}`);
    if (field.kind === "number") return numberError(field, value, location);
    return isInteger(value)
      ? laneError(field, value, location, swapped)
      : notAnInteger(value, subjectOf(location));
  };
  return { position: place.position, value, error };
}

function subjectOf({ position, field }: ErrorLocation): string {
  return `Position ${position}${field === undefined ? "" : ` of the field ${show(field)}`}`;
}

/** The error for a bad lane. `swapped` is the same bytes in the other order, if there is one. */
export function laneError(
  field: EnumField,
  lane: Value,
  location: ErrorLocation,
  swapped?: Value,
): Error {
  const { def, stored, dictionary } = field;
  const number = numberOfLane(field, lane);
  const noData = field.noData
    ? undefined
    : `If it marks missing data, set noData: { value: ${number}, use: "Name" }`;
  if (!dictionary || !isInteger(number)) {
    const other = swapped === undefined ? swapped : numberIn(stored, swapped);
    const layout = hasVariableSize(stored)
      ? undefined
      : hintFor(def, number, asBitField(stored), other);
    const mark = isInteger(number) && fits(number, def.type) ? undefined : noData;
    return badStoredValue(def, number, location, sentences(layout, mark, stored.hint));
  }
  const item = dictionary[Number(number)];
  if (typeof item === "string") return noName(def, item, location);
  if (item !== undefined) return noVariant(def, asReported(def, item), location);
  const advice = sentences(`it has ${dictionary.length} items`, noData, stored.hint);
  const verb = "has no item in its dictionary for";
  return invalidValue({ name: def.name }, verb, number, advice, location);
}

function numberError(field: NumberField, value: unknown, location: ErrorLocation): Error {
  const { type, marks } = field;
  const { lane, isFloat } = type;
  // A number that fits and is still an error is past 2^53 in a plain array, and may have been rounded.
  if (!isNumeric(value) || holdsExactly(type, value)) {
    if (!isFloat) return notAnInteger(value, subjectOf(location));
    return new TypeError(`${subjectOf(location)} needs a number, got ${show(value)}`);
  }
  const problem = isFloat
    ? "it would be rounded"
    : `expected an integer from ${lane.min} to ${lane.max}`;
  const other = isMark(marks, value) ? ", or as an enum, whose noData may be any number" : "";
  const advice = `${problem}. Scan it as a type that does${other}`;
  return invalidValue({ name: typeNameOf(field) }, "cannot hold", value, advice, location);
}

export function notUtf8(value: Uint8Array, location: ErrorLocation): Error {
  const { field, position, byteOffset } = location;
  const place =
    position === undefined ? `byte ${byteOffset}` : `position ${position} (byte ${byteOffset})`;
  return new InvalidValueError(
    `The text in the field ${show(field)} at ${place} is not UTF-8: ${showBytes(value)}. If it is Latin-1, set encoding: "latin1". To read bad bytes as U+FFFD, set lossy: true`,
    { enumName: "text", value, ...location },
  );
}

/** What the bytes of a field hold in the other order, if they are all there. */
export function swappedAt({ stored }: Field, bytes: Uint8Array, at: number): Value | undefined {
  const hasOrder = stored.encoding === "fixed" && at + stored.size <= bytes.length;
  return hasOrder ? readSwapped(bytes, at, stored) : undefined;
}
