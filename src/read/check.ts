// Finds the first selected row whose value is an error.

import type { Value } from "../base/int-type.js";
import { heap } from "../engine/heap.js";
import { allocate, mark, release } from "../engine/stack.js";
import { badValue } from "../field/errors.js";
import { isStrictText, isWideBool } from "../field/node.js";
import type { Batch } from "./batch.js";
import { KeyTable, membership } from "./keys/key-table.js";
import { rangeBetween } from "./ranges.js";
import type { Source } from "./source.js";

/** Past this many misses in a batch, it is quicker to check each distinct lane once, by its key. */
const MANY_MISSES = 1024;

export function check(batch: Batch, source: Source): void {
  source.loader.checkPresence?.(batch, source);
  const misfit = source.loader.firstMisfit?.(batch, source);
  if (misfit) failAt(batch, source, misfit.row, misfit.value);
  if (isStrictText(source.field) || isWideBool(source.field)) checkLanes(batch, source);
  if (!source.meaning.canFail) return;
  if (source.goodKeys?.tryUpdate(batch)) return;
  const found = source.countMisses(batch);
  if (found === 0) return;
  if (found > MANY_MISSES && !source.goodKeys) {
    source.goodKeys = new KeyTable(source, Uint8Array, membership(new Set()));
    if (source.goodKeys.tryUpdate(batch)) return;
  }
  const row = firstBadMiss(batch, source, found);
  if (row >= 0) failAt(batch, source, row, source.laneAt(batch, row));
}

/** Finds a text that is no UTF-8, or a bool above 1. */
function checkLanes(batch: Batch, source: Source): void {
  const { engine, count, selection } = batch;
  const { field, lane, laneBytes } = source;
  const lanes = source.fullLanes(batch);
  const start = mark();
  const hits =
    field.kind === "text"
      ? engine.matchBadTexts(lanes, laneBytes, count, selection)
      : engine.matchRange(lanes, laneBytes, count, rangeBetween(2, lane.max, lane));
  const row = hits === 0 ? -1 : batch.firstHit(hits);
  release(start);
  if (row >= 0) failAt(batch, source, row, undefined);
}

function firstBadMiss(batch: Batch, source: Source, found: number): number {
  const { meaning } = source;
  const { address, type } = source.lanes(batch);
  const misses = source.misses(batch);
  const start = mark();
  const rows = allocate(4 * found);
  batch.engine.list(misses, batch.count, 0, rows);
  release(start);
  const lanes = heap.integers[type.name];
  const isWidened = type.size < 8 && source.lane.size === 8;
  let last: unknown;
  for (let i = 0; i < found; i++) {
    const row = heap.u32[(rows >> 2) + i];
    const lane = lanes[address / type.size + row];
    if (lane !== last && meaning.variantOf(isWidened ? BigInt(lane) : lane) === undefined)
      return row;
    last = lane;
  }
  return -1;
}

function failAt(batch: Batch, source: Source, row: number, value: unknown): void {
  const { errorFor } = source.meaning;
  const { field, loader } = source;
  const fault = loader.faultAt?.(field, row) ?? badValue(field, value, source.locate(batch, row));
  const error = errorFor ? () => errorFor(value as Value, fault.position) : fault.error;
  batch.fail(row, { ...fault, error });
}
