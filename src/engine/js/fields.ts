// Stored integers to the lanes of their fields.

import { isAsStored, offsetInLane, type StoredBits } from "../../base/stored-bits.js";
import type { Lanes } from "../engine.js";
import { heap, unsigned } from "../heap.js";
import { allocate } from "../stack.js";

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
