// Numbers to the numbers of their buckets, as engine/buckets.ts describes.

import type { LaneType } from "../../base/floats.js";
import { bucketLane, type FloatStep, SMALL_BUCKETS, type Step } from "../buckets.js";
import { heap, numbersIn } from "../heap.js";
import { allocate } from "../stack.js";

export function bucket(src: number, type: LaneType, count: number, step: Step): number {
  const { size } = type.lane;
  const dst = allocate(count * bucketLane(type).size);
  const numbers = numbersIn(type).subarray(src / size, src / size + count);
  if (typeof step === "object") bucketFloats(numbers as ArrayLike<number>, dst, step);
  else if (size === 8) bucketLongs(numbers as ArrayLike<bigint>, dst, step);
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

function bucketFloats(floats: ArrayLike<number>, dst: number, step: FloatStep): void {
  const { u32, f64 } = heap;
  const { inverse, times, over, isSingle, limit, tolerance } = step;
  for (let i = 0, at = dst >> 2; i < floats.length; i++, at += 2) {
    const float = floats[i];
    const quotient = float * inverse;
    const multiple = Math.floor(quotient + 0.5);
    const isExact = Math.abs(multiple) < limit;
    if (isExact || Math.abs(quotient - multiple) >= Math.abs(quotient) * tolerance) {
      const start = (multiple * times) / over;
      const bucket = multiple - Number(float < (isSingle ? Math.fround(start) : start));
      u32[at] = bucket;
      u32[at + 1] = Math.floor(bucket / 2 ** 32);
    } else {
      // A NaN may come with any bits, and some would give those of a small integer.
      if (Number.isNaN(float)) u32.set(NAN_WORDS, at);
      else f64[at >> 1] = float;
      u32[at + 1] += SMALL_BUCKETS / 2 ** 32;
    }
  }
}

const NAN_WORDS = [0, 0x7ff8_0000];
