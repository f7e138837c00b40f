// Sets of integers, as the ranges and lists that the engines test.

import { integersAs, sortedOnce } from "../base/arrays.js";
import { bitsOfFloat, holdsExactly, type LaneType } from "../base/floats.js";
import { canonical, fits, type IntType, type Value } from "../base/int-type.js";
import type { BitRange, FloatRange } from "../engine/engine.js";
import { KernelTable } from "../engine/heap-tables.js";
import { distance } from "../engine/look-up-tables.js";
import { Slots } from "../engine/slots.js";

const allBitsOf = (size: number): bigint => BigInt.asUintN(8 * size, -1n);

export function equality(mask: bigint, bits: bigint): BitRange {
  return { mask, low: bits, reach: 0n };
}

/** The integers from `min` to `max`, which a lane must be able to hold. */
export function rangeBetween(min: Value, max: Value, { size }: IntType): BitRange {
  const mask = allBitsOf(size);
  return { mask, low: BigInt(min) & mask, reach: BigInt(max) - BigInt(min) };
}

/** Lanes of one type, which are too scattered for a pass over each of their ranges. */
export class LaneList {
  private readonly lanes: ArrayLike<Value>;
  private readonly type: IntType;
  private readonly marks: KernelTable[] = [];
  private hashed: Slots | undefined = undefined;

  constructor(lanes: ArrayLike<Value>, type: IntType) {
    this.lanes = lanes;
    this.type = type;
  }

  /** For lanes of 4 or 8 bytes. */
  get slots(): Slots {
    this.hashed ??= new Slots(integersAs(this.type, this.lanes));
    return this.hashed;
  }

  /** For lanes that come with 1 or 2 bytes: a byte for each, which is 1 if it is on the list. */
  marksFor(type: IntType): KernelTable {
    const kind = 2 * type.size + Number(type.signed);
    this.marks[kind] ??= marksOf(this.lanes, type);
    return this.marks[kind];
  }
}

function marksOf(lanes: ArrayLike<Value>, type: IntType): KernelTable {
  const marks = new Uint8Array(type.size === 1 ? 256 : 65_536);
  for (let i = 0; i < lanes.length; i++)
    if (fits(lanes[i], type)) marks[Number(lanes[i]) & (marks.length - 1)] = 1;
  return new KernelTable(marks);
}

/** What one pass over the lanes tests. */
export type Match = BitRange | FloatRange | LaneList;

/** The lanes that are any of the numbers. A float of 0 is two, and NaN is none. */
export function matchesEqualTo(numbers: readonly Value[], type: LaneType): Match[] {
  const { lane, isFloat } = type;
  const lanes: Value[] = [];
  for (const number of numbers) {
    if (!holdsExactly(type, number) || Number.isNaN(number)) continue;
    if (!isFloat) lanes.push(canonical(number, lane));
    else if (Number(number) !== 0) lanes.push(bitsOfFloat(Number(number), lane.size));
    else lanes.push(bitsOfFloat(0, lane.size), bitsOfFloat(-0, lane.size));
  }
  return matchesOf(lanes, lane);
}

/** By the size of a lane: the number of ranges that take as long to test as one list. */
const MAX_RANGES = [0, 2, 6, 0, 8, 0, 0, 0, 5];

/** A few ranges that hold just these lanes, or else a list of them. */
export function matchesOf(
  given: Value[],
  type: IntType,
  mostRanges = MAX_RANGES[type.size],
): Match[] {
  if (given.length > MAX_SORTED && areScattered(given)) return [new LaneList(given, type)];
  const lanes = given.length > 1 ? sortedOnce(integersAs(type, given)) : given;
  const pattern = mostRanges > 0 && patternOf(lanes, type);
  if (pattern) return [pattern];
  const ranges: Match[] = [];
  for (let start = 0, end = 1; start < lanes.length; start = end++) {
    if (ranges.length === mostRanges) return [new LaneList(lanes, type)];
    // Both are numbers or both are bigints.
    while (end < lanes.length && Number((lanes[end] as number) - (lanes[end - 1] as number)) === 1)
      end++;
    ranges.push(rangeBetween(lanes[start], lanes[end - 1], type));
  }
  return ranges;
}

/** Sorting more takes about as long as all the rest, and seldom finds few ranges. */
const MAX_SORTED = 1024;

function areScattered(lanes: readonly Value[]): boolean {
  let [min, max] = [lanes[0], lanes[0]];
  for (let i = 1; i < lanes.length; i++) {
    if (lanes[i] < min) min = lanes[i];
    if (lanes[i] > max) max = lanes[i];
  }
  return distance(min, max) > 2 * lanes.length;
}

/** One masked equality, if the lanes agree in some bits and have every mix of the others, as 1 and 5 do. */
function patternOf(lanes: ArrayLike<Value>, { size }: IntType): BitRange | undefined {
  const { length } = lanes;
  if (length < 2 || (length & (length - 1)) !== 0) return undefined;
  const all = allBitsOf(size);
  const first = BigInt(lanes[0]);
  // The lowest and the highest differ in all of the varying bits.
  const varying = (first ^ BigInt(lanes[length - 1])) & all;
  let mixes = 1;
  for (let rest = varying; rest !== 0n; rest &= rest - 1n) mixes *= 2;
  if (mixes !== length) return undefined;
  const [mask, bits] = [all ^ varying, first & (all ^ varying)];
  for (let i = 1; i < length; i++) if ((BigInt(lanes[i]) & mask) !== bits) return undefined;
  return equality(mask, bits);
}
