// Setting up a run nearly doubles the time for 64 values. These short cuts take only well-formed input
// whose unknowns are kept as they are, so that errors and policies are dealt with in one place.

import type { IndexArray } from "../base/arrays.js";
import { bytesOf } from "../base/views.js";
import { IndexColumn } from "../column/column.js";
import type { Origin } from "../column/contents.js";
import { type Engine, indexSizeOf, type Unknowns } from "../engine/engine.js";
import { copyOut, heap } from "../engine/heap.js";
import { enter, leave } from "../engine/stack.js";
import type { Definition } from "../enum/definition.js";
import type { EnumField } from "../field/node.js";
import { keepsMisses } from "../field/variants.js";
import type { StoredInput } from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import { lengthOf, type Span, spanAt, valuesWithin } from "../layout/offsets.js";
import { findMisses, type Misses, valuesOf } from "../read/sinks/misses.js";

/** Past this, setting up a run is under a tenth of the call. */
const MAX_SMALL_BYTES = 8192;

/** That limit in values, for a page of runs. */
const MAX_SMALL_PAGE = 65_536;

/** The number of values in a small input, if there is `room` for them, and else undefined. */
export function countIfSmall(input: StoredInput, room = Infinity): number | undefined {
  const { bytes, layout, array } = input;
  if (layout.encoding === "rle") {
    const { count = 0 } = layout;
    return count > 0 && count <= Math.min(room, MAX_SMALL_PAGE) ? count : undefined;
  }
  if (hasVariableSize(layout) || layout.rowLength > 0 || array) return undefined;
  const count = layout.count ?? valuesWithin(layout, bytes.length);
  if (count * Math.max(1, layout.stride) > MAX_SMALL_BYTES) return undefined;
  const end = lengthOf(layout, count, true);
  const isWhole = layout.count === undefined ? end === bytes.length : end <= bytes.length;
  return isWhole ? count : undefined;
}

/** Fills all of `indices`. It returns undefined for an input that needs a `Run`. */
export function decodeSmall(
  engine: Engine,
  origin: Origin,
  field: EnumField,
  { layout, bytes }: StoredInput,
  indices: IndexArray,
): IndexColumn | undefined {
  const count = indices.length;
  if (count === 0) return new IndexColumn(origin, indices);
  const span = hasVariableSize(layout)
    ? { layout, bytes, at: layout.byteOffset, bit: 0, count, rows: 1 }
    : spanAt(layout, 0, count, bytes);
  if (span.at >= bytes.length) return undefined;
  const frame = enter();
  const column = lookUpSpan(engine, origin, field, span, indices);
  leave(frame);
  return column;
}

/** Returns undefined if it gives up. A repeated run is looked up once. */
function lookUpSpan(
  engine: Engine,
  origin: Origin,
  field: EnumField,
  span: Span,
  target: IndexArray,
): IndexColumn | undefined {
  const { def, codes } = field;
  const lanes = engine.unpack(span, span.count);
  if (lanes.count < span.count) return undefined;
  const repeats = lanes.repeats?.count ? lanes.repeats : undefined;
  const count = repeats?.lanes ?? lanes.count;
  const { address, mayMiss } = engine.lookUp(codes, lanes, count);
  const misses = mayMiss ? findMisses(engine, def, lanes, address, count, 0) : undefined;
  if (misses && (repeats || !keepsMisses(field))) return undefined;
  const indices = repeats
    ? engine.spreadRepeats(address, indexSizeOf(def), span.count, repeats)
    : address;
  copyOut(indices, target.byteLength, bytesOf(target), 0);
  return new IndexColumn(origin, target, misses && unknownsOf(engine, def, misses));
}

function unknownsOf(engine: Engine, def: Definition, misses: Misses): Unknowns {
  const positions = misses.positions >> 2;
  const values = valuesOf(engine, def, misses) / def.type.size;
  return {
    positions: heap.u32.slice(positions, positions + misses.count),
    values: heap.integers[def.type.name].slice(values, values + misses.count),
  };
}
