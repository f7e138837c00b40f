// Readers whose lanes are worked out from those of another field.

import type { LaneType } from "../../base/floats.js";
import { intTypeOfSize, type Value } from "../../base/int-type.js";
import { copyIntegers, type IntegerArray } from "../../base/integer-array.js";
import type { Fault } from "../../cursor/fault.js";
import { bucketLane, type Step } from "../../engine/buckets.js";
import { type Lanes, lanesAt } from "../../engine/engine.js";
import { numbersIn } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { Buckets } from "../../plan/buckets.js";
import { derivedField } from "../../plan/field.js";
import { Numbers } from "../../plan/meaning.js";
import type { Batch, Location } from "../batch.js";
import { rowsWithNumber } from "../filter-step.js";
import { type Misfit, type Reader, Source } from "../source.js";

abstract class DerivedReader implements Reader {
  protected readonly from: Source;

  constructor(from: Source) {
    this.from = from;
  }

  abstract lanes(batch: Batch, source: Source): Lanes;

  advance(batch: Batch, most: number, mustFill: boolean): number {
    return this.from.reader.advance(batch, most, mustFill);
  }

  locate(batch: Batch, _source: Source, row: number): Location {
    return this.from.reader.locate(batch, this.from, row);
  }

  rewind(): void {
    this.from.reader.rewind?.();
  }

  finish(batch: Batch, isComplete: boolean): Fault | undefined {
    return this.from.reader.finish?.(batch, isComplete);
  }
}

/** The most that a row's bucket and its key take of the stack. */
export const BUCKET_BYTES = 16;

/** The buckets of a field of numbers. It is no field of the plan, and follows the source that is. */
export function bucketSource(from: Source, meaning: Buckets): Source {
  const { field } = from;
  const buckets = derivedField(field, meaning, { lane: bucketLane(field), isFloat: false });
  return new Source(buckets, new BucketReader(from, meaning.step), 0);
}

class BucketReader extends DerivedReader {
  private readonly step: Step;

  constructor(from: Source, step: Step) {
    super(from);
    this.step = step;
  }

  lanes(batch: Batch, { field }: Source): Lanes {
    const { from, step } = this;
    const address = batch.engine.bucket(from.fullLanes(batch), from.field, batch.count, step);
    return lanesAt(address, field.lane);
  }
}

/** 1 where a field with marks for no data has a number, and else 0. It is no field of the plan either. */
export function presenceSource(from: Source): Source {
  const lane = intTypeOfSize(1, false);
  const field = derivedField(from.field, new Numbers(lane), { lane, isFloat: false });
  return new Source({ ...field, keyCount: 2 }, new PresenceReader(from), 0);
}

class PresenceReader extends DerivedReader {
  lanes(batch: Batch, { field }: Source): Lanes {
    const present = rowsWithNumber(batch, this.from) as number;
    return lanesAt(batch.engine.spread(present, batch.count), field.lane);
  }
}

/** Numbers that are stored as another type. One that the conversion has changed is a misfit. */
export class ConvertingReader extends DerivedReader {
  private readonly canMisfit: boolean;

  constructor(from: Source, canMisfit: boolean) {
    super(from);
    this.canMisfit = canMisfit;
  }

  lanes(batch: Batch, { field }: Source): Lanes {
    const stored = this.storedNumbers(batch);
    const address = allocate(batch.count * field.lane.size);
    convert(stored, viewOf(field, address, batch.count));
    return lanesAt(address, field.lane);
  }

  firstMisfit(batch: Batch, source: Source): Misfit | undefined {
    const unread = this.from.reader.firstMisfit?.(batch, this.from);
    if (!this.canMisfit) return unread;
    const converted = viewOf(source.field, source.fullLanes(batch), batch.count);
    const stored = this.storedNumbers(batch);
    for (let row = 0, end = unread?.row ?? batch.count; row < end; row++) {
      const value = stored[row];
      if (!areEqual(value, converted[row]) && batch.isSelected(row)) return { row, value };
    }
    return unread;
  }

  private storedNumbers(batch: Batch): IntegerArray {
    return viewOf(this.from.field, this.from.fullLanes(batch), batch.count);
  }
}

function viewOf(type: LaneType, address: number, count: number): IntegerArray {
  const first = address / type.lane.size;
  return numbersIn(type).subarray(first, first + count);
}

/** A number that does not fit becomes some other number. */
function convert(from: IntegerArray, to: IntegerArray): void {
  if (typeof from[0] === "bigint" || typeof to[0] === "number") {
    copyIntegers(from, to, 0);
    return;
  }
  // `BigInt` throws on a fraction.
  for (let i = 0; i < from.length; i++) to[i] = Number.isInteger(from[i]) ? BigInt(from[i]) : 0n;
}

function areEqual(a: Value, b: Value): boolean {
  return (a >= b && a <= b) || (Number.isNaN(a) && Number.isNaN(b));
}
