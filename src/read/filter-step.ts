// Runs one `where` on a batch.

import { copyBits } from "../engine/bits.js";
import type { BitRange, FloatRange } from "../engine/engine.js";
import { mark, release } from "../engine/stack.js";
import type { RangeTest } from "../plan/filter.js";
import type { Batch } from "./batch.js";
import { check } from "./check.js";
import type { KeyTable } from "./keys/key-table.js";
import type { Source } from "./source.js";

/** A filter, with the sources of one run in place of its fields. */
export interface FilterStep {
  readonly sources: readonly Source[];
  /** For each of those that is tested by key: whether each key meets its condition. */
  readonly tables: readonly (KeyTable | undefined)[];
  readonly tests: readonly RangeTest[];
  /** The source of each test. */
  readonly tested: readonly Source[];
}

/** Once no row is left, the fields of the later tests are not even read. */
export function runFilter(batch: Batch, { sources, tables, tests, tested }: FilterStep): void {
  for (let i = 0; i < sources.length && batch.selected > 0; i++) {
    check(batch, sources[i]);
    if (batch.selected > 0) tables[i]?.update(batch);
  }
  for (let i = 0; i < tests.length && batch.selected > 0; i++) runTest(batch, tested[i], tests[i]);
  for (let i = 0; i < tables.length && batch.selected > 0; i++) tables[i]?.keepMatches(batch);
}

function runTest(batch: Batch, source: Source, test: RangeTest): void {
  const { ranges, isNegated = false } = test;
  const lanes = test.isOnInteger
    ? (source.reader.integers?.(batch, source) as number)
    : source.fullLanes(batch);
  const { size } = source.field.lane;
  const selection = batch.bits();
  const start = mark();
  if (ranges.length === 1) {
    batch.keep(match(batch, lanes, size, ranges[0]), isNegated);
  } else {
    const inNone = copyBits(selection, batch.count);
    const afterCopy = mark();
    for (const range of ranges) {
      batch.engine.keep(inNone, match(batch, lanes, size, range), true, batch.count);
      release(afterCopy);
    }
    batch.keep(inNone, !isNegated);
  }
  release(start);
}

function match(batch: Batch, lanes: number, size: number, range: BitRange | FloatRange): number {
  const { engine, count } = batch;
  return "reach" in range
    ? engine.matchRange(lanes, size, count, range)
    : engine.matchFloats(lanes, size, count, range);
}
