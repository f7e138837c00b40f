// The map of the one, fixed WASM memory. Growing it would detach views and never give memory back.

import { STACK_END } from "../heap.js";

/** The most input bytes in a window. Small enough to stay in cache from one stage to the next. */
export const WINDOW_BYTES = 262_144;

/** The most values in a window. Must be a multiple of 8, and `patch` needs exactly 2^16. */
export const WINDOW_VALUES = 65_536;

/** Kernels work in blocks of up to 64 lanes, and so run past the end of their data. */
const SLACK = 64 * 8;

let end = STACK_END;

function reserve(bytes: number): number {
  const start = end;
  end += bytes + SLACK;
  return start;
}

/** The stored bytes: the input of a read, the output of a write. */
export const STORED: number = reserve(WINDOW_BYTES);
export const INDICES: number = reserve(WINDOW_VALUES * 2);
export const BYTE_LANES: number = reserve(WINDOW_VALUES);
export const HIGH_BYTE_LANES: number = reserve(WINDOW_VALUES);
export const LANE_BYTES: number = WINDOW_VALUES * 8;
export const LANES: number = reserve(LANE_BYTES);
/** For a step whose input has to stay. */
export const WORK: number = reserve(WINDOW_VALUES * 8);
export const MISS_POSITIONS: number = reserve(WINDOW_VALUES * 4);
export const MISS_VALUES: number = reserve(WINDOW_VALUES * 8);
export const MISS_BITS: number = reserve(WINDOW_VALUES / 8);
/** Two words for each lane. */
export const REPEATS: number = reserve(WINDOW_VALUES * 8);
/** For a kernel that has several results. */
export const REPORT: number = reserve(64);

/**
 * How many values of `size` bytes go in a window. It is whole blocks of 64 where it can be, since the
 * stale lanes after a part of one look like misses. Of a huge record, just the field is copied.
 */
export function valuesPerWindow(size: number): number {
  const most = Math.min(WINDOW_VALUES, Math.floor(WINDOW_BYTES / size));
  return most & ~63 || Math.max(1, most);
}
