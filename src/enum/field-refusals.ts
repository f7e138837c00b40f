// The errors for a value in a field. They name the option that would have read it right.

import { type Field, hasBitField, readFixed, storableRange } from "../base/field.js";
import { fits, INT_TYPES, liesWithin, type Value } from "../base/int-type.js";
import { showValue } from "./ascii.js";
import type { Definition } from "./definition.js";
import type { InvalidValueError } from "./invalid-value-error.js";
import { asReported, noVariant, type Place, refusal } from "./refusals.js";
import { knownVariant } from "./scalar.js";
import type { Identity } from "./table.js";

/** `swapped` is what the same bytes hold in the other byte order, where there is one. */
export function badStoredValue(
  def: Definition,
  stored: Value,
  place: Place,
  field: Field | undefined,
  swapped?: Value,
): InvalidValueError {
  const value = asReported(def, stored);
  return noVariant(def, value, place, field && hintFor(def, value, field, swapped));
}

function hintFor(def: Definition, value: Value, field: Field, swapped?: Value): string | undefined {
  const { lane, bigEndian, bitWidth } = field;
  const range = storableRange(field);
  // An element of an array, which was never stored.
  if (!fits(value, range)) return undefined;
  if (knownVariant(def, swapped) !== undefined) {
    return `With endian "${bigEndian ? "little" : "big"}" it would be ${showValue(def, swapped)}`;
  }
  const isHeld = fits(value, def.type);
  const other = (lane.signed ? BigInt.asUintN : BigInt.asIntN)(bitWidth, BigInt(value));
  const isOtherBetter =
    knownVariant(def, other) !== undefined || (!isHeld && fits(other, def.type));
  if (isOtherBetter && hasBitField(field)) {
    return `With signed: ${!lane.signed} it would be ${other}`;
  }
  if (isHeld) return undefined;
  const repr = INT_TYPES.find((type) => liesWithin(range, type) && liesWithin(def.type, type));
  return `To hold it, give the enum the repr "${(repr ?? lane).name}"`;
}

export function readSwapped(bytes: Uint8Array, at: number, field: Field): Value {
  return readFixed(bytes, at, { ...field, bigEndian: !field.bigEndian });
}

export function cannotWrite(
  owner: Identity,
  value: Value,
  field: Field,
  place: Place,
): InvalidValueError {
  const { min, max } = storableRange(field);
  const option = hasBitField(field) ? `bitWidth ${field.bitWidth}` : `wire ${field.lane.name}`;
  return refusal(owner, "cannot write", value, `${option} holds ${min} to ${max}`, place);
}
