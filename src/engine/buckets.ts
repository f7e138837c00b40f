// How the number of a bucket is stored in a lane.
//
// That of an integer is floor(integer / step), with the same sign and 32 or 64 bits. That of a float is a
// signed integer of 64 bits below `SMALL_BUCKETS`. Where an engine cannot be sure of a float's bucket,
// the lane has the bits of that float as a double, plus `SMALL_BUCKETS`. No small integer has those bits.

import { floatOfBits, type LaneType } from "../base/floats.js";
import { type IntType, intTypeOfSize } from "../base/int-type.js";

export const SMALL_BUCKETS: number = 2 ** 51;

/**
 * How an engine finds the bucket of a float. It takes the multiple of the step that is nearest, or the one
 * below if that starts above the float. A multiple starts at `multiple * times / over`.
 */
export interface FloatStep {
  readonly inverse: number;
  readonly times: number;
  readonly over: number;
  /** Whether a start is rounded to 32 bits. */
  readonly isSingle: boolean;
  /** The starts of the multiples below this are exact. */
  readonly limit: number;
  /** Any other is off by less than this share, so it decides only for a float that is further away. */
  readonly tolerance: number;
}

export type Step = bigint | FloatStep;

export function bucketLane({ lane, isFloat }: LaneType): IntType {
  return isFloat ? intTypeOfSize(8, true) : intTypeOfSize(Math.max(4, lane.size), lane.signed);
}

/** The float in a lane that holds no bucket. */
export function undecidedFloat(lane: bigint): number {
  return floatOfBits(lane - BigInt(SMALL_BUCKETS), 8);
}
