// Sources whose lanes are worked out from those of another, or from an array of strings.

import { copyIntegers, type IntegerArray } from "../base/arrays.js";
import { remember } from "../base/collections.js";
import type { LaneType } from "../base/floats.js";
import type { Value } from "../base/int-type.js";
import { BYTE, wholeBits, wireOf } from "../base/stored-bits.js";
import { bucketLane } from "../engine/buckets.js";
import { type Lanes, lanesAt } from "../engine/engine.js";
import { heap, numbersIn } from "../engine/heap.js";
import { allocate } from "../engine/stack.js";
import { ALONE, holdsAll, type NumberField, numberField, type TextField } from "../field/node.js";
import type { Batch } from "./batch.js";
import type { Buckets } from "./buckets.js";
import { rowsWithNumber } from "./filter.js";
import { MAX_NUMBERED } from "./keys/key-space.js";
import { type Loader, Source } from "./source.js";

/** The most that a row's bucket and its key take of the stack. */
export const BUCKET_BYTES = 16;

export function bucketSource(from: Source, { step, startOf }: Buckets): Source {
  const lane = bucketLane(from.meaning);
  const lanes = (batch: Batch): Lanes =>
    lanesAt(batch.engine.bucket(from.fullLanes(batch), from.meaning, batch.count, step), lane);
  return new Source(
    numberField(ALONE, wireOf(lane)),
    { lanes },
    { lane, isFloat: false, variantOf: startOf },
  );
}

/** 1 where a field with marks for no data has a number, and else 0. */
export function presenceSource(from: Source): Source {
  const lanes = (batch: Batch): Lanes =>
    lanesAt(batch.engine.spread(rowsWithNumber(batch, from) as number, batch.count), BYTE.lane);
  return new Source(numberField(ALONE, BYTE, { ...wholeBits(BYTE), bitWidth: 1 }), { lanes });
}

/** The stored numbers of a field that a scan gives as another type. */
export function asStored(field: NumberField): NumberField {
  return numberField(field, wireOf(field.stored.lane, field.stored.isFloat), field.stored);
}

/** Converts the numbers of `from`. One that the conversion has changed is a misfit. */
export function convertedSource(field: NumberField, from: Source): Source {
  const { type, stored } = field;
  const numbersOf = (batch: Batch, source: Source): IntegerArray =>
    viewOf(source.meaning, source.fullLanes(batch), batch.count);
  return new Source(field, {
    lanes(batch) {
      const numbers = numbersOf(batch, from);
      const address = allocate(batch.count * type.size);
      convert(numbers, viewOf(type, address, batch.count));
      return lanesAt(address, type.lane);
    },
    locate: (batch, _source, row) => from.locate(batch, row),
    firstMisfit(batch, source) {
      const unread = from.loader.firstMisfit?.(batch, from);
      if (holdsAll(type, stored)) return unread;
      const [before, after] = [numbersOf(batch, from), numbersOf(batch, source)];
      const row = batch.firstWhere((row) => !areEqual(before[row], after[row]));
      return row >= 0 && row < (unread?.row ?? batch.count) ? { row, value: before[row] } : unread;
    },
  });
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

/** An array of strings, such as a text that `select` gave. Its lanes number the strings as they come. */
export function stringSource(field: TextField, items: readonly unknown[]): Source {
  const { lane } = field.stored;
  const strings: string[] = [];
  const laneOf = new Map<unknown, number>();
  const loader: Loader = {
    lanes({ first, count }) {
      const address = allocate(4 * count);
      // A Map has a limit, and a string may as well have several lanes.
      if (laneOf.size > MAX_NUMBERED) laneOf.clear();
      for (let row = 0; row < count; row++) {
        const item = items[first + row];
        const string = typeof item === "string" ? item : "";
        heap.u32[(address >> 2) + row] = remember(laneOf, string, () => strings.push(string) - 1);
      }
      return lanesAt(address, lane);
    },
    firstMisfit(batch) {
      const row = batch.firstWhere((row) => typeof items[batch.first + row] !== "string");
      return row < 0 ? undefined : { row, value: items[batch.first + row] };
    },
  };
  return new Source(field, loader, {
    lane,
    isFloat: false,
    variantOf: (lane) => strings[lane as number],
  });
}
