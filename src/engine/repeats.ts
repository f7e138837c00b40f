// Both engines unpack a long repeated run to one lane, so that a check need not write it out.

import type { Span } from "../layout/offsets.js";
import type { Repeats, Unpacked } from "./engine.js";
import { heap, unsigned } from "./heap.js";
import { allocate } from "./stack.js";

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
