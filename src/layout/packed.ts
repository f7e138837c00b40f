// Reads and writes one bit-packed value, a byte's share at a time. `at` is where a word starts, and
// `start` counts bits from there.

import { lowBits } from "../base/stored-bits.js";
import type { Layout } from "./layout.js";

export function readPacked(bytes: Uint8Array, at: number, start: number, layout: Layout): number {
  const { bitWidth, bigEndian, byteFlip } = layout;
  let value = 0;
  for (let done = 0, byte = start >> 3, bit = start & 7; done < bitWidth; byte++, bit = 0) {
    const share = Math.min(8 - bit, bitWidth - done);
    const bits =
      (bytes[at + (byte ^ byteFlip)] >> (bigEndian ? 8 - bit - share : bit)) & ((1 << share) - 1);
    value |= bits << (bigEndian ? bitWidth - done - share : done);
    done += share;
  }
  return lowBits(value, layout);
}

export function writePacked(
  bytes: Uint8Array,
  at: number,
  start: number,
  { bitWidth, bigEndian, byteFlip }: Layout,
  value: number,
): void {
  for (let done = 0, byte = start >> 3, bit = start & 7; done < bitWidth; byte++, bit = 0) {
    const share = Math.min(8 - bit, bitWidth - done);
    const shift = bigEndian ? 8 - bit - share : bit;
    const mask = ((1 << share) - 1) << shift;
    const bits = value >>> (bigEndian ? bitWidth - done - share : done);
    const offset = at + (byte ^ byteFlip);
    bytes[offset] = (bytes[offset] & ~mask) | ((bits << shift) & mask);
    done += share;
  }
}
