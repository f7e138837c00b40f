// How many rows go through the steps at once.

import { WINDOW_BYTES } from "../engine/windows.js";
import { MAX_ROWS } from "./batch.js";
import type { Source } from "./source.js";

/** Records are gathered a block at a time, so only a few bytes of each have to stay in cache. */
const MAX_KEPT_BYTES = 8;
/** What the stack leaves between the arrays of one field, however few rows they have. */
const GAP_BYTES = 768;

/** The part of the stack that grows with the rows of a batch. The rest is for the copy of the input. */
const STACK_BYTES = 7.25 * 2 ** 20;
/** With hundreds of fields it takes up to this much, or each would be called on for very few rows. */
const MAX_STACK_BYTES = 20.25 * 2 ** 20;
const MIN_ROWS = 1024;

/** The most rows in a batch. For each, the reader takes in `rowBytes` and the sink needs `outputBytes`. */
export function capacityFor(
  sources: readonly Source[],
  rowBytes: number,
  outputBytes: number,
): number {
  let widest = Math.max(1, outputBytes, Math.min(rowBytes, MAX_KEPT_BYTES));
  // A row takes the stack's room for its position, its output, and each field's lanes, indices and keys.
  let stackBytes = 24 + 2 * outputBytes;
  for (const { field, laneBytes, keyCount } of sources) {
    widest = Math.max(widest, field.kind === "text" ? field.stored.size : 0);
    stackBytes += 3 * Math.max(laneBytes, field.stored.lane.size) + (keyCount ? 4 : 20);
  }
  const gaps = GAP_BYTES * sources.length;
  const roomy = Math.min(MIN_ROWS, (MAX_STACK_BYTES - gaps) / stackBytes);
  const fitting = Math.max(roomy, (STACK_BYTES - gaps) / stackBytes);
  const rows = Math.floor(Math.min(MAX_ROWS, WINDOW_BYTES / widest, fitting));
  // Kernels are quickest on whole blocks.
  return rows >= 64 ? rows & ~63 : Math.max(1, rows);
}
