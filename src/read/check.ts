// Finds the first selected row whose value is an error. A look-up says whether a batch has any lane
// without a name, which most have not. Only those lanes are then examined, one by one.

import { isInteger, notAnInteger } from "../base/int-type.js";
import { show } from "../base/messages.js";
import { heap } from "../engine/heap.js";
import { allocate, mark, release } from "../engine/stack.js";
import type { Batch } from "./batch.js";
import type { Source } from "./source.js";

export function check(batch: Batch, source: Source): void {
  const { misfits } = source.reader;
  if (misfits) checkMisfits(batch, source, misfits);
  if (!source.field.meaning.canFail || !source.indices(batch).mayMiss) return;
  const row = firstBadMiss(batch, source);
  if (row >= 0) failAt(batch, source, row, source.laneAt(batch, row));
}

function checkMisfits(batch: Batch, source: Source, misfits: ReadonlyMap<number, unknown>): void {
  for (const [row, value] of misfits) {
    if (batch.isSelected(row)) failAt(batch, source, row, value);
  }
}

function firstBadMiss(batch: Batch, source: Source): number {
  const { meaning } = source.field;
  const { address, type } = source.lanes(batch);
  const start = mark();
  const rows = allocate(4 * batch.count + 64);
  const found = source.listMisses(batch, rows);
  release(start);
  const lanes = heap.integers[type.name];
  const isWidened = type.size < 8 && source.field.lane.size === 8;
  let last: unknown;
  for (let i = 0; i < found; i++) {
    const row = heap.u32[(rows >> 2) + i];
    const lane = lanes[address / type.size + row];
    if (lane !== last && !meaning.accepts(isWidened ? BigInt(lane) : lane)) return row;
    last = lane;
  }
  return -1;
}

/** The one place where a bad value becomes an error. */
export function failAt(batch: Batch, source: Source, row: number, value: unknown): void {
  const { name: field, meaning } = source.field;
  const { swapped, ...location } = source.reader.locate(batch, source, row);
  const place = field === undefined ? location : { ...location, field };
  const owner = field === undefined ? "" : ` of the field ${show(field)}`;
  batch.fail(
    row,
    isInteger(value)
      ? meaning.errorFor(value, place, swapped)
      : notAnInteger(value, `Position ${location.position}${owner}`),
  );
}
