// An array of strings as the field of a query, such as a text that `select` gave. Its lanes number the
// strings as they come.

import { intTypeOfSize, type Value } from "../../base/int-type.js";
import { show } from "../../base/messages.js";
import { type Lanes, lanesAt } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { ErrorLocation } from "../../enum/errors.js";
import { arrayField } from "../../plan/field.js";
import { type Meaning, subjectOf } from "../../plan/meaning.js";
import { type Batch, type Location, locationInArray } from "../batch.js";
import type { FieldInput } from "../inputs.js";
import { MAX_NUMBERED } from "../keys/key-space.js";
import type { Misfit, Reader, Source } from "../source.js";
import { Misfits } from "./misfits.js";

const LANE = intTypeOfSize(4, false);

export function stringsInput(name: string, items: readonly unknown[]): FieldInput {
  const strings: string[] = [];
  const meaning: Meaning = {
    codes: undefined,
    type: LANE,
    canFail: false,
    variantOf: (lane: Value) => strings[lane as number],
    lanesOf: () => undefined,
    errorFor: (value: unknown, location: ErrorLocation) =>
      new TypeError(`${subjectOf(location)} needs a string, got ${show(value)}`),
  };
  const field = arrayField(name, meaning, { lane: LANE, isFloat: false });
  return { field, reader: new StringReader(items, strings) };
}

class StringReader implements Reader {
  private readonly items: readonly unknown[];
  /** By their lanes. */
  private readonly strings: string[];
  private readonly laneOf = new Map<string, number>();
  private readonly misfits = new Misfits();

  constructor(items: readonly unknown[], strings: string[]) {
    this.items = items;
    this.strings = strings;
  }

  advance(_batch: Batch, most: number): number {
    return most;
  }

  lanes({ first, count }: Batch): Lanes {
    const { items, strings, laneOf } = this;
    const address = allocate(4 * count);
    // A Map has a limit, and a string may as well have several lanes.
    if (laneOf.size > MAX_NUMBERED) laneOf.clear();
    this.misfits.clear();
    for (let row = 0; row < count; row++) {
      const value = items[first + row];
      if (typeof value !== "string") this.misfits.add(row, value);
      const string = typeof value === "string" ? value : "";
      let lane = laneOf.get(string);
      if (lane === undefined) {
        lane = strings.push(string) - 1;
        laneOf.set(string, lane);
      }
      heap.u32[(address >> 2) + row] = lane;
    }
    return lanesAt(address, LANE);
  }

  firstMisfit(batch: Batch, source: Source): Misfit | undefined {
    source.lanes(batch);
    return this.misfits.firstIn(batch);
  }

  locate(batch: Batch, _source: Source, row: number): Location {
    return locationInArray(batch, row);
  }
}
