// The rows of a column that the engine found no index for, and what the policies do with them.

import { type Engine, indexSizeOf, type Lanes, lanesAt } from "../../engine/engine.js";
import { heap, unsigned } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { Definition } from "../../enum/definition.js";
import { matchMisses } from "../source.js";

/** The rows of a batch that have no name. `indices` and `positions` are addresses. */
export interface Misses {
  readonly indices: number;
  /** The position of the batch's first index in the column. */
  readonly first: number;
  readonly positions: number;
  /** The lanes of the misses. Once those are resolved, it is their integers. */
  values: Lanes;
  count: number;
}

/** Undefined if there is none. */
export function findMisses(
  engine: Engine,
  def: Definition,
  lanes: Lanes,
  indices: number,
  count: number,
  first: number,
): Misses | undefined {
  const hits = matchMisses(engine, def, indices, count);
  const positions = allocate(4 * count);
  const found = engine.list(hits, count, first, positions);
  if (found === 0) return undefined;
  const address = engine.pick(lanes.address, lanes.type.size, positions, first, found);
  return { indices, first, positions, count: found, values: lanesAt(address, lanes.type) };
}

/** The address of their integers, as values of the enum's repr. They must fit it. */
export function valuesOf(engine: Engine, { type }: Definition, { values, count }: Misses): number {
  return values.type.size === type.size ? values.address : engine.resize(values, count, type.size);
}

export function replaceMisses(def: Definition, misses: Misses, index: number): void {
  const { u32 } = heap;
  const indices = unsigned(indexSizeOf(def));
  const start = misses.indices / indexSizeOf(def) - misses.first;
  for (let miss = 0; miss < misses.count; miss++) {
    indices[start + u32[(misses.positions >> 2) + miss]] = index;
  }
}

/** Closes the gaps in `count` indices, and returns how many are left. */
export function removeMisses(def: Definition, misses: Misses, count: number): number {
  const { u32 } = heap;
  const indices = unsigned(indexSizeOf(def));
  const start = misses.indices / indexSizeOf(def);
  const [positions, offset, end] = [misses.positions >> 2, start - misses.first, start + count];
  let kept = u32[positions] + offset;
  if (misses.count * 32 < count) {
    // Few misses leave long runs, which move faster whole.
    for (let miss = 0; miss < misses.count; miss++) {
      const from = u32[positions + miss] + offset + 1;
      const to = miss + 1 < misses.count ? u32[positions + miss + 1] + offset : end;
      indices.copyWithin(kept, from, to);
      kept += to - from;
    }
    return kept - start;
  }
  const unknownIndex = def.names.length;
  for (let i = kept; i < end; i++) {
    indices[kept] = indices[i];
    // The sign bit adds 1 for a known index, without a branch to mispredict.
    kept += (indices[i] - unknownIndex) >>> 31;
  }
  return kept - start;
}
