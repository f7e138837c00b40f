import { liesWithin } from "../base/int-type.js";
import { firstOutside, type IndexArray } from "../base/integer-array.js";
import { IndexColumn } from "../column/column.js";
import { type HiddenOrigin, withSkipped } from "../column/origin.js";
import type { Window } from "../engine/engine.js";
import type { Definition } from "../enum/definition.js";
import type { Policy } from "./options.js";
import type { Reader, Sink } from "./reader.js";
import { UnknownList } from "./unknown-list.js";

/** Up to here a loop is quicker than making a view to copy from. */
const MAX_LOOP_COPY = 64;

/** Gathers windows into a column, and applies the `onUnknown` policy to their misses. */
export class ColumnBuilder implements Sink {
  readonly start: number;
  private length = 0;
  private unknowns: UnknownList | undefined;
  private readonly reader: Reader;
  private readonly policy: Policy;
  private readonly indices: IndexArray;

  /** `indices` has room for every value that the reader will find. */
  constructor(reader: Reader, policy: Policy, indices: IndexArray) {
    this.start = reader.position;
    this.reader = reader;
    this.policy = policy;
    this.indices = indices;
  }

  accept(window: Window, first: number): number {
    let { count } = window;
    if (window.missCount > 0) {
      const { policy, reader } = this;
      const refused = policy === "throw" ? 0 : firstMisfit(reader, window);
      if (refused >= 0) return refused;
      this.unknowns ??= new UnknownList(reader.def.type, this.indices.length);
      this.unknowns.add(window, first);
      if (policy === "skip") count = removeMisses(reader.def, window, first);
      else if (typeof policy === "number") replaceMisses(window, first, policy);
    }
    this.append(window.indices, count);
    return -1;
  }

  finish(origin: HiddenOrigin): IndexColumn {
    const { indices, length, policy } = this;
    const used = length === indices.length ? indices : indices.subarray(0, length);
    const unknowns = this.unknowns?.finish();
    const skipped = policy === "skip" && unknowns;
    const hidden = skipped ? withSkipped(origin, unknowns.positions.length) : origin;
    return new IndexColumn(hidden, used, unknowns, this.start);
  }

  private append(source: IndexArray, count: number): void {
    const { indices, length } = this;
    if (count <= MAX_LOOP_COPY) for (let i = 0; i < count; i++) indices[length + i] = source[i];
    else indices.set(count === source.length ? source : source.subarray(0, count), length);
    this.length += count;
  }
}

/** The first miss that does not fit the repr, or -1. */
function firstMisfit({ def, layout }: Reader, { missCount, missValues }: Window): number {
  // Engines may unpack short zigzags as signed, whatever the lane.
  const canMisfit = layout.encoding === "zigzag" || !liesWithin(layout.lane, def.type);
  return canMisfit ? firstOutside(missValues, def.type, missCount) : -1;
}

function replaceMisses(window: Window, first: number, index: number): void {
  const { indices, missCount, missPositions } = window;
  for (let miss = 0; miss < missCount; miss++) indices[missPositions[miss] - first] = index;
}

/** Closes the gaps in the window's indices, and returns how many are left. */
function removeMisses(def: Definition, window: Window, first: number): number {
  const { indices, count, missCount, missPositions } = window;
  let kept = missPositions[0] - first;
  if (missCount * 32 < count) {
    // Few misses leave long runs, which move faster whole.
    for (let miss = 0; miss < missCount; miss++) {
      const from = missPositions[miss] - first + 1;
      const to = miss + 1 < missCount ? missPositions[miss + 1] - first : count;
      indices.copyWithin(kept, from, to);
      kept += to - from;
    }
    return kept;
  }
  const unknownIndex = def.names.length;
  for (let i = kept; i < count; i++) {
    indices[kept] = indices[i];
    // The sign bit adds 1 for a known index, without a branch to mispredict.
    kept += (indices[i] - unknownIndex) >>> 31;
  }
  return kept;
}
