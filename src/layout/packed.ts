// Reads and writes one bit-packed value.

import { type Field, lowBits } from "../base/field.js";

/** The value that starts at bit `bit` of byte `at`. It is taken a byte's share at a time. */
export function readPacked(bytes: Uint8Array, at: number, bit: number, field: Field): number {
  const { bitWidth, bigEndian } = field;
  let value = 0;
  for (let done = 0; done < bitWidth; at++, bit = 0) {
    const share = Math.min(8 - bit, bitWidth - done);
    const bits = (bytes[at] >> (bigEndian ? 8 - bit - share : bit)) & ((1 << share) - 1);
    value |= bits << (bigEndian ? bitWidth - done - share : done);
    done += share;
  }
  return lowBits(value, field);
}

export function writePacked(
  bytes: Uint8Array,
  at: number,
  bit: number,
  { bitWidth, bigEndian }: Field,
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
