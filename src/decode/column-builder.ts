import { type IndexArray, MAX_LOOP_COPY } from "../base/integer-array.js";
import { IndexColumn } from "../column/column.js";
import type { HiddenOrigin } from "../column/origin.js";
import type { LookedUp } from "../engine/engine.js";
import type { Reading } from "../layout/reading.js";
import { firstRefused, removeMisses, replaceMisses, unknownsAmong } from "./misses.js";
import type { Sink } from "./reader.js";
import { UnknownList } from "./unknown-list.js";

/** Gathers windows into a column, and applies the `onUnknown` policy to their misses. */
export class ColumnBuilder implements Sink {
  readonly start: number;
  readonly onlyChecks: boolean;
  private length: number;
  private unknowns: UnknownList | undefined;
  private readonly reading: Reading;
  private readonly indices: IndexArray;

  /** `indices` has room for every value that will be found. */
  constructor(reading: Reading, indices: IndexArray, start: number) {
    this.start = start;
    this.onlyChecks = false;
    this.length = 0;
    this.unknowns = undefined;
    this.reading = reading;
    this.indices = indices;
  }

  accept(window: LookedUp, first: number): number {
    let { count } = window;
    if (window.missCount > 0) {
      const { def, policy, isPlain } = this.reading;
      const refused = firstRefused(this.reading, window);
      if (refused >= 0) return refused;
      const unknowns = isPlain ? window : unknownsAmong(this.reading, window, first);
      if (unknowns.missCount > 0) {
        this.unknowns ??= new UnknownList(def.type, this.indices.length);
        this.unknowns.add(unknowns, first);
        if (policy === "skip") count = removeMisses(def, unknowns, first);
        else if (typeof policy === "number") replaceMisses(unknowns, first, policy);
      }
    }
    this.append(window.indices, count);
    return -1;
  }

  finish(origin: HiddenOrigin): IndexColumn {
    const { indices, length } = this;
    const { policy } = this.reading;
    const used = length === indices.length ? indices : indices.subarray(0, length);
    const unknowns = this.unknowns?.finish();
    const skipped = policy === "skip" ? unknowns?.positions.length : 0;
    return new IndexColumn(origin, used, unknowns, this.start, skipped);
  }

  private append(source: IndexArray, count: number): void {
    const { indices, length } = this;
    if (count <= MAX_LOOP_COPY) for (let i = 0; i < count; i++) indices[length + i] = source[i];
    else indices.set(count === source.length ? source : source.subarray(0, count), length);
    this.length += count;
  }
}
