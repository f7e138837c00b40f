// The messages of a batch, and how their bytes are taken: by kernels from a copy in the heap, or else by
// JS from where they are. These steps are not in the engines, which every program bundles.

import { type Engine, indexSizeOf, type StoredInteger } from "../engine/engine.js";
import { heap } from "../engine/heap.js";
import { copyInteger, viewFor } from "../engine/js/gather.js";
import { allocate, mark, release } from "../engine/stack.js";
import { kernels } from "../engine/wasm/instance.js";
import type { Batch } from "../read/batch.js";
import type { Output } from "../read/sinks/output.js";
import type { Checksum } from "./checksum.js";
import { type Listing, MAX_WINDOW } from "./plain-rule.js";

/** Messages that follow each other with nothing between them. */
export interface Stretch {
  readonly listing: Listing;
  readonly bytes: Uint8Array;
  /** Where the first starts in `bytes` and in the input, and its number. */
  readonly at: number;
  readonly byteOffset: number;
  readonly position: number;
  /** The address of their copy in the heap, or 0. */
  readonly copy: number;
}

/** Some messages of a stretch, one for each row of a batch. */
export interface Frames {
  readonly stretch: Stretch;
  readonly starts: number;
  readonly sizes: number;
}

export const startOf = ({ starts }: Frames | Listing, row: number): number =>
  heap.u32[(starts >> 2) + row];
export const sizeOf = ({ sizes }: Frames | Listing, row: number): number =>
  heap.u32[(sizes >> 2) + row];

/** The number of a row's message. It takes a search, and is meant for errors. */
export function positionOf(frames: Frames, row: number): number {
  const { listing, position } = frames.stretch;
  const first = listing.starts >> 2;
  return position + heap.u32.indexOf(startOf(frames, row), first) - first;
}

/** The frames of `count` rows, from a list such as `Engine.list` writes. */
export function pickFrames(engine: Engine, frames: Frames, rows: number, count: number): Frames {
  const pick = (list: number): number => engine.pick(list, 4, rows, 0, count);
  return { stretch: frames.stretch, starts: pick(frames.starts), sizes: pick(frames.sizes) };
}

/** Returns the address of each row's integer. For a message that is too short, it is undefined data. */
export function gatherFrom(frames: Frames, count: number, { offset, size }: StoredInteger): number {
  const { bytes, at, copy } = frames.stretch;
  const dst = allocate(count * size);
  // A far larger offset would lead a kernel out of the heap.
  if (copy !== 0 && offset <= MAX_WINDOW)
    kernels.gatherAt(copy + offset, dst, count, frames.starts, size);
  else gatherInPlace(bytes, at + offset, dst, count, frames.starts >> 2, size);
  return dst;
}

function gatherInPlace(
  bytes: Uint8Array,
  from: number,
  dst: number,
  count: number,
  starts: number,
  size: number,
): void {
  const { u16, u32 } = heap;
  // A view throws where the input ends too soon. The starts ascend.
  const view = size === 2 || size === 4 ? viewFor(bytes, count) : undefined;
  let quick = view ? count : 0;
  while (quick > 0 && from + u32[starts + quick - 1] + size > bytes.length) quick--;
  for (let row = 0; view && row < quick; row++) {
    const at = from + u32[starts + row];
    if (size === 4) u32[(dst >> 2) + row] = view.getInt32(at, true);
    else u16[(dst >> 1) + row] = view.getUint16(at, true);
  }
  for (let row = quick; row < count; row++)
    copyInteger(bytes, from + u32[starts + row], size, dst + row * size);
}

/** Clears the bytes of each integer that lie past the end of its message, or in the trailer. */
export function zeroLacking(
  frames: Frames,
  count: number,
  integer: StoredInteger,
  trailer: number,
): void {
  const { u8 } = heap;
  const { offset, size } = integer;
  for (let row = 0, dst = integer.address; row < count; row++, dst += size) {
    for (let i = Math.max(0, sizeOf(frames, row) - trailer - offset); i < size; i++)
      u8[dst + i] = 0;
  }
}

/** Adds the selected messages to an output whose piece has `before` bytes before the stretch. */
export function copySelected(
  batch: Batch,
  frames: Frames,
  output: Output<Uint8Array>,
  before: number,
): void {
  const { listing, copy } = frames.stretch;
  const rows = batch.selectedRows();
  if (copy === 0) {
    copyInPlace(frames, rows >> 2, batch.selected, output, before);
    return;
  }
  const start = mark();
  const dst = allocate(listing.length);
  const length = kernels.copyMessages(copy, dst, batch.selected, rows, frames.starts, frames.sizes);
  output.add(dst, length, before + listing.length);
  release(start);
}

/** Messages that follow each other are copied together. */
function copyInPlace(
  frames: Frames,
  rows: number,
  count: number,
  output: Output<Uint8Array>,
  before: number,
): void {
  const { bytes, at } = frames.stretch;
  const { u32 } = heap;
  for (let i = 0; i < count; ) {
    const start = startOf(frames, u32[rows + i]);
    let end = start;
    while (i < count && startOf(frames, u32[rows + i]) === end)
      end += sizeOf(frames, u32[rows + i++]);
    output.addFrom(bytes.subarray(at + start, at + end), before + end);
  }
}

/** The scratch of `checkMessages`. */
const CHECK_BYTES = 64 + 4 * 16 * 528;

/** How many of the listed messages in a copy come before the first with a wrong checksum. */
export function countSound(
  engine: Engine,
  checksum: Checksum,
  list: Listing,
  copy: number,
): number {
  const { starts, sizes, count } = list;
  const start = mark();
  let extras = 0;
  if (checksum.extra) {
    const { offset, stored, codes } = checksum.extra.tag;
    const tags = allocate(count * stored.lane.size);
    kernels.gatherAt(copy + offset, tags, count, starts, stored.lane.size);
    const indices = engine.lookUp(codes, engine.extract(stored, tags, count, true), count);
    extras = engine.map(indices.address, indexSizeOf(codes), count, checksum.extra.bytes);
  }
  const rule = checksum.forKernel().address;
  const sound = kernels.checkMessages(
    copy,
    starts,
    sizes,
    count,
    extras,
    rule,
    allocate(CHECK_BYTES),
  );
  release(start);
  return sound;
}

/** A listing of one message, with room for `most`. */
export function listingOf(size: number, most: number): Listing {
  const listing = { starts: allocate(4 * most), sizes: allocate(4 * most), count: 1, length: size };
  heap.u32[listing.starts >> 2] = 0;
  heap.u32[listing.sizes >> 2] = size;
  return listing;
}
