// `read` and `write` of an enum: one field of a struct, and the errors for a stored value.

import type { InvalidValueError } from "../base/errors.js";
import { fits, INT_TYPES, isInteger, liesWithin, type Value } from "../base/int-type.js";
import { checkOptions, sizeOption } from "../base/options.js";
import type { StoredBits } from "../base/stored-bits.js";
import {
  BIT_OPTIONS,
  isBigEndian,
  laneHolding,
  numberIn,
  readFixed,
  resolveBits,
  storableRange,
  wholeBits,
  wireName,
  wireOf,
  writeFixed,
} from "../base/stored-bits.js";
import { toBytes } from "../base/views.js";
import { sentences, shorten } from "../base/wording.js";
import type { Definition } from "./definition.js";
import type { ErrorLocation, Variant } from "./scalar.js";
import {
  asReported,
  invalidValue,
  knownVariant,
  noVariant,
  tryVariant,
  valueOfVariant,
} from "./scalar.js";
import { type Identity, showValue } from "./table.js";

export function readField(
  def: Definition,
  input: unknown,
  offset: unknown,
  layout: unknown,
): Variant {
  const field = fieldOf(def, layout);
  const bytes = toBytes(input, "The input");
  const at = startOf(def, field, bytes, offset);
  const value = numberIn(field, readFixed(bytes, at, field));
  const variant = isInteger(value) ? tryVariant(def, value) : undefined;
  if (variant !== undefined) return variant;
  const swapped = numberIn(field, readSwapped(bytes, at, field));
  throw badStoredValue(def, value, { byteOffset: at }, hintFor(def, value, field, swapped));
}

export function writeField(
  def: Definition,
  output: unknown,
  offset: unknown,
  variant: unknown,
  layout: unknown,
): void {
  const field = fieldOf(def, layout);
  const bytes = toBytes(output, "The output");
  const at = startOf(def, field, bytes, offset);
  const value = valueOfVariant(def, variant);
  const lane = laneHolding(field, value);
  if (lane === undefined) throw cannotWrite(def, value, field, { byteOffset: at });
  writeFixed(bytes, at, field, lane);
}

function fieldOf({ type }: Definition, layout: unknown): StoredBits {
  if (typeof layout === "object" && layout !== null) {
    return resolveBits(checkOptions(layout, BIT_OPTIONS), wireOf(type));
  }
  return wholeBits(wireOf(type), isBigEndian(layout));
}

/** The offset, once it is certain that the field lies inside the bytes. */
function startOf(
  def: Definition,
  { size }: StoredBits,
  bytes: Uint8Array,
  offset: unknown,
): number {
  const at = sizeOption(offset, "byteOffset");
  if (at + size <= bytes.length) return at;
  throw new RangeError(
    `${shorten(def.name)} at byteOffset ${at} needs ${at + size} bytes, got ${bytes.length}`,
  );
}

// The errors for a value in a field. They name the option that would have read it right.

export function badStoredValue(
  def: Definition,
  value: Value,
  location: ErrorLocation,
  hint: string | undefined,
): InvalidValueError {
  if (isInteger(value)) return noVariant(def, asReported(def, value), location, hint);
  const advice = sentences("expected an exact integer", hint);
  return invalidValue(def, "has no variant for", value, advice, location);
}

/** `swapped` is what the same bytes hold in the other byte order, where there is one. */
export function hintFor(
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
  const wider = isFloat ? repr : (repr ?? lane);
  return wider && `To hold it, give the enum the repr "${wider.name}"`;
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
