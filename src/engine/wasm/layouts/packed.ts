// Bit-packed values.

import { intTypeOfSize } from "../../../base/int-type.js";
import type { Layout } from "../../../layout/layout.js";
import type { Span } from "../../../layout/offsets.js";
import { KernelTable } from "../../heap-tables.js";
import { wasm } from "../instance.js";
import { highestOf, type Lanes, lanesAt } from "../lanes.js";
import { LANES, STORED, WINDOW_VALUES } from "../memory.js";
import { loadWindow, mergeRows, type Packer } from "./rows.js";

/** Values of 32 bits that start inside a word reach into one more. */
const MAX_WIDE_VALUES = WINDOW_VALUES - 64;

export function unpackPacked(span: Span): Lanes {
  const { kernels } = wasm;
  const src = STORED + (span.bit >> 3);
  const bit = span.bit & 7;
  const { lane, bitWidth, bigEndian } = span.layout;
  const { signed } = lane;
  const { count, rows, pitch } = loadWindow(
    span,
    lane.size === 1 ? WINDOW_VALUES : MAX_WIDE_VALUES,
    lane.size,
  );
  if (bitWidth === 0) {
    wasm.laneBytes.fill(0, 0, count);
  } else if (bitWidth === 1 && bit === 0) {
    kernels.unpackSingleBits(src, LANES, count, rows, pitch, bigEndian, signed);
  } else if (bitWidth === 4 && bit === 0) {
    kernels.unpackNibbles(src, LANES, count, rows, pitch, bigEndian, signed);
  } else if (lane.size === 1) {
    const pattern = bitPattern(bitWidth, bit, bigEndian).address;
    kernels.unpackNarrowBits(src, LANES, count, rows, pitch, bitWidth, pattern, signed);
  } else {
    kernels.unpackWideBits(src, LANES, count, rows, pitch, bitWidth, bit, bigEndian, signed);
  }
  return lanesAt(LANES, lane, rows * count, highestOf(bitWidth));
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
    pack(span, count, rows) {
      mergeRows(span, count, rows, 4, (src, dst) =>
        wasm.kernels.packBits(src, dst + (span.bit >> 3), count, bitWidth, span.bit & 7, bigEndian),
      );
    },
  };
}
