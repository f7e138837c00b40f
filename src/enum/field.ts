// One field of a struct.

import {
  FIELD_OPTIONS,
  type Field,
  isBigEndian,
  readFixed,
  resolveField,
  storableRange,
  writeFixed,
} from "../base/field.js";
import { fits } from "../base/int-type.js";
import { shorten } from "../base/messages.js";
import { checkOptions, sizeOption } from "../base/options.js";
import { toBytes } from "../base/views.js";
import type { Definition } from "./definition.js";
import { badStoredValue, cannotWrite, readSwapped } from "./field-refusals.js";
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
  const value = readFixed(bytes, at, field);
  const variant = tryVariant(def, value);
  if (variant !== undefined) return variant;
  throw badStoredValue(def, value, { byteOffset: at }, field, readSwapped(bytes, at, field));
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
  if (!fits(value, storableRange(field))) throw cannotWrite(def, value, field, { byteOffset: at });
  writeFixed(bytes, at, field, value);
}

function fieldOf({ type }: Definition, layout: unknown): Field {
  if (typeof layout === "object" && layout !== null) {
    return resolveField(checkOptions(layout, FIELD_OPTIONS), type);
  }
  return { lane: type, bigEndian: isBigEndian(layout), bitOffset: 0, bitWidth: type.size * 8 };
}

/** The offset, once it is certain that the field lies inside the bytes. */
function startOf(def: Definition, { lane }: Field, bytes: Uint8Array, offset: unknown): number {
  const at = sizeOption(offset, "byteOffset");
  if (at + lane.size <= bytes.length) return at;
  throw new RangeError(
    `${shorten(def.name)} at byteOffset ${at} needs ${at + lane.size} bytes, got ${bytes.length}`,
  );
}
