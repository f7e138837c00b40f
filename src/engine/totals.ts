// The table of totals, which both engines add to. assembly/totals.ts describes its entries.

import { floatOfBits, type LaneType } from "../base/floats.js";
import { canonical, type Value } from "../base/int-type.js";
import type { Engine, TotalsTable } from "./engine.js";
import { heap, unsigned, type Views } from "./heap.js";
import { Accumulator } from "./heap-tables.js";
import { enter, leave } from "./stack.js";

/** An entry, and where its parts start, in words of 32 bits. */
export const ENTRY = 16;
export const HIGHEST = 0;
export const LOWEST = 4;
export const SUMS = 8;
export const ROWS = 12;
export const MISSING = 13;

/**
 * Of the numbers of one field, with an item for each group. Those of integers are exact. Where the count is
 * 0, the rest mean nothing.
 */
export interface GroupTotals {
  /** Missing numbers are not counted: NaN, and the marks for no data. */
  readonly counts: number[];
  readonly mins: Value[];
  readonly maxes: Value[];
  /** That of integers is a bigint where a number could not hold it. */
  readonly sums: Value[];
}

/**
 * The most that the totals of one summary may take of the heap. The tables that make its keys must fit
 * beside them, or the two would throw each other out in every batch.
 */
const MAX_IN_HEAP = 8.5 * 2 ** 20;

/** `peers` is how many such tables take turns in each batch. They fit the heap together or not at all. */
export function createTotals(
  { lane, isFloat }: LaneType,
  keys: number,
  peers: number,
): TotalsTable {
  const bytes = 4 * ENTRY * keys;
  const table = new Accumulator(bytes, { isInHeap: bytes * peers <= MAX_IN_HEAP });
  return { lane, isFloat, table, flip: lane.signed ? -BigInt(lane.min) : 0n };
}

/** An entry has each of its counters in two parts. */
function counterAt(words: Uint32Array, at: number): number {
  return words[at] + words[at + 2];
}

/** The keys below `end` that have rows, and how many. */
export function keysWithTotals({ table }: TotalsTable, end: number): CountedKeys {
  const { u32 } = table.views;
  const found: CountedKeys = { keys: [], counts: [] };
  for (let key = 0, at = (table.address >> 2) + ROWS; key < end; key++, at += ENTRY) {
    if ((u32[at] | u32[at + 2]) === 0) continue;
    found.keys.push(key);
    found.counts.push(counterAt(u32, at));
  }
  return found;
}

/** The totals of keys that have rows. */
export function readTotals(totals: TotalsTable, keys: readonly number[]): GroupTotals {
  const { views, address } = totals.table;
  const { u32, f64 } = views;
  const { length } = keys;
  const counts = new Array<number>(length);
  const mins = new Array<Value>(length);
  const maxes = new Array<Value>(length);
  const sums = new Array<Value>(length);
  for (let i = 0; i < length; i++) {
    const entry = (address >> 2) + ENTRY * keys[i];
    const at = (entry + SUMS) >> 1;
    counts[i] = counterAt(u32, entry + ROWS) - counterAt(u32, entry + MISSING);
    mins[i] = extreme(totals, views, entry + LOWEST, true);
    maxes[i] = extreme(totals, views, entry + HIGHEST, false);
    sums[i] = totals.isFloat ? f64[at] + f64[at + 1] : integerSum(totals, at, counts[i]);
  }
  return { counts, mins, maxes, sums };
}

function integerSum({ lane, flip, table }: TotalsTable, sums: number, count: number): Value {
  const { u32, integers } = table.views;
  if (lane.size < 8) {
    const ranks =
      u32[2 * sums] + u32[2 * sums + 2] + 2 ** 32 * (u32[2 * sums + 1] + u32[2 * sums + 3]);
    const flips = count * (lane.min as number);
    if (Number.isSafeInteger(ranks) && Number.isSafeInteger(flips)) return ranks + flips;
  }
  const halves = integers.u64 as BigUint64Array;
  return halves[sums] + (halves[sums + 1] << (lane.size === 8 ? 32n : 0n)) - BigInt(count) * flip;
}

/** The number with the highest rank in the vector at `word`, or with the highest inverted rank. */
function extreme(totals: TotalsTable, views: Views, word: number, isInverted: boolean): Value {
  const { lane, isFloat } = totals;
  if (lane.size === 8) {
    const highest = views.integers.u64[word >> 1] as bigint;
    return numberOfRank64(totals, isInverted ? BigInt.asUintN(64, ~highest) : highest);
  }
  const ranks = unsigned(lane.size, views);
  const shift = 2 - (lane.size >> 1);
  let highest = 0;
  for (let at = word << shift; at < (word + 4) << shift; at++)
    if (ranks[at] > highest) highest = ranks[at];
  const rank = isInverted ? ~highest >>> 0 : highest;
  if (isFloat) return floatOfBits((rank >>> 31 ? rank ^ (1 << 31) : ~rank) >>> 0, 4);
  const spare = 32 - 8 * lane.size;
  return lane.signed ? ((rank << spare) ^ (1 << 31)) >> spare : (rank << spare) >>> spare;
}

function numberOfRank64({ lane, isFloat, flip }: TotalsTable, rank: bigint): Value {
  if (!isFloat) return canonical(rank - flip, lane);
  return floatOfBits(rank >> 63n ? rank ^ (1n << 63n) : BigInt.asUintN(64, ~rank), 8);
}

// Tables of counts by key, which both engines add to.

/** Some keys that have rows, ascending, and how many each has. */
export interface CountedKeys {
  readonly keys: number[];
  readonly counts: number[];
}

/** For keys of one byte, which take turns among four sets. */
export function byteCounters(): Accumulator {
  return new Accumulator(4 * 1024);
}

export function listBytes(engine: Engine, table: Accumulator): CountedKeys {
  const { u32 } = heap;
  const frame = enter();
  const { address, count } = engine.listCounts(table);
  const keys = new Array<number>(count);
  const counts = new Array<number>(count);
  for (let i = 0, at = address >> 2; i < count; i++, at += 2) {
    keys[i] = u32[at];
    counts[i] = u32[at + 1];
  }
  leave(frame);
  return { keys, counts };
}

export function listCounters({ views, address }: Accumulator, end: number): CountedKeys {
  const { u32 } = views;
  const found: CountedKeys = { keys: [], counts: [] };
  for (let key = 0, at = address >> 2; key < end; key++, at++) {
    if (u32[at] === 0) continue;
    found.keys.push(key);
    found.counts.push(u32[at]);
  }
  return found;
}
