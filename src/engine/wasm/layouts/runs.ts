// Parquet's hybrid of repeated and bit-packed runs.

import type { Span } from "../../../layout/offsets.js";
import type { Repeats, Unpacked } from "../../engine.js";
import { heap } from "../../heap.js";
import { highestOf } from "../../js/fields.js";
import { allocate, push } from "../../stack.js";
import { WINDOW_BYTES } from "../../windows.js";
import { kernels } from "../instance.js";
import { bitPattern } from "./packed.js";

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
  const count = kernels.unpackRuns(
    src,
    address,
    length,
    bitWidth,
    wanted,
    most,
    pattern,
    list,
    report,
  );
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
