// Counts and totals by key, in the tables that the kernels use.

import { ALL_ROWS, type Engine, type List, type TotalsTable } from "../engine.js";
import { heap, type Unsigned, unsigned } from "../heap.js";
import type { Accumulator } from "../heap-tables.js";
import { allocate, bitAt } from "../stack.js";
import { ENTRY, HIGHEST, LOWEST, MISSING, ROWS, SUMS } from "../totals.js";

export const count: Engine["count"] = (keys, width, count, selection, table) => {
  const first = table.address >> 2;
  const counters = table.views.u32;
  const keyView = unsigned(width);
  const keyAt = keys >> (width >> 1);
  for (let row = 0; row < count; row++) {
    if (selection === ALL_ROWS || bitAt(selection, row)) counters[first + keyView[keyAt + row]]++;
  }
};

export function listCounts(table: Accumulator): List {
  const { u32 } = heap;
  const address = allocate(8 * 256);
  let next = address >> 2;
  for (let key = 0, at = table.address >> 2; key < 256; key++, at++) {
    const count = u32[at] + u32[at + 256] + u32[at + 512] + u32[at + 768];
    if (count === 0) continue;
    u32[next++] = key;
    u32[next++] = count;
  }
  return { address, count: (next - (address >> 2)) >> 1 };
}

export const addTotals: Engine["addTotals"] = (keys, width, count, selection, src, totals) => {
  const { lane, isFloat, table } = totals;
  const first = table.address >> 2;
  const words = table.views.u32;
  const keyView = unsigned(width);
  const keyAt = keys >> (width >> 1);
  const shift = Math.min(2, lane.size >> 1);
  const lanes = unsigned(1 << shift);
  const ranks = unsigned(1 << shift, table.views);
  const all = (-1 >>> (32 - (8 << shift))) | 0;
  const flip = lane.signed ? 1 << ((8 << shift) - 1) : 0;
  for (let row = 0; row < count; row++) {
    if (selection !== ALL_ROWS && !bitAt(selection, row)) continue;
    const entry = first + ENTRY * keyView[keyAt + row];
    words[entry + ROWS]++;
    if (isFloat) {
      addFloat(totals, entry, src + row * lane.size);
    } else if (lane.size === 8) {
      addInteger64(words, entry, (src >> 2) + 2 * row, lane.signed);
    } else {
      const rank = lanes[(src >> shift) + row] ^ flip;
      addToSum(words, entry + SUMS, rank >>> 0);
      raise(ranks, (entry + HIGHEST) << (2 - shift), rank >>> 0);
      raise(ranks, (entry + LOWEST) << (2 - shift), (rank ^ all) >>> 0);
    }
  }
};

/** Adds the totals of some integers of 32 bits, which are given as ranks. Their sum is below 2^53. */
export function addRanks(
  { table }: TotalsTable,
  key: number,
  count: number,
  min: number,
  max: number,
  sum: number,
): void {
  const entry = (table.address >> 2) + ENTRY * key;
  const words = table.views.u32;
  words[entry + ROWS] += count;
  addToSum(words, entry + SUMS, sum >>> 0);
  words[entry + SUMS + 1] += Math.floor(sum / 2 ** 32);
  raise(words, entry + HIGHEST, max);
  raise(words, entry + LOWEST, ~min >>> 0);
}

export const addMissing: Engine["addMissing"] = (keys, width, count, bits, { table }) => {
  const first = table.address >> 2;
  const words = table.views.u32;
  const keyView = unsigned(width);
  for (let row = 0, at = keys >> (width >> 1); row < count; row++, at++) {
    if (!bitAt(bits, row)) continue;
    words[first + ENTRY * keyView[at] + ROWS]++;
    words[first + ENTRY * keyView[at] + MISSING]++;
  }
};

function raise(ranks: Unsigned, at: number, rank: number): void {
  if (rank > ranks[at]) ranks[at] = rank;
}

function addInteger64(words: Uint32Array, entry: number, word: number, isSigned: boolean): void {
  const low = heap.u32[word];
  const high = (heap.u32[word + 1] ^ (isSigned ? 1 << 31 : 0)) >>> 0;
  addToSum(words, entry + SUMS, low);
  addToSum(words, entry + SUMS + 2, high);
  addRank64(words, entry, low, high);
}

function addFloat({ lane, table }: TotalsTable, entry: number, address: number): void {
  const { u32: words, f64 } = table.views;
  const number = lane.size === 4 ? heap.f32[address >> 2] : heap.f64[address >> 3];
  if (Number.isNaN(number)) {
    words[entry + MISSING]++;
    return;
  }
  f64[(entry + SUMS) >> 1] += number;
  // A negative float has all of its bits inverted, and any other its sign.
  const top = heap.u32[(address + lane.size - 4) >> 2];
  const sign = top >> 31;
  const high = (top ^ (sign | (1 << 31))) >>> 0;
  if (lane.size === 8) {
    addRank64(words, entry, (heap.u32[address >> 2] ^ sign) >>> 0, high);
  } else {
    raise(words, entry + HIGHEST, high);
    raise(words, entry + LOWEST, ~high >>> 0);
  }
}

/** A sum has 64 bits, in two words. */
function addToSum(words: Uint32Array, at: number, amount: number): void {
  words[at] += amount;
  if (words[at] < amount) words[at + 1]++;
}

function addRank64(words: Uint32Array, entry: number, low: number, high: number): void {
  raise64(words, entry + HIGHEST, low, high);
  raise64(words, entry + LOWEST, ~low >>> 0, ~high >>> 0);
}

function raise64(words: Uint32Array, at: number, low: number, high: number): void {
  if (high < words[at + 1] || (high === words[at + 1] && low <= words[at])) return;
  words[at] = low;
  words[at + 1] = high;
}
