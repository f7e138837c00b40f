// Reads and writes one fixed or bit-packed value.

import { readInteger, writeInteger } from "../base/bytes.js";
import type { Value } from "../base/int-type.js";
import { hasBitField, type Layout } from "./layout.js";

/** The value whose field starts at byte `at`. */
export function readFixed(bytes: Uint8Array, at: number, layout: Layout): Value {
  const { lane, bitOffset, bitWidth } = layout;
  const whole = readInteger(bytes, at, lane, layout.bigEndian);
  if (typeof whole === "number") return lowBits(whole >>> bitOffset, layout);
  if (bitWidth === 64) return whole;
  return (lane.signed ? BigInt.asIntN : BigInt.asUintN)(bitWidth, whole >> BigInt(bitOffset));
}

export function writeFixed(bytes: Uint8Array, at: number, layout: Layout, value: Value): void {
  const { lane, bigEndian, bitOffset, bitWidth } = layout;
  let whole = lane.size === 8 ? BigInt(value) : Number(value);
  if (hasBitField(layout)) {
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

/** The value that starts at bit `bit` of byte `at`. It is taken a byte's share at a time. */
export function readPacked(bytes: Uint8Array, at: number, bit: number, layout: Layout): number {
  const { bitWidth, bigEndian } = layout;
  let value = 0;
  for (let done = 0; done < bitWidth; at++, bit = 0) {
    const share = Math.min(8 - bit, bitWidth - done);
    const bits = (bytes[at] >> (bigEndian ? 8 - bit - share : bit)) & ((1 << share) - 1);
    value |= bits << (bigEndian ? bitWidth - done - share : done);
    done += share;
  }
  return lowBits(value, layout);
}

export function writePacked(
  bytes: Uint8Array,
  at: number,
  bit: number,
  { bitWidth, bigEndian }: Layout,
  value: number,
): void {
  for (let done = 0; done < bitWidth; at++, bit = 0) {
    const share = Math.min(8 - bit, bitWidth - done);
    const shift = bigEndian ? 8 - bit - share : bit;
    const mask = ((1 << share) - 1) << shift;
    const bits = value >>> (bigEndian ? bitWidth - done - share : done);
    bytes[at] = (bytes[at] & ~mask) | ((bits << shift) & mask);
    done += share;
  }
}

function lowBits(word: number, { bitWidth, lane }: Layout): number {
  const spare = 32 - bitWidth;
  return lane.signed ? (word << spare) >> spare : (word << spare) >>> spare;
}
