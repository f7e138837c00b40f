// Values whose size depends on what they are: varints, and Parquet's hybrid of runs.

import { intTypeOfSize } from "../../base/int-type.js";
import { MAX_VARINT_BYTES } from "../../layout/encodings.js";
import type { Span } from "../../layout/offsets.js";
import type { Repeats, Unpacked } from "../engine.js";
import { lanesAt, unpacked, WINDOW_BYTES, WINDOW_VALUES } from "../engine.js";
import { heap } from "../heap.js";
import { highestOf } from "../js/unpack.js";
import { allocate, mark, push, release } from "../stack.js";
import { bitPattern } from "./grid.js";
import { kernels } from "./instance.js";

/** `unpackVarints` reports its values and its bytes in 16 bits each. */
const MAX_WINDOW = WINDOW_VALUES - 64;

export function unpackVarints(span: Span, most: number): Unpacked {
  return unpackBytes(span, Math.min(span.count, most)) ?? unpackLonger(span, most);
}

/** Varints of one byte, as most enums are, are lanes already. */
function unpackBytes({ layout, bytes, at }: Span, count: number): Unpacked | undefined {
  // Where longer ones are common, one of the first few mostly tells before any copy.
  for (let i = 0; i < 16 && i < count; i++) if (bytes[at + i] > 127) return undefined;
  const start = mark();
  const address = push(bytes, at, count);
  let highest = kernels.highestByte(address, count);
  const areBytes = highest < 128;
  if (areBytes && layout.encoding === "zigzag") {
    kernels.unzigzag(address, count);
    highest = kernels.highestByte(address, count);
  }
  const isSigned = highest > 127;
  if (areBytes && (layout.lane.signed || !isSigned))
    return unpacked({ address, type: intTypeOfSize(1, isSigned), highest }, count, count);
  release(start);
  return undefined;
}

function unpackLonger({ layout, bytes, at, count: wanted }: Span, most: number): Unpacked {
  const { lane } = layout;
  const zigzag = layout.encoding === "zigzag";
  const limit = Math.min(wanted, most, MAX_WINDOW);
  const length = Math.min(bytes.length - at, limit * MAX_VARINT_BYTES, MAX_WINDOW);
  const src = push(bytes, at, length);
  // Only the last kernel stops at a negative zigzag that the lane cannot hold.
  const mayMisfit = zigzag && !lane.signed;
  const address = allocate(limit * Math.max(4, lane.size));
  const count = mayMisfit ? 0 : kernels.countVarints(src, limit);
  const used = count > 0 ? kernels.unpackShortVarints(src, address, limit, zigzag) : 0;
  if (used > 0) return unpacked(lanesAt(address, intTypeOfSize(4, lane.signed)), count, used);
  const result = kernels.unpackVarints(src, address, length, limit, zigzag, lane.signed, lane.size);
  return unpacked(lanesAt(address, lane), result & 0xffff, result >>> 16);
}

export function countVarints(bytes: Uint8Array): number {
  const start = mark();
  let count = 0;
  for (let at = 0; at < bytes.length; at += WINDOW_BYTES) {
    const length = Math.min(WINDOW_BYTES, bytes.length - at);
    count += kernels.countVarints(push(bytes, at, length), length);
    release(start);
  }
  return count;
}

// Parquet's hybrid of repeated and bit-packed runs.

/** A run of one value, with the longest header. */
const MAX_BYTES_PER_VALUE = 9;

export function unpackRuns({ layout, bytes, at, count: wanted }: Span, most: number): Unpacked {
  const { lane, bitWidth } = layout;
  const length = Math.min(bytes.length - at, wanted * MAX_BYTES_PER_VALUE, WINDOW_BYTES);
  const src = push(bytes, at, length);
  const report = allocate(16);
  const list = allocate(8 * Math.min(most, length));
  const address = allocate(most * lane.size);
  const pattern = bitWidth > 0 && lane.size === 1 ? bitPattern(bitWidth, 0, false).address : 0;
  const { unpackRuns } = kernels;
  const count = unpackRuns(src, address, length, bitWidth, wanted, most, pattern, list, report);
  const { u32 } = heap;
  const repeats = { address: list, lanes: u32[report >> 2], count: u32[(report >> 2) + 1] };
  const byteLength = u32[(report >> 2) + 2];
  const spill = u32[(report >> 2) + 3];
  return { address, type: lane, highest: highestOf(bitWidth), count, byteLength, spill, repeats };
}

export function spreadRepeats(src: number, size: number, count: number, repeats: Repeats): number {
  const dst = allocate(count * size);
  kernels.spreadRepeats(src, dst, repeats.lanes, repeats.address, repeats.count, size);
  return dst;
}
