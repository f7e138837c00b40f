// Finds the first selected row whose value is an error.

import type { Value } from "../base/int-type.js";
import { isUtf8 } from "../base/text.js";
import { heap } from "../engine/heap.js";
import type { InternTable } from "../engine/heap-tables.js";
import { allocate, mark, release } from "../engine/stack.js";
import { badValue } from "../field/errors.js";
import { isStrictText } from "../field/node.js";
import type { Batch } from "./batch.js";
import type { HashedSpace, KeyMaker } from "./keys/key-space.js";
import { KeyTable, membership } from "./keys/key-table.js";
import type { Source } from "./source.js";

/** Past this many misses in a batch, it is quicker to check each distinct lane once, by its key. */
const MANY_MISSES = 1024;

/** `isKeyed` is false if the next step needs no keys of the field, even where a later one does. */
export function check(batch: Batch, source: Source, isKeyed = true): void {
  source.loader.checkPresence?.(batch, source);
  const misfit = source.loader.firstMisfit?.(batch, source);
  if (misfit) failAt(batch, source, misfit.row, misfit.value);
  if (isStrictText(source.field)) checkTexts(batch, source, isKeyed);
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

function checkTexts(batch: Batch, source: Source, isKeyed: boolean): void {
  if (isKeyed && source.keyMaker) {
    source.goodKeys ??= new GoodTexts(source.keyMaker);
    if (source.goodKeys.tryUpdate(batch)) return;
  }
  const { laneBytes } = source;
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
  const fault = badValue(source.field, value, source.locate(batch, row));
  batch.fail(
    row,
    errorFor ? { ...fault, error: () => errorFor(value as Value, fault.position) } : fault,
  );
}

/** Where texts get keys anyway, each distinct one is checked only once. */
class GoodTexts {
  private readonly maker: KeyMaker;
  private table: InternTable | undefined = undefined;
  /** How many of the table's first texts are good. */
  private count = 0;

  constructor(maker: KeyMaker) {
    this.maker = maker;
  }

  /** Whether every text is UTF-8 that a selected row has had so far. */
  tryUpdate(batch: Batch): boolean {
    this.maker.keys(batch);
    const { table } = this.maker.space as HashedSpace;
    if (table !== this.table) this.count = 0;
    this.table = table;
    const { size, itemSize, store } = table;
    for (let at = table.addressOf(this.count); this.count < size; this.count++, at += itemSize)
      if (!isUtf8(store.views.u8, at, at + itemSize)) return false;
    return true;
  }
}
