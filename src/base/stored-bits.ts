// How one number is stored: its wire, its byte order, and which of its bits count.

import { bitsOfFloat, exactly, floatOfBits, holdsExactly, type LaneType } from "./floats.js";
import type { Bounds, IntType, Value } from "./int-type.js";
import { canonical, fits, INT_TYPES, intTypeOfSize } from "./int-type.js";
import { flag, forbidOptions, type Options, oneOf, optionalIn } from "./options.js";
import { show, withArticle } from "./wording.js";

export interface Wire extends LaneType {
  /** In bytes. It is less than the lane's for 3, 5, 6 and 7. */
  readonly size: number;
}

export function wireOf(lane: IntType, isFloat = false): Wire {
  return { lane, size: lane.size, isFloat };
}

export const BYTE: Wire = /* @__PURE__ */ wireOf(/* @__PURE__ */ intTypeOfSize(1, false));

export function wireNamed(name: unknown): Wire {
  const [, kind, bits] =
    (typeof name === "string" && /^([uif])(8|16|24|32|40|48|56|64)$/.exec(name)) || [];
  const size = Number(bits) / 8;
  const isFloat = kind === "f";
  const lane = intTypeOfSize(size > 4 ? 8 : size === 3 ? 4 : size, kind === "i");
  if (kind && (!isFloat || size === 4 || size === 8)) return { lane, size, isFloat };
  throw new RangeError(
    `wire must be u8 to u64 or i8 to i64 in steps of 8 bits, f32 or f64, got ${show(name)}`,
  );
}

export function wireName({ lane, size, isFloat }: Wire): string {
  return `${isFloat ? "f" : lane.name[0]}${8 * size}`;
}

/** What to add to an error for a wire that has only `room` bytes. */
export function suggestWire(wire: Wire, room: number): string {
  if (room < 1 || wire.isFloat) return "";
  return `; if it has ${8 * room} bits, set wire: "${wireName({ ...wire, size: room })}"`;
}

export const ENCODINGS = ["fixed", "bitpacked", "varint", "zigzag", "rle"] as const;

export type Encoding = (typeof ENCODINGS)[number];

/** Its lane is the type that values are unpacked to: the wire, with the sign that `signed` asks for. */
export interface StoredBits extends Wire {
  readonly encoding: Encoding;
  /** Big-endian bytes, or for bit-packed values the most significant bit first. */
  readonly bigEndian: boolean;
  readonly bitOffset: number;
  readonly bitWidth: number;
  /** What an error adds, where the input may have been meant in another way. */
  readonly hint?: string | undefined;
}

const BIT_FIELD_OPTIONS = ["bitOffset", "bitWidth", "signed"];
export const BIT_OPTIONS: readonly string[] = ["endian", "wire", ...BIT_FIELD_OPTIONS];

const ENDIANS = ["little", "big"];

export function isBigEndian(endian: unknown): boolean {
  return oneOf(endian, "endian", ENDIANS) === "big";
}

export function resolveBits(options: Options, defaultWire: Wire): StoredBits {
  const wire = options.wire === undefined ? defaultWire : wireNamed(options.wire);
  const { lane: whole, size, isFloat } = wire;
  if (isFloat) forbidOptions(options, BIT_FIELD_OPTIONS, `a float (wire "${wireName(wire)}")`);
  const bigEndian = isBigEndian(options.endian);
  const bits = size * 8;
  const bitOffset = optionalIn(options.bitOffset, "bitOffset", 0, 63) ?? 0;
  const bitWidth = optionalIn(options.bitWidth, "bitWidth", 1, 64) ?? Math.max(1, bits - bitOffset);
  const end = bitOffset + bitWidth;
  if (end > bits) {
    const wider = INT_TYPES.find(({ size, signed }) => size * 8 >= end && signed === whole.signed);
    throw new RangeError(
      `bitOffset ${bitOffset} plus bitWidth ${bitWidth} must be at most ${bits}, the bits of ${withArticle(wireName(wire))}${wider ? `; set wire: "${wider.name}"` : ""}`,
    );
  }
  const signed = flag(options.signed, "signed");
  const lane = signed === undefined ? whole : intTypeOfSize(whole.size, signed);
  return { encoding: "fixed", lane, size, isFloat, bigEndian, bitOffset, bitWidth };
}

/** The whole of a wire. */
export function wholeBits({ lane, size, isFloat }: Wire, bigEndian = false): StoredBits {
  return { encoding: "fixed", lane, size, isFloat, bigEndian, bitOffset: 0, bitWidth: 8 * size };
}

/** Whether the value has fewer bits than its lane. */
export function hasBitField({ bitWidth, lane }: StoredBits): boolean {
  return bitWidth < lane.size * 8;
}

/** Whether the stored bytes are those of a lane already. */
export function isAsStored(field: StoredBits): boolean {
  return !hasBitField(field) && !(field.bigEndian && field.lane.size > 1);
}

export function liesInOneByte({ bitOffset, bitWidth }: StoredBits): boolean {
  return (bitOffset & 7) + bitWidth <= 8;
}

/** A field that lies within one byte, as a field of just that byte. */
export function withinByte({ lane, bitOffset, bitWidth }: StoredBits): StoredBits {
  const byte = wholeBits(wireOf(intTypeOfSize(1, lane.signed)), false);
  return { ...byte, bitOffset: bitOffset & 7, bitWidth };
}

/** Where the value starts in a lane that was loaded whole. A short big-endian wire is its top bytes. */
export function offsetInLane({ lane, size, bigEndian, bitOffset }: StoredBits): number {
  return bigEndian ? bitOffset + 8 * (lane.size - size) : bitOffset;
}

/** The number in a lane: for a float, not its bits. */
export function numberIn({ isFloat, size }: StoredBits, lane: Value): Value {
  return isFloat ? exactly(floatOfBits(lane, size)) : lane;
}

/** The lane that stores a number exactly, if there is one. */
export function laneHolding(field: StoredBits, number: Value | undefined): Value | undefined {
  const { lane, size, isFloat } = field;
  if (number === undefined || !holdsExactly(field, number)) return undefined;
  if (isFloat) return bitsOfFloat(Number(number), size);
  return fits(number, storableRange(field)) ? canonical(number, lane) : undefined;
}

/** The lowest and highest lane that can be stored. */
export function storableRange({ lane, bitWidth }: StoredBits): Bounds {
  if (bitWidth === lane.size * 8) return lane;
  const limit = 1n << BigInt(lane.signed ? bitWidth - 1 : bitWidth);
  return { min: canonical(lane.signed ? -limit : 0n, lane), max: canonical(limit - 1n, lane) };
}

/** The value whose integer starts at byte `at`. */
export function readFixed(bytes: Uint8Array, at: number, field: StoredBits): Value {
  const { lane, bitOffset, bitWidth } = field;
  const whole = readInteger(bytes, at, field);
  if (typeof whole === "number") return lowBits(whole >>> bitOffset, field);
  if (bitWidth === 64) return whole;
  return (lane.signed ? BigInt.asIntN : BigInt.asUintN)(bitWidth, whole >> BigInt(bitOffset));
}

export function writeFixed(bytes: Uint8Array, at: number, field: StoredBits, value: Value): void {
  const { lane, size, bigEndian, bitOffset, bitWidth } = field;
  let whole = lane.size === 8 ? BigInt(value) : Number(value);
  if (hasBitField(field)) {
    const old = readInteger(bytes, at, field);
    if (typeof old === "number") {
      const mask = (-1 >>> (32 - bitWidth)) << bitOffset;
      whole = (old & ~mask) | ((Number(value) << bitOffset) & mask);
    } else {
      const mask = BigInt.asUintN(bitWidth, -1n) << BigInt(bitOffset);
      whole = (old & ~mask) | ((BigInt(value) << BigInt(bitOffset)) & mask);
    }
  }
  writeInteger(bytes, at, size, bigEndian, whole);
}

export function lowBits(word: number, { bitWidth, lane }: StoredBits): number {
  const spare = 32 - bitWidth;
  return lane.signed ? (word << spare) >> spare : (word << spare) >>> spare;
}

/** Which byte of a stored integer holds its bit `bit`. */
export function byteOfBit({ size, bigEndian }: StoredBits, bit: number): number {
  return bigEndian ? size - 1 - (bit >> 3) : bit >> 3;
}

// Integers in bytes. These functions do without a DataView, which costs more to make than a field to read.

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** A number up to four bytes, and a bigint from five. */
function readInteger(bytes: Uint8Array, at: number, { size, lane, bigEndian }: StoredBits): Value {
  if (size <= 4) return readWord(bytes, at, size, lane.signed, bigEndian);
  const high = readWord(bytes, bigEndian ? at : at + 4, size - 4, lane.signed, bigEndian);
  const low = readWord(bytes, bigEndian ? at + size - 4 : at, 4, false, bigEndian);
  return (BigInt(high) << 32n) | BigInt(low);
}

export function readWord(
  bytes: Uint8Array,
  at: number,
  size: number,
  signed: boolean,
  big: boolean,
): number {
  let word = 0;
  for (let i = 0; i < size; i++) word = (word << 8) | bytes[at + (big ? i : size - 1 - i)];
  const spare = 32 - 8 * size;
  return signed ? (word << spare) >> spare : word >>> 0;
}

export function writeInteger(
  bytes: Uint8Array,
  at: number,
  size: number,
  big: boolean,
  value: Value,
): void {
  for (let i = 0; i < size; i++) {
    bytes[at + (big ? size - 1 - i : i)] =
      typeof value === "number" ? value >> (8 * i) : Number((value >> BigInt(8 * i)) & 255n);
  }
}
