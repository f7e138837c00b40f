// Stored integers out of records, which are read where they are.

import type { Engine } from "../engine.js";
import { copyBytes, heap } from "../heap.js";

/** Each integer takes a pass over the records, so a block of them should stay in the nearest cache. */
export const BLOCK_BYTES = 32_768;

/** Making a view takes as long as it saves on this many words. */
const MIN_VIEWED = 48;

/** A view through which to read words of `count` rows, if that pays. */
export function viewFor(bytes: Uint8Array, count: number): DataView | undefined {
  if (count < MIN_VIEWED) return undefined;
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export const gather: Engine["gather"] = ({ stride, integers }, bytes, at, row, count) => {
  const most =
    integers.length === 1 ? count : Math.max(256, Math.floor(BLOCK_BYTES / stride) & ~63);
  let view: DataView | undefined;
  for (let done = 0; done < count; done += most) {
    const length = Math.min(most, count - done);
    for (let i = 0; i < integers.length; i++) {
      const { offset, size, address } = integers[i];
      const from = at + done * stride + offset;
      const dst = address + (row + done) * size;
      if (size > 1 && stride !== size) view ??= viewFor(bytes, count);
      gatherOne(bytes, view, from, stride, size, length, dst);
    }
  }
};

export function gatherOne(
  bytes: Uint8Array,
  view: DataView | undefined,
  at: number,
  stride: number,
  size: number,
  count: number,
  dst: number,
): void {
  if (stride === size) {
    copyBytes(bytes, at, count * size, heap.u8, dst);
    return;
  }
  // The quick loops keep their offsets to 31 bits, and a view throws where the input ends too soon.
  const room = Math.min(bytes.length, 2 ** 31 - 1) - at - size;
  const whole = room < 0 ? 0 : Math.min(count, Math.floor(room / stride) + 1);
  const quick = size === 1 || view ? whole & ~3 : 0;
  if (quick > 0) {
    if (size === 1) gatherBytes(bytes, at, stride, quick, dst);
    else if (size === 2) gatherHalves(view as DataView, at, stride, quick, dst >> 1);
    else
      for (let byte = 0; byte < size; byte += 4)
        gatherWords(view as DataView, at + byte, stride, quick, (dst + byte) >> 2, size >> 2);
  }
  for (let row = quick; row < count; row++)
    copyInteger(bytes, at + row * stride, size, dst + row * size);
}

/** Copies 1, 2 or a multiple of 4 bytes to the heap. Those past the end of the input are 0. */
export function copyInteger(bytes: Uint8Array, at: number, size: number, dst: number): void {
  if (size === 1) heap.u8[dst] = bytes[at];
  else if (size === 2) heap.u16[dst >> 1] = bytes[at] | (bytes[at + 1] << 8);
  else
    for (let to = dst >> 2, end = at + size; at < end; at += 4)
      heap.u32[to++] =
        bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

// V8 unrolls no loop, and checks each sum for overflow unless it ends in `| 0`. So the next three take
// four rows a turn, which is up to twice as quick.

function gatherBytes(
  bytes: Uint8Array,
  at: number,
  stride: number,
  count: number,
  to: number,
): void {
  const { u8 } = heap;
  for (const end = (to + count) | 0; to < end; to = (to + 4) | 0) {
    u8[to] = bytes[at];
    u8[(to + 1) | 0] = bytes[(at + stride) | 0];
    u8[(to + 2) | 0] = bytes[(at + stride + stride) | 0];
    at = (at + stride + stride + stride) | 0;
    u8[(to + 3) | 0] = bytes[at];
    at = (at + stride) | 0;
  }
}

function gatherHalves(view: DataView, at: number, stride: number, count: number, to: number): void {
  const { u16 } = heap;
  for (const end = (to + count) | 0; to < end; to = (to + 4) | 0) {
    u16[to] = view.getUint16(at, true);
    u16[(to + 1) | 0] = view.getUint16((at + stride) | 0, true);
    u16[(to + 2) | 0] = view.getUint16((at + stride + stride) | 0, true);
    at = (at + stride + stride + stride) | 0;
    u16[(to + 3) | 0] = view.getUint16(at, true);
    at = (at + stride) | 0;
  }
}

function gatherWords(
  view: DataView,
  at: number,
  stride: number,
  count: number,
  to: number,
  step: number,
): void {
  const { u32 } = heap;
  for (const end = (to + count * step) | 0; to < end; to = (to + step) | 0) {
    u32[to] = view.getInt32(at, true);
    u32[(to + step) | 0] = view.getInt32((at + stride) | 0, true);
    u32[(to + step + step) | 0] = view.getInt32((at + stride + stride) | 0, true);
    at = (at + stride + stride + stride) | 0;
    to = (to + step + step + step) | 0;
    u32[to] = view.getInt32(at, true);
    at = (at + stride) | 0;
  }
}
