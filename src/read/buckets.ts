// What the lanes of buckets stand for: where each bucket starts.

import { type Decimal, MAX_EXACT_POWER, typedDecimal } from "../base/decimals.js";
import { nearestFloat } from "../base/floats.js";
import { canonical, type IntType, type Value } from "../base/int-type.js";
import { type FloatStep, SMALL_BUCKETS, type Step, undecidedFloat } from "../engine/buckets.js";

export interface Buckets {
  readonly step: Step;
  startOf(lane: Value): Value;
}

/** `type` is that of the integers in them. */
export function integerBuckets(type: IntType, step: bigint): Buckets {
  return { step, startOf: (lane) => canonical(BigInt(lane) * step, type) };
}

/**
 * A bucket of floats starts at a decimal multiple of the step, rounded as the floats were. So the float
 * that was written as 0.7 is in the bucket 0.7, even if it is a little less. `precision` is their size.
 */
export function floatBuckets(given: number, precision: number): Buckets {
  const typed = typedDecimal(given);
  const step = floatStep(given, typed, precision);
  const decimal = typed ?? exactDecimal(given);
  const startOf = (lane: Value): number => {
    const bucket = Number(lane);
    if (Math.abs(bucket) < step.limit) return (bucket * step.times) / step.over;
    if (Math.abs(bucket) < SMALL_BUCKETS) return multipleOf(decimal, BigInt(lane));
    const float = undecidedFloat(BigInt(lane));
    return Number.isFinite(float) ? startFor(float, decimal, precision) : float;
  };
  return { step, startOf };
}

/** The double that is nearest to a multiple of the step. */
function multipleOf({ digits, exponent }: Decimal, multiple: bigint): number {
  return Number(`${multiple * digits}e${exponent}`);
}

/** What the engines do, in exact arithmetic. */
function startFor(float: number, step: Decimal, precision: number): number {
  const multiple = nearestQuotient(exactDecimal(float), step);
  const start = multipleOf(step, multiple);
  return nearestFloat(start, precision) <= float ? start : multipleOf(step, multiple - 1n);
}

function exactDecimal(float: number): Decimal {
  let [whole, halvings] = [float, 0];
  for (; !Number.isInteger(whole); halvings++) whole *= 2;
  return { digits: BigInt(whole) * 5n ** BigInt(halvings), exponent: -halvings };
}

/** A half goes up. The divisor is above 0. */
function nearestQuotient(dividend: Decimal, divisor: Decimal): bigint {
  const least = Math.min(dividend.exponent, divisor.exponent);
  const [a, b] = [dividend, divisor].map(
    ({ digits, exponent }) => digits * 10n ** BigInt(exponent - least),
  );
  const raised = 2n * a + b;
  return raised < 0n ? ~(~raised / (2n * b)) : raised / (2n * b);
}

/**
 * By the size of a float: how many of its bits an engine's roundings leave alone, and the least power of 2 at
 * which it has them all.
 */
const FORMATS: Record<number, readonly [sureBits: number, leastNormal: number]> = {
  2: [8, 2 ** -14],
  4: [21, 2 ** -126],
  8: [48, 2 ** -1022],
};

function floatStep(step: number, typed: Decimal | undefined, precision: number): FloatStep {
  const [sureBits, leastNormal] = FORMATS[precision];
  const isNormal = step >= leastNormal && 1 / step >= FORMATS[8][1];
  const isFraction =
    typed !== undefined && typed.exponent < 0 && -typed.exponent <= MAX_EXACT_POWER;
  const times = isFraction ? Number(typed.digits) : step;
  // A start is exact if it is rounded only once. No engine rounds to 16 bits.
  const exactMultiples = !typed ? Infinity : isFraction || step >= 1 ? 2 ** 53 / times - 1 : 0;
  return {
    inverse: 1 / step,
    times,
    over: isFraction ? Number(`1e${-typed.exponent}`) : 1,
    isSingle: precision === 4,
    limit: isNormal && precision > 2 ? Math.min(2 ** sureBits, exactMultiples) : 0,
    tolerance: isNormal ? 2 ** -sureBits : Infinity,
  };
}
