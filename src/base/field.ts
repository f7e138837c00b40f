// A value that is stored as one integer, or as a bit field of one.

import { readInteger, writeInteger } from "./bytes.js";
import {
  type Bounds,
  canonical,
  INT_TYPES,
  type IntType,
  intTypeNamed,
  intTypeOfSize,
  type Value,
} from "./int-type.js";
import { flag, type Options, oneOf, optionalIn } from "./options.js";

export interface Field {
  /** The type that values are unpacked to: the wire, with the sign that `signed` asks for. */
  readonly lane: IntType;
  /** Big-endian bytes, or for bit-packed values the most significant bit first. */
  readonly bigEndian: boolean;
  readonly bitOffset: number;
  readonly bitWidth: number;
}

export const FIELD_OPTIONS: readonly string[] = [
  "endian",
  "wire",
  "bitOffset",
  "bitWidth",
  "signed",
];

const ENDIANS = ["little", "big"];

export function isBigEndian(endian: unknown): boolean {
  return oneOf(endian, "endian", ENDIANS) === "big";
}

/** `type` is the wire unless the options name another. */
export function resolveField(options: Options, type: IntType): Field {
  const wire = options.wire === undefined ? type : intTypeNamed(options.wire, "wire");
  const bigEndian = isBigEndian(options.endian);
  const bits = wire.size * 8;
  if (options.bitOffset === undefined && options.bitWidth === undefined) {
    if (options.signed === undefined) {
      return { lane: wire, bigEndian, bitOffset: 0, bitWidth: bits };
    }
    throw new TypeError("signed applies only to a bit field; for a whole integer, set wire");
  }
  const bitOffset = optionalIn(options.bitOffset, "bitOffset", 0, 63) ?? 0;
  const bitWidth = optionalIn(options.bitWidth, "bitWidth", 1, 64) ?? Math.max(1, bits - bitOffset);
  const end = bitOffset + bitWidth;
  if (end > bits) {
    const wider = INT_TYPES.find(({ size, signed }) => size * 8 >= end && signed === wire.signed);
    throw new RangeError(
      `bitOffset ${bitOffset} plus bitWidth ${bitWidth} must be at most ${bits}, the bits of a ${wire.name}${wider ? `; set wire: "${wider.name}"` : ""}`,
    );
  }
  const lane = intTypeOfSize(wire.size, flag(options.signed, "signed") ?? wire.signed);
  return { lane, bigEndian, bitOffset, bitWidth };
}

export function hasBitField({ bitWidth, lane }: Field): boolean {
  return bitWidth < lane.size * 8;
}

/** Whether the stored bytes are those of a lane already. */
export function isAsStored(field: Field): boolean {
  return !hasBitField(field) && !(field.bigEndian && field.lane.size > 1);
}

/** A field that lies within one byte, as a field of just that byte. */
export function withinByte({ lane, bitOffset, bitWidth }: Field): Field {
  return {
    lane: intTypeOfSize(1, lane.signed),
    bigEndian: false,
    bitOffset: bitOffset & 7,
    bitWidth,
  };
}

/** The lowest and highest value that can be stored. */
export function storableRange({ lane, bitWidth }: Field): Bounds {
  if (bitWidth === lane.size * 8) return lane;
  const limit = 1n << BigInt(lane.signed ? bitWidth - 1 : bitWidth);
  return { min: canonical(lane.signed ? -limit : 0n, lane), max: canonical(limit - 1n, lane) };
}

/** The value whose integer starts at byte `at`. */
export function readFixed(bytes: Uint8Array, at: number, field: Field): Value {
  const { lane, bitOffset, bitWidth } = field;
  const whole = readInteger(bytes, at, lane, field.bigEndian);
  if (typeof whole === "number") return lowBits(whole >>> bitOffset, field);
  if (bitWidth === 64) return whole;
  return (lane.signed ? BigInt.asIntN : BigInt.asUintN)(bitWidth, whole >> BigInt(bitOffset));
}

export function writeFixed(bytes: Uint8Array, at: number, field: Field, value: Value): void {
  const { lane, bigEndian, bitOffset, bitWidth } = field;
  let whole = lane.size === 8 ? BigInt(value) : Number(value);
  if (hasBitField(field)) {
    const old = readInteger(bytes, at, lane, bigEndian);
    if (typeof old === "number") {
      const mask = (-1 >>> (32 - bitWidth)) << bitOffset;
      whole = (old & ~mask) | ((Number(value) << bitOffset) & mask);
    } else {
      const mask = BigInt.asUintN(bitWidth, -1n) << BigInt(bitOffset);
      whole = (old & ~mask) | ((BigInt(value) << BigInt(bitOffset)) & mask);
    }
  }
  writeInteger(bytes, at, lane, bigEndian, whole);
}

export function lowBits(word: number, { bitWidth, lane }: Field): number {
  const spare = 32 - bitWidth;
  return lane.signed ? (word << spare) >> spare : (word << spare) >>> spare;
}
