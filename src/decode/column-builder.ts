import { fits } from "../base/int-type.js";
import { IndexColumn } from "../column/column.js";
import { UnknownList } from "../column/unknown-list.js";
import type { IndexArray, Window } from "../engine/engine.js";
import type { EngineChoice } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import type { Policy } from "./options.js";
import type { Reader, Sink } from "./reader.js";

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

  finish(engine: EngineChoice): IndexColumn {
    const { indices, length, policy } = this;
    const used = length === indices.length ? indices : indices.subarray(0, length);
    const unknowns = this.unknowns?.finish();
    return new IndexColumn(this.reader.def, used, unknowns, policy === "keep", this.start, engine);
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
  const canMisfit =
    layout.encoding === "zigzag" ||
    !fits(layout.lane.min, def.type) ||
    !fits(layout.lane.max, def.type);
  if (!canMisfit) return -1;
  for (let miss = 0; miss < missCount; miss++) if (!fits(missValues[miss], def.type)) return miss;
  return -1;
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
