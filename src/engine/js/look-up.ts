// Lanes to indices.

import type { IntType, Value } from "../../base/int-type.js";
import type { IntegerArray } from "../../base/integer-array.js";
import type { Codes } from "../../enum/definition.js";
import type { LookedUp, Progress } from "../engine.js";
import { cached, directTable, entriesOf, isDense } from "../tables.js";
import { i32Lanes, jsIndices, jsMissPositions, lanesFor } from "./scratch.js";

export interface JsTable {
  readonly lanes: IntegerArray;
  readonly unknownIndex: number;
  readonly indexByKey: ReadonlyMap<Value, number>;
  /** Takes the place of the Map where the lanes are numbers that lie close together. */
  readonly direct: Uint16Array | undefined;
  readonly min: number;
  /** For lanes of one byte: the index for each byte as it is stored. */
  readonly byByte: Uint16Array | undefined;
}

export const jsTableFor: (codes: Codes, lane: IntType) => JsTable = cached((codes, lane) => {
  const entries = entriesOf(codes, lane);
  const { unknownIndex, indexByKey } = entries;
  const byByte = lane.size === 1 ? new Uint16Array(256).fill(unknownIndex) : undefined;
  if (byByte) for (const [key, index] of indexByKey) byByte[Number(key) & 255] = index;
  const direct = lane.size < 8 && isDense(entries) ? directTable(entries) : undefined;
  const min = Number(entries.min) | 0;
  return { lanes: lanesFor(lane), unknownIndex, indexByKey, direct, min, byByte };
});

/** Returns false only if there is no miss. */
export function lookUpLanes(table: JsTable, count: number): boolean {
  const { lanes, direct, min, indexByKey, unknownIndex } = table;
  if (!direct) {
    for (let i = 0; i < count; i++) jsIndices[i] = indexByKey.get(lanes[i]) ?? unknownIndex;
    return true;
  }
  const last = direct.length - 1;
  let hasMiss = false;
  for (let i = 0; i < count; i++) {
    // The difference wraps, so signed and unsigned lanes are alike here.
    const index = direct[Math.min((i32Lanes[i] - min) >>> 0, last)];
    jsIndices[i] = index;
    if (index === unknownIndex) hasMiss = true;
  }
  return hasMiss;
}

/** Moves the values of the misses to the front of the lanes, and returns how many there are. */
export function collectMisses(
  { lanes, unknownIndex }: JsTable,
  count: number,
  first: number,
): number {
  let missCount = 0;
  for (let i = 0; i < count; i++) {
    if (jsIndices[i] !== unknownIndex) continue;
    jsMissPositions[missCount] = first + i;
    lanes[missCount++] = lanes[i];
  }
  return missCount;
}

export function jsWindow({ lanes }: JsTable, progress: Progress, missCount: number): LookedUp {
  const { count, byteLength, spill } = progress;
  return {
    count,
    byteLength,
    spill,
    indices: jsIndices,
    missCount,
    missPositions: jsMissPositions,
    missValues: lanes,
  };
}
