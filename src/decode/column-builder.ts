import { storableRange } from "../base/field.js";
import { liesWithin } from "../base/int-type.js";
import { firstOutside, type IndexArray, MAX_LOOP_COPY } from "../base/integer-array.js";
import { IndexColumn } from "../column/column.js";
import { type HiddenOrigin, withSkipped } from "../column/origin.js";
import type { Window } from "../engine/engine.js";
import type { Definition } from "../enum/definition.js";
import type { Layout } from "../layout/layout.js";
import type { Policy } from "../layout/reading.js";
import type { Sink } from "./reader.js";
import { UnknownList } from "./unknown-list.js";

/** Gathers windows into a column, and applies the `onUnknown` policy to their misses. */
export class ColumnBuilder implements Sink {
  declare readonly start: number;
  declare readonly onlyChecks: boolean;
  declare private length: number;
  declare private unknowns: UnknownList | undefined;
  declare private readonly def: Definition;
  declare private readonly layout: Layout;
  declare private readonly policy: Policy;
  declare private readonly indices: IndexArray;

  /** `indices` has room for every value that will be found. */
  constructor(def: Definition, layout: Layout, policy: Policy, indices: IndexArray, start: number) {
    this.start = start;
    this.onlyChecks = false;
    this.length = 0;
    this.unknowns = undefined;
    this.def = def;
    this.layout = layout;
    this.policy = policy;
    this.indices = indices;
  }

  accept(window: Window, first: number): number {
    let { count } = window;
    if (window.missCount > 0) {
      const { def, policy } = this;
      const refused = this.firstRefused(window);
      if (refused >= 0) return refused;
      this.unknowns ??= new UnknownList(def.type, this.indices.length);
      this.unknowns.add(window, first);
      if (policy === "skip") count = removeMisses(def, window, first);
      else if (typeof policy === "number") replaceMisses(window, first, policy);
    }
    this.append(window.indices, count);
    return -1;
  }

  /** A sink that refuses the same values, and keeps nothing. */
  checker(): Sink {
    const accept = (window: Window): number =>
      window.missCount > 0 ? this.firstRefused(window) : -1;
    return { start: this.start, onlyChecks: true, accept };
  }

  finish(origin: HiddenOrigin): IndexColumn {
    const { indices, length, policy } = this;
    const used = length === indices.length ? indices : indices.subarray(0, length);
    const unknowns = this.unknowns?.finish();
    const skipped = policy === "skip" && unknowns;
    const hidden = skipped ? withSkipped(origin, unknowns.positions.length) : origin;
    return new IndexColumn(hidden, used, unknowns, this.start);
  }

  /** Of a window with misses. A value that does not fit the repr is refused under every policy. */
  private firstRefused({ missCount, missValues }: Window): number {
    const { def, layout, policy } = this;
    if (policy === "throw") return 0;
    const canMisfit = !liesWithin(storableRange(layout), def.type);
    return canMisfit ? firstOutside(missValues, def.type, missCount) : -1;
  }

  private append(source: IndexArray, count: number): void {
    const { indices, length } = this;
    if (count <= MAX_LOOP_COPY) for (let i = 0; i < count; i++) indices[length + i] = source[i];
    else indices.set(count === source.length ? source : source.subarray(0, count), length);
    this.length += count;
  }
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
