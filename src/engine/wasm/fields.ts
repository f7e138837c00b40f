// Fixed fields: stored integers out of records, and lanes out of those.

import type { StoredBits } from "../../base/stored-bits.js";
import { BYTE, hasBitField, isAsStored, offsetInLane } from "../../base/stored-bits.js";
import type { Engine, Gathering, Lanes } from "../engine.js";
import { copyBytes, heap } from "../heap.js";
import { BLOCK_BYTES, gather as gatherInPlace } from "../js/gather.js";
import { highestOf } from "../js/unpack.js";
import { allocate, allocateCopy, mark, release } from "../stack.js";
import { kernels } from "./instance.js";

/** Kernels need records copied whole. Past this size, it is quicker to pick the fields out in JS. */
export const MAX_COPIED_STRIDE = 256;

export const gather: Engine["gather"] = (gathering, bytes, at, row, count) => {
  const { stride } = gathering;
  if (bytes === heap.u8) {
    gatherCopied(gathering, at, row, count);
  } else if (!isWorthCopying(gathering, count)) {
    gatherInPlace(gathering, bytes, at, row, count);
  } else {
    const most = Math.floor(BLOCK_BYTES / stride) & ~63;
    const start = mark();
    const copy = allocateCopy(bytes, at, most * stride);
    for (let done = 0; done < count; done += most) {
      const length = Math.min(most, count - done);
      copyBytes(bytes, at + done * stride, length * stride, heap.u8, copy);
      gatherCopied(gathering, copy, row + done, length);
    }
    release(start);
  }
};

/** JS reads this many integers where they are in the time that it takes to start a copy. */
const MAX_READ_IN_PLACE = 64;

/** And for each integer, it takes longer than a kernel by the time in which this many bytes are copied. */
const BYTES_PER_READ = 32;

function isWorthCopying({ stride, integers }: Gathering, count: number): boolean {
  const areLanes = integers.length === 1 && integers[0].size === stride;
  const mostStride = Math.min(MAX_COPIED_STRIDE, BYTES_PER_READ * integers.length);
  return !areLanes && stride <= mostStride && count * integers.length > MAX_READ_IN_PLACE;
}

function gatherCopied(gathering: Gathering, src: number, row: number, count: number): void {
  const { stride, integers } = gathering;
  for (let i = 0; i < integers.length; i++) {
    const { offset, size, address } = integers[i];
    kernels.gather(src + offset, address + row * size, count, stride, size, 1, 0);
  }
}

export function extract(field: StoredBits, src: number, count: number, mayNarrow: boolean): Lanes {
  const { lane, bitWidth } = field;
  const highest = highestOf(bitWidth);
  if (isAsStored(field)) return { address: src, type: lane, highest };
  const address = allocate(count * lane.size);
  if (mayNarrow && lane.size === 2 && shrink(field, src, address, count)) {
    return { address, type: BYTE.lane, highest };
  }
  const isSwapped = field.bigEndian && lane.size > 1;
  if (isSwapped) kernels.swapBytes(src, address, count, lane.size);
  if (hasBitField(field)) {
    const from = isSwapped ? address : src;
    kernels.extract(from, address, count, offsetInLane(field), bitWidth, lane.signed, lane.size);
  }
  return { address, type: lane, highest };
}

/** Takes 16-bit lanes whose values fit a byte straight to bytes, which gains 40%. Returns whether it did. */
function shrink(field: StoredBits, src: number, dst: number, count: number): boolean {
  const { lane, bigEndian, bitOffset, bitWidth } = field;
  if (bigEndian) return bitWidth === 16 && kernels.shrinkBigEndian(src, dst, count) !== 0;
  if (lane.signed || bitWidth > 8) return false;
  kernels.shrinkField(src, dst, count, bitOffset, bitWidth);
  return true;
}

export function resize({ address, type }: Lanes, count: number, size: number): number {
  const dst = allocate(count * size);
  kernels.resize(address, dst, count, type.size, size, type.signed);
  return dst;
}
