// Setting up the window loop nearly doubles the time for 64 values. These short cuts take only
// what is well formed and not refused, so that errors are dealt with in one place.

import type { IndexArray } from "../base/integer-array.js";
import { IndexColumn } from "../column/column.js";
import type { HiddenOrigin } from "../column/origin.js";
import { readKnown } from "../engine/js/read.js";
import { engineFor } from "../engine/select.js";
import type { StoredInput } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import { lengthOf, spanAt, valuesWithin } from "../layout/offsets.js";
import type { Reading } from "../layout/reading.js";
import { ColumnBuilder } from "./column-builder.js";

/** Up to here, JS reads whole bytes sooner than WASM has them copied in and out. */
const MAX_FEW_BYTES = 128;

/** One window of either engine holds this much. */
const MAX_SMALL_BYTES = 8192;

/** The number of values in a small input of fixed ones, and undefined for any other input. */
export function countIfSmall({ bytes, layout, array }: StoredInput): number | undefined {
  if (layout.encoding !== "fixed" || layout.rowLength > 0 || array) return undefined;
  const count = layout.count ?? valuesWithin(layout, bytes.length);
  if (count * layout.stride > MAX_SMALL_BYTES && !areFew(layout, count)) return undefined;
  const end = lengthOf(layout, count, true);
  return end === bytes.length || (end < bytes.length && layout.count !== undefined)
    ? count
    : undefined;
}

/** Fills all of `indices`. Undefined leaves the input to the window loop. */
export function decodeSmall(
  origin: HiddenOrigin,
  reading: Reading,
  { layout, bytes }: StoredInput,
  indices: IndexArray,
): IndexColumn | undefined {
  const { choice } = origin.reveal();
  const count = indices.length;
  const isForJs = choice === "auto" && areFew(layout, count);
  if (count === 0 || (isForJs && readKnown(reading.codes, layout, bytes, indices))) {
    return new IndexColumn(origin, indices);
  }
  const engine = engineFor(choice, count, layout.stride);
  const window = engine.read(reading.codes, spanAt(layout, 0, count, bytes), 0);
  if (window.count < count) return undefined;
  const builder = new ColumnBuilder(reading, indices, 0);
  return builder.accept(window, 0) < 0 ? builder.finish(origin) : undefined;
}

function areFew({ lane, bitWidth }: Layout, count: number): boolean {
  return count <= MAX_FEW_BYTES && lane.size === 1 && bitWidth === 8;
}
