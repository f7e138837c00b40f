// Numbers items through the table that engine/intern-table.ts describes.

import type { Value } from "../../base/int-type.js";
import { bitAt } from "../bits.js";
import { ALL_ROWS, type KeyTarget, type Selection } from "../engine.js";
import { heap, unsigned } from "../heap.js";
import { HEADER_BYTES, type InternTable } from "../intern-table.js";

/** Where the parts of a table are, in words. It holds until the address of another table is taken. */
interface OpenTable {
  readonly words: Uint32Array;
  readonly start: number;
  readonly items: number;
  readonly capacity: number;
  readonly itemWords: number;
}

function open(table: InternTable): OpenTable {
  const { store, capacity, itemSize } = table;
  const [start, items] = [store.address >> 2, table.addressOf(0) >> 2];
  return { words: store.views.u32, start, items, capacity, itemWords: itemSize >> 2 };
}

export function intern(
  src: number,
  count: number,
  selection: Selection,
  table: InternTable,
  { address, width, first }: KeyTarget,
): boolean {
  const { u32 } = heap;
  const keys = unsigned(width);
  const opened = open(table);
  for (let row = 0, at = src >> 2; row < count; row++, at += opened.itemWords) {
    if (selection !== ALL_ROWS && !bitAt(selection, row)) continue;
    const number = numberOf(opened, u32, at);
    if (number < 0) return false;
    keys[(address >> (width >> 1)) + row] = first + number;
  }
  return true;
}

const item = /* @__PURE__ */ new BigInt64Array(1);
const itemWords = /* @__PURE__ */ new Uint32Array(item.buffer);

/** Numbers one integer, where there may be too many for a Map. A bigint needs items of 8 bytes. */
export function numberOfValue(table: InternTable, value: Value): number {
  if (typeof value === "number") itemWords[0] = value;
  else item[0] = value;
  const number = numberOf(open(table), itemWords, 0);
  if (number >= 0) return number;
  grow(table);
  return numberOfValue(table, value);
}

/** Gives a table more room. Its items keep their numbers. */
export function grow(table: InternTable): void {
  const items = table.enlarge();
  const opened = open(table);
  for (let at = 0; at < items.length; at += opened.itemWords) numberOf(opened, items, at);
}

/** Returns -1 for a new item that has no room. */
function numberOf(table: OpenTable, from: Uint32Array, at: number): number {
  const { words, start, items, capacity, itemWords } = table;
  const slots = start + HEADER_BYTES / 4;
  let slot = hashOf(from, at, itemWords) >>> (Math.clz32(capacity) - 1);
  for (let taken = words[slots + slot]; taken !== 0; taken = words[slots + slot]) {
    const item = items + (taken - 1) * itemWords;
    let same = 0;
    while (same < itemWords && words[item + same] === from[at + same]) same++;
    if (same === itemWords) return taken - 1;
    slot = (slot + 1) & (4 * capacity - 1);
  }
  const number = words[start];
  if (number === capacity) return -1;
  for (let i = 0; i < itemWords; i++) words[items + number * itemWords + i] = from[at + i];
  words[slots + slot] = ++words[start];
  return number;
}

/** The same as in assembly/intern.ts, since the engines take turns on one table. */
function hashOf(words: Uint32Array, at: number, length: number): number {
  let hash = 0;
  for (let i = 0; i < length; i++) {
    hash = Math.imul(hash ^ words[at + i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b);
}
