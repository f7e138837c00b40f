// One field of a struct.

import { isInteger } from "../base/int-type.js";
import { checkOptions, sizeOption } from "../base/options.js";
import {
  BIT_OPTIONS,
  isBigEndian,
  laneHolding,
  numberIn,
  readFixed,
  resolveBits,
  type StoredBits,
  wholeBits,
  writeFixed,
} from "../base/stored-bits.js";
import { toBytes } from "../base/views.js";
import { wireOf } from "../base/wire.js";
import { shorten } from "../base/wording.js";
import type { Definition } from "./definition.js";
import { badStoredValue, cannotWrite, readSwapped } from "./field-errors.js";
import { tryVariant, type Variant, valueOfVariant } from "./scalar.js";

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
  throw badStoredValue(
    def,
    value,
    { byteOffset: at },
    field,
    numberIn(field, readSwapped(bytes, at, field)),
  );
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
