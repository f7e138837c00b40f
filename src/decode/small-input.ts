// Setting up a run nearly doubles the time for 64 values. These short cuts take only input that is
// well formed and has a name for every value, so that all else is dealt with in one place.

import type { IndexArray } from "../base/integer-array.js";
import { bytesOf } from "../base/views.js";
import { IndexColumn } from "../column/column.js";
import type { HiddenOrigin } from "../column/origin.js";
import { allBits } from "../engine/bits.js";
import { type Engine, indexSizeOf, type Unpacked } from "../engine/engine.js";
import { copyOut } from "../engine/heap.js";
import { readKnown } from "../engine/js/look-up.js";
import { engineFor } from "../engine/select.js";
import { enter, leave } from "../engine/stack.js";
import type { Codes } from "../enum/definition.js";
import type { StoredInput } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import { lengthOf, valuesWithin } from "../layout/offsets.js";
import type { Reading } from "../layout/reading.js";
import { matchMisses } from "../read/source.js";

/** Up to here, JS reads whole bytes sooner than WASM has them copied in and out. */
const MAX_FEW_BYTES = 128;

/** Past this, setting up a run is under a tenth of the call. */
const MAX_SMALL_BYTES = 8192;

/** The same for a page of runs. */
const MAX_SMALL_PAGE = 65_536;

/** The number of values in a small input, if there is `room` for them, and else undefined. */
export function countIfSmall(
  { bytes, layout, array }: StoredInput,
  room: number,
): number | undefined {
  if (layout.encoding === "rle") {
    const { count = 0 } = layout;
    return count > 0 && count <= Math.min(room, MAX_SMALL_PAGE) ? count : undefined;
  }
  if (layout.encoding !== "fixed" || layout.rowLength > 0 || array) return undefined;
  const count = layout.count ?? valuesWithin(layout, bytes.length);
  if (count * layout.stride > MAX_SMALL_BYTES && !areFew(layout, count)) return undefined;
  const end = lengthOf(layout, count, true);
  return end === bytes.length || (end < bytes.length && layout.count !== undefined)
    ? count
    : undefined;
}

/** Fills all of `indices`. Undefined leaves the input to a run. */
export function decodeSmall(
  origin: HiddenOrigin,
  reading: Reading,
  { layout, bytes }: StoredInput,
  indices: IndexArray,
): IndexColumn | undefined {
  const { choice } = origin.reveal();
  const count = indices.length;
  const isForJs = choice === "auto" && layout.encoding === "fixed" && areFew(layout, count);
  const areKnown = isForJs
    ? readKnown(reading.codes, layout, bytes, indices)
    : count === 0 || lookUpKnown(engineFor(choice, count, layout.stride), reading, bytes, indices);
  return areKnown ? new IndexColumn(origin, indices) : undefined;
}

function lookUpKnown(
  engine: Engine,
  { codes, layout }: Reading,
  bytes: Uint8Array,
  indices: IndexArray,
): boolean {
  const count = indices.length;
  const at = layout.byteOffset + layout.fieldOffset;
  if (at >= bytes.length) return false;
  const frame = enter();
  const unpacked = engine.unpack({ layout, bytes, at, bit: 0, count, rows: 1 }, count);
  const address = unpacked.count === count ? knownIndices(engine, codes, unpacked) : 0;
  if (address !== 0) copyOut(address, indices.byteLength, bytesOf(indices), 0);
  leave(frame);
  return address !== 0;
}

/** Their address, or 0 if there is a miss. A repeated run is looked up once. */
function knownIndices(engine: Engine, codes: Codes, unpacked: Unpacked): number {
  const { repeats } = unpacked;
  const count = repeats ? repeats.lanes : unpacked.count;
  const { address, mayMiss } = engine.lookUp(codes, unpacked, count);
  if (mayMiss) {
    const misses = matchMisses(engine, codes, address, count);
    if (engine.keep(allBits(count), misses, false, count) > 0) return 0;
  }
  return repeats?.count
    ? engine.spreadRepeats(address, indexSizeOf(codes), unpacked.count, repeats)
    : address;
}

function areFew({ lane, bitWidth }: Layout, count: number): boolean {
  return count <= MAX_FEW_BYTES && lane.size === 1 && bitWidth === 8;
}
