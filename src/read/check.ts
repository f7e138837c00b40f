import { isStrict } from "../base/text.js";
import { heap } from "../engine/heap.js";
import { allocate, mark, release } from "../engine/stack.js";
import type { BadValue, Batch } from "./batch.js";
import { Membership } from "./keys/answers.js";
import { GoodTexts } from "./keys/good-texts.js";
import { KeyTable } from "./keys/key-table.js";
import type { Source } from "./source.js";

/** Past this many misses in a batch, it is quicker to check each distinct lane once, by its key. */
const MANY_MISSES = 1024;

const NO_ANSWERS = new Membership(new Set());

/** `isKeyed` is false if the next step needs no keys of the field, even where a later one does. */
export function check(batch: Batch, source: Source, isKeyed = true): void {
  source.reader.checkPresence?.(batch, source);
  const misfit = source.reader.firstMisfit?.(batch, source);
  if (misfit) failAt(batch, source, misfit.row, misfit.value);
  if (isStrict(source.field.meaning.coding)) checkTexts(batch, source, isKeyed);
  if (!source.field.meaning.canFail) return;
  if (source.goodKeys?.tryUpdate(batch)) return;
  const found = source.countMisses(batch);
  if (found === 0) return;
  if (found > MANY_MISSES && !source.goodKeys) {
    source.goodKeys = new KeyTable(source, Uint8Array, NO_ANSWERS);
    if (source.goodKeys.tryUpdate(batch)) return;
  }
  const row = firstBadMiss(batch, source, found);
  if (row >= 0) failAt(batch, source, row, source.laneAt(batch, row));
}

function checkTexts(batch: Batch, source: Source, isKeyed: boolean): void {
  if (isKeyed && source.keyMaker) {
    source.goodKeys ??= new GoodTexts(source.keyMaker);
    if (source.goodKeys.tryUpdate(batch)) return;
  }
  const { laneBytes } = source.field;
  const lanes = source.fullLanes(batch);
  const start = mark();
  const hits = batch.engine.matchBadTexts(lanes, laneBytes, batch.count, batch.selection);
  const row = hits === 0 ? -1 : batch.firstHit(hits);
  release(start);
  if (row < 0) return;
  const lane = heap.u8.subarray(lanes + row * laneBytes, lanes + (row + 1) * laneBytes);
  failAt(batch, source, row, lane.filter(Boolean));
}

function firstBadMiss(batch: Batch, source: Source, found: number): number {
  const { meaning } = source.field;
  const { address, type } = source.lanes(batch);
  const misses = source.misses(batch);
  const start = mark();
  const rows = allocate(4 * found);
  batch.engine.list(misses, batch.count, 0, rows);
  release(start);
  const lanes = heap.integers[type.name];
  const isWidened = type.size < 8 && source.field.lane.size === 8;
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
  const { field, reader } = source;
  const isUnreadable = field.textBytes > 0;
  batch.fail(row, { ...reader.locate(batch, source, row), field, value, isUnreadable });
}

/** The one place where a bad value becomes what is thrown. */
export function errorFor(bad: BadValue): unknown {
  if ("error" in bad) return bad.error;
  const { field, value, position, byteOffset, swapped } = bad;
  const { name, meaning } = field;
  const location =
    name === undefined ? { position, byteOffset } : { position, byteOffset, field: name };
  return meaning.errorFor(value, location, swapped);
}
