// Runs one `where` on a batch.

import { copyBits } from "../engine/bits.js";
import { type Lanes, lanesAt } from "../engine/engine.js";
import { mark, release } from "../engine/stack.js";
import type { Batch } from "./batch.js";
import { check } from "./check.js";
import type { Filter, RangeTest } from "./filter.js";
import type { KeyTable } from "./keys/key-table.js";
import { LaneList, type Match } from "./ranges.js";
import type { Source } from "./source.js";

/** Once no row is left, the fields of the later tests are not even read. */
export function runFilter(batch: Batch, { fields, tests, exclusions }: Filter): void {
  for (let i = 0; i < fields.length && batch.selected > 0; i++) {
    const { source, table } = fields[i];
    check(batch, source, table !== undefined);
    if (table && batch.selected > 0) ask(batch, source, table);
  }
  runTests(batch, tests);
  for (let i = 0; i < exclusions.length && batch.selected > 0; i++) exclude(batch, exclusions[i]);
  for (let i = 0; i < fields.length && batch.selected > 0; i++) {
    const { source, table, isNegated } = fields[i];
    table?.keepMatches(batch, isNegated);
    if (source.field.byCase) keepPresent(batch, source);
  }
}

/** What a callback throws is the fault of one row, so the rows before it are kept as with any other. */
function ask(batch: Batch, source: Source, table: KeyTable): void {
  try {
    table.update(batch);
  } catch (error) {
    batch.fail(table.row, {
      position: source.locate(batch, table.row).position,
      error: () => error,
    });
  }
}

function keepPresent(batch: Batch, source: Source): void {
  batch.bits();
  const start = mark();
  const present = source.loader.rowsWithNumber?.(batch, source);
  if (present !== undefined) batch.keep(present, false);
  release(start);
}

/** Takes away the rows that meet all of the tests, which are about one field. */
function exclude(batch: Batch, tests: readonly RangeTest[]): void {
  // The lanes outlast the step, so they are loaded below the part of the stack that it frees.
  for (const { source, ranges, isOnInteger } of tests) lanesFor(batch, source, ranges, isOnInteger);
  const bits = batch.bits();
  const start = mark();
  batch.selection = copyBits(bits, batch.count);
  runTests(batch, tests);
  batch.selectOthersOf(bits);
  release(start);
}

function runTests(batch: Batch, tests: readonly RangeTest[]): void {
  for (let i = 0; i < tests.length && batch.selected > 0; i++) runTest(batch, tests[i]);
}

function runTest(batch: Batch, test: RangeTest): void {
  const { source, ranges, isNegated = false } = test;
  const lanes = lanesFor(batch, source, ranges, test.isOnInteger);
  batch.bits();
  const start = mark();
  if (ranges.length === 1) batch.keep(match(batch, lanes, ranges[0]), isNegated);
  else batch.keep(rowsInNone(batch, lanes, ranges), !isNegated);
  release(start);
}

/** The lanes to test. A list can test narrow lanes, and so needs no widening. */
function lanesFor(
  batch: Batch,
  source: Source,
  ranges: readonly Match[],
  isOnInteger: boolean,
): Lanes {
  const narrow = ranges[0] instanceof LaneList ? source.lanes(batch) : undefined;
  if (narrow && narrow.type.size <= 2) return narrow;
  if (!isOnInteger) return lanesAt(source.fullLanes(batch), source.lane);
  return lanesAt(source.loader.integersOf?.(batch, source) as number, source.bits.lane);
}

/** A bit for each selected row whose number is no mark for no data. Undefined if the field has no marks. */
export function rowsWithNumber(batch: Batch, source: Source): number | undefined {
  const { missing } = source;
  if (missing.length === 0) return source.loader.rowsWithNumber?.(batch, source);
  return rowsInNone(batch, lanesFor(batch, source, missing, false), missing);
}

/** A bit for each selected row whose lane is in none of the ranges. */
function rowsInNone(batch: Batch, lanes: Lanes, ranges: readonly Match[]): number {
  const bits = copyBits(batch.bits(), batch.count);
  const start = mark();
  for (const range of ranges) {
    batch.engine.keep(bits, match(batch, lanes, range), true, batch.count);
    release(start);
  }
  return bits;
}

function match({ engine, count }: Batch, { address, type }: Lanes, range: Match): number {
  const { size } = type;
  if ("reach" in range) return engine.matchRange(address, size, count, range);
  if ("min" in range) return engine.matchFloats(address, size, count, range);
  return size <= 2
    ? engine.matchKeys(address, size, count, range.marksFor(type))
    : engine.matchSlots(address, size, count, range.slots);
}
