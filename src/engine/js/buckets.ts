// Numbers to the numbers of their buckets, as engine/buckets.ts describes.

import type { LaneType } from "../../base/floats.js";
import type { Value } from "../../base/int-type.js";
import { bucketLane, SMALL_BUCKETS } from "../buckets.js";
import { heap, numbersIn } from "../heap.js";
import { allocate } from "../stack.js";

export function bucket(src: number, type: LaneType, count: number, step: Value): number {
  const { size } = type.lane;
  const dst = allocate(count * bucketLane(type).size);
  const numbers = numbersIn(type).subarray(src / size, src / size + count);
  if (type.isFloat) bucketFloats(numbers as ArrayLike<number>, dst, Number(step));
  else if (size === 8) bucketLongs(numbers as ArrayLike<bigint>, dst, BigInt(step));
  else bucketIntegers(numbers as ArrayLike<number>, dst, Math.min(Number(step), 2 ** 32));
  return dst;
}

function bucketIntegers(numbers: ArrayLike<number>, dst: number, step: number): void {
  const { u32 } = heap;
  for (let i = 0; i < numbers.length; i++) u32[(dst >> 2) + i] = Math.floor(numbers[i] / step);
}

function bucketLongs(numbers: ArrayLike<bigint>, dst: number, step: bigint): void {
  const buckets = heap.integers.u64;
  for (let i = 0; i < numbers.length; i++) {
    const number = numbers[i];
    buckets[(dst >> 3) + i] = number < 0n ? ~(~number / step) : number / step;
  }
}

function bucketFloats(numbers: ArrayLike<number>, dst: number, step: number): void {
  const { u32, f64 } = heap;
  for (let i = 0, at = dst >> 2; i < numbers.length; i++, at += 2) {
    const bucket = Math.floor(numbers[i] / step);
    if (Math.abs(bucket) < SMALL_BUCKETS) {
      u32[at] = bucket;
      u32[at + 1] = Math.floor(bucket / 2 ** 32);
    } else if (Number.isNaN(bucket)) {
      // A NaN may come with any bits, and some are those of small integers.
      u32[at] = 0;
      u32[at + 1] = 0x7ff8_0000;
    } else {
      f64[at >> 1] = bucket;
    }
  }
}
