// Bit-packed values.

import { intTypeOfSize } from "../../../base/int-type.js";
import type { Layout } from "../../../layout/layout.js";
import type { Span } from "../../../layout/offsets.js";
import { type Unpacked, unpacked } from "../../engine.js";
import { heap } from "../../heap.js";
import { KernelTable } from "../../heap-tables.js";
import { highestOf } from "../../js/fields.js";
import { allocate } from "../../stack.js";
import { WINDOW_VALUES } from "../../windows.js";
import { kernels } from "../instance.js";
import { loadWindow, mergeRows, type Packer } from "./rows.js";

/** Values of 32 bits that start inside a word reach into one more. */
const MAX_WIDE_VALUES = WINDOW_VALUES - 64;

export function unpackPacked(span: Span, most: number): Unpacked {
  const { lane, bitWidth, bigEndian } = span.layout;
  const { signed } = lane;
  const { src: stored, count, rows, pitch } = loadWindow(span, most, most);
  const src = stored + (span.bit >> 3);
  const bit = span.bit & 7;
  const address = allocate(rows * count * lane.size);
  if (bitWidth === 0) {
    heap.u8.fill(0, address, address + rows * count);
  } else if (bitWidth === 1 && bit === 0) {
    kernels.unpackSingleBits(src, address, count, rows, pitch, bigEndian, signed);
  } else if (bitWidth === 4 && bit === 0) {
    kernels.unpackNibbles(src, address, count, rows, pitch, bigEndian, signed);
  } else if (lane.size === 1) {
    const pattern = bitPattern(bitWidth, bit, bigEndian).address;
    kernels.unpackNarrowBits(src, address, count, rows, pitch, bitWidth, pattern, signed);
  } else {
    kernels.unpackWideBits(src, address, count, rows, pitch, bitWidth, bit, bigEndian, signed);
  }
  return unpacked({ address, type: lane, highest: highestOf(bitWidth) }, rows * count);
}

const patterns: KernelTable[] = [];

/** For each of eight values, the two bytes that it lies in; then what moves it to their top. */
export function bitPattern(bitWidth: number, bit: number, msbFirst: boolean): KernelTable {
  const key = bitWidth * 16 + bit * 2 + Number(msbFirst);
  if (patterns[key]) return patterns[key];
  const pattern = new Uint16Array(16);
  for (let i = 0; i < 8; i++) {
    const start = bit + i * bitWidth;
    const byte = start >> 3;
    pattern[i] = msbFirst ? (byte << 8) | (byte + 1) : byte | ((byte + 1) << 8);
    pattern[8 + i] = 1 << (msbFirst ? start & 7 : 16 - bitWidth - (start & 7));
  }
  patterns[key] = new KernelTable(pattern);
  return patterns[key];
}

export function bitPacker({ lane, bitWidth, bigEndian }: Layout): Packer {
  return {
    lane: intTypeOfSize(4, lane.signed),
    capacity: MAX_WIDE_VALUES,
    pack(lanes, span, count, rows) {
      mergeRows(lanes, span, count, rows, 4, (src, dst) =>
        kernels.packBits(src, dst + (span.bit >> 3), count, bitWidth, span.bit & 7, bigEndian),
      );
    },
  };
}
