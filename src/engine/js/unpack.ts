// Stored values to lanes, in any layout.

import { canonical, fits } from "../../base/int-type.js";
import { isAsStored, offsetInLane, type StoredBits } from "../../base/stored-bits.js";
import { readPacked, readRun, readVarint, varintSizeAt } from "../../layout/encodings.js";
import type { Span } from "../../layout/offsets.js";
import { type Lanes, lanesAt, type Repeats, type Unpacked, unpacked } from "../engine.js";
import { heap, unsigned } from "../heap.js";
import { allocate } from "../stack.js";
import { gatherOne, viewFor } from "./gather.js";

export function unpack(span: Span, most: number): Unpacked {
  if (span.repeated !== undefined) return unpackRepeat(span, span.repeated);
  const { encoding } = span.layout;
  if (encoding === "fixed" || encoding === "bitpacked") return unpackGrid(span, most);
  return encoding === "rle" ? unpackRuns(span, most) : unpackVarints(span, most);
}

/** Fixed and bit-packed values, in rows or not. */
function unpackGrid(span: Span, most: number): Unpacked {
  const { layout, bytes } = span;
  const { lane, stride, rowStride } = layout;
  const isFixed = layout.encoding === "fixed";
  const perRow = Math.min(span.count, most);
  const count = perRow * Math.min(span.rows, Math.max(1, Math.floor(most / span.count)));
  const address = allocate(count * lane.size);
  const view = isFixed && stride > lane.size ? viewFor(bytes, count) : undefined;
  for (let first = 0, at = span.at; first < count; first += perRow, at += rowStride) {
    const dst = address + first * lane.size;
    if (isFixed) gatherOne(bytes, view, at, stride, lane.size, perRow, dst);
    else unpackBits(span, at, perRow, dst);
  }
  if (isFixed) return unpacked(extract(layout, address, count), count);
  return unpacked({ address, type: lane, highest: highestOf(layout.bitWidth) }, count);
}

function unpackBits({ layout, bytes, bit }: Span, at: number, count: number, dst: number): void {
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
function unpackRuns(span: Span, most: number): Unpacked {
  const { layout, bytes, at: start, count: wanted } = span;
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
      unpackBits(span, run.body, taken, dst);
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

// Stored integers to the lanes of their fields.

/** The highest byte that a field of this width can give. */
export function highestOf(bitWidth: number): number {
  return bitWidth < 8 ? (1 << bitWidth) - 1 : 255;
}

export function extract(field: StoredBits, src: number, count: number): Lanes {
  const { lane, bitWidth } = field;
  const address = isAsStored(field) ? src : allocate(count * lane.size);
  if (address !== src) (lane.size === 8 ? extract64 : extract32)(field, src, address, count);
  return { address, type: lane, highest: highestOf(bitWidth) };
}

export function swapped(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

function extract32(field: StoredBits, src: number, dst: number, count: number): void {
  const { lane, bigEndian, bitWidth } = field;
  const view = unsigned(lane.size);
  const from = src >> (lane.size >> 1);
  const to = dst >> (lane.size >> 1);
  // Swapping leaves a short lane in the top bytes of the word.
  const left = (bigEndian ? 8 * lane.size : 32) - offsetInLane(field) - bitWidth;
  const right = 32 - bitWidth;
  for (let i = 0; i < count; i++) {
    const word = (bigEndian ? swapped(view[from + i]) : view[from + i]) << left;
    view[to + i] = lane.signed ? word >> right : word >>> right;
  }
}

/** By halves, so that no lane becomes a bigint. */
function extract64(field: StoredBits, src: number, dst: number, count: number): void {
  const { u32 } = heap;
  const { lane, bigEndian, bitWidth } = field;
  const shift = offsetInLane(field);
  const spare = 32 - (bitWidth > 32 ? bitWidth - 32 : bitWidth);
  for (let from = src >> 2, to = dst >> 2; count > 0; count--, from += 2, to += 2) {
    let low = bigEndian ? swapped(u32[from + 1]) : u32[from];
    let high = bigEndian ? swapped(u32[from]) : u32[from + 1];
    if (shift >= 32) low = high >>> shift;
    else if (shift > 0) low = (low >>> shift) | (high << -shift);
    high >>>= shift;
    const word = (bitWidth > 32 ? high : low) << spare;
    const top = lane.signed ? word >> spare : word >>> spare;
    u32[to] = bitWidth > 32 ? low : top;
    u32[to + 1] = bitWidth > 32 ? top : lane.signed ? top >> 31 : 0;
  }
}

export function resize({ address, type }: Lanes, count: number, size: number): number {
  const dst = allocate(count * size);
  const from = unsigned(Math.min(type.size, 4));
  const to = unsigned(Math.min(size, 4));
  const [fromStep, toStep] = [type.size === 8 ? 2 : 1, size === 8 ? 2 : 1];
  const spare = type.signed ? Math.max(0, 32 - 8 * type.size) : 0;
  let [read, write] = [address / from.BYTES_PER_ELEMENT, dst / to.BYTES_PER_ELEMENT];
  for (; count > 0; count--, read += fromStep, write += toStep) {
    const word = (from[read] << spare) >> spare;
    to[write] = word;
    if (size === 8) to[write + 1] = type.signed ? word >> 31 : 0;
  }
  return dst;
}

// Both engines unpack a long repeated run to one lane, so that a check need not write it out.

/** The rest of a repeated run, whose header an earlier batch has read. */
export function unpackRepeat({ layout, count }: Span, value: number): Unpacked {
  const { lane } = layout;
  const [address, list] = [allocate(lane.size), allocate(8)];
  unsigned(lane.size)[address / lane.size] = value;
  heap.u32[list >> 2] = 0;
  heap.u32[(list >> 2) + 1] = count;
  const repeats = { address: list, count: 1, lanes: 1 };
  return { address, type: lane, highest: 255, count, byteLength: 0, spill: 0, repeats };
}

/** How many values the lanes before `lane` stand for. */
export function valuesBefore(lane: number, { address, count }: Repeats): number {
  const list = heap.u32.subarray(address >> 2);
  let values = lane;
  for (let i = 0; i < count && list[2 * i] < lane; i++) values += list[2 * i + 1] - 1;
  return values;
}
