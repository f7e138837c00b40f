// Stored values to lanes, in any layout.

import { canonical, fits } from "../../base/int-type.js";
import type { Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import { readPacked } from "../../layout/packed.js";
import { readRun } from "../../layout/runs.js";
import { readVarint, varintSizeAt } from "../../layout/varint.js";
import { lanesAt, type Repeats, type Unpacked, unpacked } from "../engine.js";
import { heap, unsigned } from "../heap.js";
import { unpackRepeat } from "../repeats.js";
import { allocate } from "../stack.js";
import { extract, highestOf } from "./fields.js";
import { gatherOne, viewFor } from "./gather.js";

export function unpack(span: Span, most: number): Unpacked {
  if (span.repeated !== undefined) return unpackRepeat(span, span.repeated);
  const { encoding } = span.layout;
  if (encoding === "fixed" || encoding === "bitpacked") return unpackGrid(span, most);
  return encoding === "rle" ? unpackRuns(span, most) : unpackVarints(span, most);
}

/** Fixed and bit-packed values, in rows or not. */
function unpackGrid(span: Span, most: number): Unpacked {
  const { layout, bytes, bit } = span;
  const { lane, stride, rowStride } = layout;
  const isFixed = layout.encoding === "fixed";
  const perRow = Math.min(span.count, most);
  const count = perRow * Math.min(span.rows, Math.max(1, Math.floor(most / span.count)));
  const address = allocate(count * lane.size);
  const view = isFixed && stride > lane.size ? viewFor(bytes, count) : undefined;
  for (let first = 0, at = span.at; first < count; first += perRow, at += rowStride) {
    const dst = address + first * lane.size;
    if (isFixed) gatherOne(bytes, view, at, stride, lane.size, perRow, dst);
    else unpackBits(layout, bytes, at, bit, perRow, dst);
  }
  const highest = highestOf(layout.bitWidth);
  return unpacked(
    isFixed ? extract(layout, address, count) : { address, type: lane, highest },
    count,
  );
}

function unpackBits(
  layout: Layout,
  bytes: Uint8Array,
  at: number,
  bit: number,
  count: number,
  dst: number,
): void {
  const lanes = unsigned(layout.lane.size);
  const first = dst / layout.lane.size;
  for (let i = 0, start = bit; i < count; i++, start += layout.bitWidth) {
    lanes[first + i] = readPacked(bytes, at, start, layout);
  }
}

function unpackVarints({ layout, bytes, at, count: there }: Span, most: number): Unpacked {
  const { lane } = layout;
  const limit = Math.min(there, most);
  const address = allocate(limit * lane.size);
  const lanes = heap.integers[lane.name];
  const first = address / lane.size;
  let next = at;
  let count = 0;
  while (count < limit) {
    const size = varintSizeAt(bytes, next);
    if (size === 0) break;
    const value = readVarint(bytes, next, size, layout);
    if (!fits(value, lane)) break;
    lanes[first + count++] = canonical(value, lane);
    next += size;
  }
  return unpacked(lanesAt(address, lane), count, next - at);
}

export function countVarints(bytes: Uint8Array): number {
  let count = bytes.length;
  for (let i = 0; i < bytes.length; i++) count -= bytes[i] >> 7;
  return count;
}

/** Parquet's hybrid of repeated and bit-packed runs. It stops at a run that is cut or malformed. */
function unpackRuns({ layout, bytes, at: start, count: wanted }: Span, most: number): Unpacked {
  const { lane, bitWidth } = layout;
  const address = allocate(most * lane.size);
  const repeats = { address: allocate(8 * most), count: 0, lanes: 0 };
  let [at, count, spill] = [start, 0, 0];
  while (count < wanted && repeats.lanes < most && spill === 0) {
    const run = readRun(bytes, at, bitWidth);
    if (typeof run !== "object") break;
    const dst = address + repeats.lanes * lane.size;
    let taken = Math.min(run.length, wanted - count);
    if (run.value === undefined) {
      const there = Math.floor((8 * (bytes.length - run.body)) / bitWidth);
      taken = Math.min(taken, there, most - repeats.lanes);
      unpackBits(layout, bytes, run.body, 0, taken, dst);
      repeats.lanes += taken;
    } else {
      const entry = (repeats.address >> 2) + 2 * repeats.count++;
      unsigned(lane.size)[dst / lane.size] = run.value;
      heap.u32[entry] = repeats.lanes++;
      heap.u32[entry + 1] = taken;
    }
    count += taken;
    if (taken < run.length) spill = taken;
    else at = run.end;
  }
  const highest = highestOf(bitWidth);
  return { address, type: lane, highest, count, byteLength: at - start, spill, repeats };
}

export function spreadRepeats(src: number, size: number, count: number, repeats: Repeats): number {
  const dst = allocate(count * size);
  const lanes = unsigned(size);
  const first = src / size;
  let [from, to] = [first, dst / size];
  for (let i = 0, entry = repeats.address >> 2; i < repeats.count; i++, entry += 2) {
    while (from < first + heap.u32[entry]) lanes[to++] = lanes[from++];
    const lane = lanes[from++];
    for (let left = heap.u32[entry + 1]; left > 0; left--) lanes[to++] = lane;
  }
  while (from < first + repeats.lanes) lanes[to++] = lanes[from++];
  return dst;
}
