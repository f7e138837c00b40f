// The errors for a value in a field. They name the option that would have read it right.

import { fits, INT_TYPES, isInteger, liesWithin, type Value } from "../base/int-type.js";
import type { InvalidValueError } from "../base/invalid-value-error.js";
import { readFixed, type StoredBits, storableRange } from "../base/stored-bits.js";
import { wireName } from "../base/wire.js";
import { sentences } from "../base/wording.js";
import { showValue } from "./ascii.js";
import type { Definition } from "./definition.js";
import { asReported, type ErrorLocation, invalidValue, noVariant } from "./errors.js";
import type { Identity } from "./identity.js";
import { knownVariant } from "./scalar.js";

/** `swapped` is what the same bytes hold in the other byte order, where there is one. */
export function badStoredValue(
  def: Definition,
  stored: Value,
  location: ErrorLocation,
  field: StoredBits | undefined,
  swapped?: Value,
  moreHints: readonly (string | undefined)[] = [],
): InvalidValueError {
  const hints = sentences(field && hintFor(def, stored, field, swapped), ...moreHints);
  if (isInteger(stored)) return noVariant(def, asReported(def, stored), location, hints);
  return invalidValue(
    def,
    "has no variant for",
    stored,
    sentences("expected an exact integer", hints),
    location,
  );
}

function hintFor(
  def: Definition,
  value: Value,
  field: StoredBits,
  swapped?: Value,
): string | undefined {
  const { lane, bigEndian, bitWidth, isFloat } = field;
  const range = isFloat ? { min: value, max: value } : storableRange(field);
  // An element of an array, which was never stored.
  if (!isFloat && !fits(value, range)) return undefined;
  if (knownVariant(def, swapped) !== undefined) {
    return `With endian "${bigEndian ? "little" : "big"}" it would be ${showValue(def, swapped)}`;
  }
  if (!isInteger(value)) return undefined;
  const isHeld = fits(value, def.type);
  const other = (lane.signed ? BigInt.asUintN : BigInt.asIntN)(bitWidth, BigInt(value));
  if (!isFloat && (knownVariant(def, other) !== undefined || (!isHeld && fits(other, def.type)))) {
    return `With signed: ${!lane.signed} it would be ${other}`;
  }
  if (isHeld) return undefined;
  const repr = INT_TYPES.find((type) => liesWithin(range, type) && liesWithin(def.type, type));
  return repr || !isFloat
    ? `To hold it, give the enum the repr "${(repr ?? lane).name}"`
    : undefined;
}

export function readSwapped(bytes: Uint8Array, at: number, field: StoredBits): Value {
  return readFixed(bytes, at, { ...field, bigEndian: !field.bigEndian });
}

export function cannotWrite(
  owner: Identity,
  value: Value,
  field: StoredBits,
  location: ErrorLocation,
): InvalidValueError {
  const { min, max } = storableRange(field);
  const option =
    field.bitWidth < 8 * field.size ? `bitWidth ${field.bitWidth}` : `wire ${wireName(field)}`;
  const problem = field.isFloat ? "would round it" : `holds ${min} to ${max}`;
  return invalidValue(owner, "cannot write", value, `${option} ${problem}`, location);
}
