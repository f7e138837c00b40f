// One field of a struct.

import { readInteger, writeInteger } from "../base/bytes.js";
import { shorten } from "../base/messages.js";
import { integerIn, oneOf } from "../base/options.js";
import { toBytes } from "../base/views.js";
import type { Definition } from "./definition.js";
import { noVariant } from "./refusals.js";
import { knownVariant, type Variant, valueOfVariant } from "./scalar.js";

const ENDIANS = ["little", "big"];

export function isBigEndian(endian: unknown): boolean {
  return oneOf(endian, "endian", ENDIANS) === "big";
}

export function readField(def: Definition, input: unknown, at: number, endian: unknown): Variant {
  const bytes = bytesAround(def, input, at);
  const big = isBigEndian(endian);
  const value = readInteger(bytes, at, def.type, big);
  const name = knownVariant(def, value);
  if (name !== undefined || def.isOpen) return name ?? value;
  const swapped = { value: readInteger(bytes, at, def.type, !big), endian: big ? "little" : "big" };
  throw noVariant(def, value, { byteOffset: at }, swapped);
}

export function writeField(
  def: Definition,
  output: unknown,
  at: number,
  variant: unknown,
  endian: unknown,
): void {
  const bytes = bytesAround(def, output, at);
  writeInteger(bytes, at, def.type, isBigEndian(endian), valueOfVariant(def, variant));
}

/** The bytes, once it is certain that the field lies inside them. */
function bytesAround(def: Definition, input: unknown, at: number): Uint8Array {
  const bytes = toBytes(input, "The input");
  const end = integerIn(at, "byteOffset", 0, Number.MAX_SAFE_INTEGER) + def.type.size;
  if (end <= bytes.length) return bytes;
  throw new RangeError(
    `${shorten(def.name)} at byteOffset ${at} needs ${end} bytes, got ${bytes.length}`,
  );
}
