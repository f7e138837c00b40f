// The codecs of numbers, bools and enums. To a `peek`, bytes past the end of the array read as zeros.

import { floatType, integerType } from "../base/arrays.js";
import { scaled, scaledType } from "../base/decimals.js";
import { numberArrayOf } from "../base/floats.js";
import { canonical, fits, isNumeric, type Value } from "../base/int-type.js";
import type { StoredBits } from "../base/stored-bits.js";
import {
  byteOfBit,
  laneHolding,
  liesInOneByte,
  readFixed,
  readWord,
  storableRange,
  writeFixed,
  writeInteger,
} from "../base/stored-bits.js";
import { recast } from "../base/views.js";
import type { Definition } from "../enum/definition.js";
import { notAVariant, tryValue } from "../enum/scalar.js";
import { cannotWrite } from "../enum/struct-field.js";
import { typeNameOf } from "../field/define.js";
import { laneError, swappedAt } from "../field/errors.js";
import type { Codec, Cursor, EnumField, NumberField, Write } from "../field/node.js";
import { variantIn } from "../field/variants.js";
import {
  MAX_VARINT_BYTES,
  readVarint,
  varintSizeAt,
  varintSizeOf,
  writeVarint,
} from "../layout/encodings.js";
import { codecOf, take } from "./codec.js";
import { claim, extend } from "./draft.js";
import { type Flaw, flaw, malformed, refused, unreadable } from "./flaw.js";
import { slotOf, storeNumber } from "./slot.js";

type ScalarField = NumberField | EnumField;

/** Gives what a stored number stands for. `at` is its place, for a flaw. */
type Meaning = (lane: Value, bytes: Uint8Array, at: number) => unknown;

export function scalarCodec(field: ScalarField): Codec {
  const { stored } = field;
  const { size } = stored;
  const toLane = field.kind === "enum" ? variantChecker(field) : numberChecker(field);
  if (stored.encoding !== "fixed") return varintCodec(field, toLane);
  const peek = field.kind === "enum" ? variantReader(field) : numberReader(field);
  return codecOf({
    size,
    align: size,
    field,
    peek,
    read: (bytes, at, cursor) => peek(bytes, take(cursor, at, size)),
    write: stored.bitWidth === 8 * size ? wholeWriter(field, toLane) : bitsWriter(stored, toLane),
  });
}

function varintCodec(field: ScalarField, toLane: Checker): Codec {
  const { stored } = field;
  const meaning = field.kind === "enum" ? variantMeaning(field) : numberMeaning(field);
  const range = storableRange(stored);
  return codecOf({
    size: undefined,
    least: 1,
    field,
    pass: passVarint,
    read(bytes, at, cursor) {
      const number = readVarint(bytes, at, passVarint(bytes, at, cursor), stored);
      if (fits(number, range)) return meaning(canonical(number, stored.lane), bytes, at);
      const advice = `expected an integer from ${range.min} to ${range.max}`;
      throw unreadable(at, typeNameOf(field), number, advice, field.kind !== "enum");
    },
    write(draft, at, value) {
      const lane = toLane(value, at);
      return writeVarint(extend(draft, at + varintSizeOf(stored, lane)), at, stored, lane);
    },
  });
}

/** Returns its size. */
function passVarint(bytes: Uint8Array, at: number, cursor: Cursor): number {
  const size = varintSizeAt(bytes, at) || MAX_VARINT_BYTES + 1;
  take(cursor, at, Math.min(size, MAX_VARINT_BYTES, Math.max(1, cursor.end - at + 1)));
  if (size <= MAX_VARINT_BYTES) return size;
  throw malformed(at, `is a varint of over ${MAX_VARINT_BYTES} bytes`);
}

/**
 * Reads `bitWidth` bits out of up to four bytes. It always loads four, and shifts out those that it does not
 * need. So one function serves every size and order, and V8 can inline it.
 */
function wordReader(stored: StoredBits): (bytes: Uint8Array, at: number) => number {
  const { size, bitOffset, bitWidth } = stored;
  const byteAt = (i: number): number => byteOfBit(stored, 8 * Math.min(i, size - 1));
  const [a, b, c, d] = [0, 1, 2, 3].map(byteAt);
  const [left, right] = [32 - bitOffset - bitWidth, 32 - bitWidth];
  const { signed } = stored.lane;
  return (bytes, at) => {
    const word =
      bytes[at + a] | (bytes[at + b] << 8) | (bytes[at + c] << 16) | (bytes[at + d] << 24);
    return signed ? (word << left) >> right : (word << left) >>> right;
  };
}

function wordAt(bytes: Uint8Array, at: number, bigEndian: boolean): number {
  return bigEndian
    ? bytes[at + 3] | (bytes[at + 2] << 8) | (bytes[at + 1] << 16) | (bytes[at] << 24)
    : bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** Reads the stored number: a float, an integer of up to 32 bits, or else a bigint. */
export function storedReader(stored: StoredBits): (bytes: Uint8Array, at: number) => Value {
  const { size, isFloat, bigEndian, bitWidth } = stored;
  if (size <= 4 && !isFloat) return wordReader(stored);
  if (bitWidth < 8 * size) return (bytes, at) => readFixed(bytes, at, stored);
  // Floats and bigints are put together in memory, which is several times as quick as arithmetic.
  const halves = new Int32Array(2);
  const whole = recast(halves, numberArrayOf(stored));
  if (size === 4) {
    return (bytes, at) => {
      halves[0] = wordAt(bytes, at, bigEndian);
      return whole[0];
    };
  }
  const [low, high] = bigEndian ? [size - 4, 0] : [0, 4];
  const { signed } = stored.lane;
  return (bytes, at) => {
    halves[0] = wordAt(bytes, at + low, bigEndian);
    halves[1] = readWord(bytes, at + high, size - 4, signed, bigEndian);
    return whole[0];
  };
}

function wholeWriter(field: ScalarField, toLane: Checker): Write {
  const { size, bigEndian } = field.stored;
  const slot = slotOf(field);
  // The lane of an enum is an integer, even if it is a float's bits.
  const isFloat = field.stored.isFloat && field.kind === "number";
  return (draft, at, value) => {
    const bytes = claim(draft, at, at + size);
    if (typeof value === "number" && storeNumber(slot, draft.view, at, value)) return at + size;
    const lane = toLane(value, at);
    if (size === 1) bytes[at] = lane as number;
    else if (isFloat) storeNumber(slot, draft.view, at, lane as number);
    else if (size === 8) draft.view.setBigUint64(at, lane as bigint, !bigEndian);
    else writeInteger(bytes, at, size, bigEndian, lane);
    return at + size;
  };
}

function bitsWriter(stored: StoredBits, toLane: Checker): Write {
  return (draft, at, value) => {
    writeFixed(extend(draft, at + stored.size), at, stored, toLane(value, at));
    return at + stored.size;
  };
}

function numberReader(field: NumberField): (bytes: Uint8Array, at: number) => unknown {
  const { stored, type, scale, isBool } = field;
  const read = storedReader(stored);
  if (!scale && !isBool && (stored.lane.size === 8) === (type.size === 8)) return read;
  const meaning = numberMeaning(field);
  return (bytes, at) => meaning(read(bytes, at), bytes, at);
}

function numberMeaning({ type, scale, isBool }: NumberField): Meaning {
  if (!isBool) return scale ? (lane) => scaled(scale, lane) : (lane) => canonical(lane, type.lane);
  return (lane, _bytes, at) => {
    if (lane <= 1) return lane > 0;
    throw unreadable(at, "bool", lane, "expected 0 or 1");
  };
}

function variantReader(field: EnumField): (bytes: Uint8Array, at: number) => unknown {
  const { stored } = field;
  // The lane of a float is its bits.
  const readLane = storedReader({ ...stored, isFloat: false });
  const meaning = variantMeaning(field);
  if (!liesInOneByte(stored)) return (bytes, at) => meaning(readLane(bytes, at), bytes, at);
  const byteAt = byteOfBit(stored, stored.bitOffset);
  const known = new Array<unknown>(256);
  return (bytes, at) => {
    const byte = bytes[at + byteAt] | 0;
    known[byte] ??= meaning(readLane(bytes, at), bytes, at);
    return known[byte];
  };
}

function variantMeaning(field: EnumField): Meaning {
  const { codes } = field;
  return (lane, bytes, at) => {
    const index = codes.indexByValue.get(lane);
    const variant = index === undefined ? variantIn(field, lane) : codes.names[index];
    if (variant !== undefined) return variant;
    throw badLane(field, lane, at, swappedAt(field, bytes, at));
  };
}

function badLane(field: EnumField, lane: Value, at: number, swapped: Value | undefined): Flaw {
  return flaw(at, false, (location) => laneError(field, lane, location, swapped));
}

/** Gives the number to store for a value, or throws. */
type Checker = (value: unknown, at: number) => Value;

function numberChecker({ stored, scale, isBool }: NumberField): Checker {
  const range = storableRange(stored);
  const plain = stored.isFloat ? floatType(stored.size) : integerType(stored.lane, range);
  const { convert, description } = scale ? scaledType(scale, stored.lane, range) : plain;
  return (value, at) => {
    if (isBool && typeof value !== "boolean")
      throw refused(at, value, "the field holds true or false", false);
    const number = convert(isBool ? Number(value) : value);
    if (number !== undefined) return number;
    throw refused(at, value, `the field holds ${description}`, isNumeric(value));
  };
}

function variantChecker(field: EnumField): Checker {
  const { def, stored } = field;
  const lanes = new Map<unknown, Value>();
  return (variant, at) => {
    let lane = lanes.get(variant);
    if (lane !== undefined) return lane;
    const value = valueOfAny(def, variant, at);
    lane = laneHolding(stored, value);
    if (lane === undefined)
      throw flaw(at, false, (location) => cannotWrite(def, value, stored, location));
    if (variantIn(field, lane) === undefined)
      throw refused(at, variant, 'its onUnknown is "throw"');
    if (typeof variant === "string") lanes.set(variant, lane);
    return lane;
  };
}

/** As `valueOfVariant`, with a flaw in place of its error. */
export function valueOfAny(def: Definition, variant: unknown, at: number): Value {
  const value = tryValue(def, variant);
  if (value !== undefined) return value;
  throw flaw(at, false, (location) => notAVariant(def, variant, location));
}
