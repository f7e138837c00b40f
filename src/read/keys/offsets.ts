// Fits a table to whole numbers that lie close together. One other value, such as a mark for no data, may
// lie anywhere.

import type { Value } from "../../base/int-type.js";
import type { KeyRule } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { distance } from "../../engine/look-up-tables.js";
import type { Batch } from "../batch.js";
import type { Source } from "../source.js";

const SAMPLES = 32;
/** The rows that were not sampled reach a little further. */
const SLACK = 1.25;

/** The two lowest and the two highest distinct values of some lanes. */
interface Ends {
  lowest: Value;
  low: Value;
  high: Value;
  highest: Value;
}

/**
 * A rule for the batch's lanes, as far as a sample tells, with at least `least` keys. Undefined if it would
 * take more than `most`.
 */
export function fitOffsets(
  batch: Batch,
  source: Source,
  least: number,
  most: number,
): KeyRule | undefined {
  const { lane, isFloat } = source.meaning;
  if (least > most) return undefined;
  // Floats have keys only from 0 on.
  if (isFloat) return ruleFor(least > 256 ? 65_536 : 256, 0n, true);
  const { lowest, low, high, highest } = endsOf(batch, source);
  let best = { from: lowest, to: highest, size: sizeFor(lowest, highest, least) };
  for (const [from, to] of [
    [low, highest],
    [lowest, high],
  ]) {
    const size = sizeFor(from, to, least);
    if (size < best.size) best = { from, to, size };
  }
  const { from, to, size } = best;
  if (size > most) return undefined;
  // Codes mostly start at 0, and varints of one byte are then keys as they come.
  if (from >= 0 && SLACK * Number(to) < size - 1) return ruleFor(size, 0n, false);
  const margin = Math.floor((size - 2 - distance(from, to)) / 2);
  return ruleFor(size, BigInt.asUintN(8 * lane.size, BigInt(from) - BigInt(margin)), false);
}

function ruleFor(size: number, base: bigint, isFloat: boolean): KeyRule {
  const width = size <= 256 ? 1 : size <= 65_536 ? 2 : 4;
  return { width, top: size - 1, isFloat, base, outlier: base };
}

function sizeFor(from: Value, to: Value, least: number): number {
  const needed = SLACK * distance(from, to) + 2;
  let size = least;
  while (size < needed) size *= 2;
  return size;
}

function endsOf(batch: Batch, source: Source): Ends {
  const { lane } = source;
  const lanes = heap.integers[lane.name];
  const first = source.fullLanes(batch) / lane.size;
  const last = lanes[first + batch.count - 1];
  const ends = { lowest: last, low: last, high: last, highest: last };
  // An odd step does not fall in with the rows of a raster.
  const step = Math.floor(batch.count / SAMPLES) | 1;
  for (let row = 0; row < batch.count; row += step) widen(ends, lanes[first + row]);
  return ends;
}

function widen(ends: Ends, value: Value): void {
  const { lowest, low, high, highest } = ends;
  const isOneValue = lowest === highest;
  if (value < lowest) {
    ends.low = lowest;
    ends.lowest = value;
  } else if (value > lowest && (value < low || isOneValue)) {
    ends.low = value;
  }
  if (value > highest) {
    ends.high = highest;
    ends.highest = value;
  } else if (value < highest && (value > high || isOneValue)) {
    ends.high = value;
  }
}
