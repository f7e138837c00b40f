// How much of a layout the kernels take in one go.

/** The most stored bytes. Small enough to stay in cache from one step to the next. */
export const WINDOW_BYTES = 262_144;

/** The most values. It must be a multiple of 8, and `patch` needs exactly 2^16. */
export const WINDOW_VALUES = 65_536;

/**
 * How many values of `size` bytes go in a window. It is whole blocks of 64, since the stale lanes after a
 * part of one look like misses.
 */
export function valuesPerWindow(size: number): number {
  return Math.min(WINDOW_VALUES, WINDOW_BYTES / size) & ~63;
}
