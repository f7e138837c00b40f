// How the number of a bucket, floor(number / step), is stored in a lane.
//
// That of an integer is an integer of the same sign, with 32 or 64 bits. That of a float is a signed
// integer of 64 bits if it is small, and else the bits of a double. No small integer has those bits.

import { floatOfBits, type LaneType } from "../base/floats.js";
import { type IntType, intTypeOfSize, type Value } from "../base/int-type.js";

/** The buckets of floats are integers up to, but not at, this magnitude. */
export const SMALL_BUCKETS: number = 2 ** 51;

export function bucketLane({ lane, isFloat }: LaneType): IntType {
  return isFloat ? intTypeOfSize(8, true) : intTypeOfSize(Math.max(4, lane.size), lane.signed);
}

export function floatBucketIn(lane: Value): number {
  const integer = Number(lane);
  return Math.abs(integer) < SMALL_BUCKETS ? integer : floatOfBits(lane, 8);
}
