// Sources whose lanes are worked out from those of another, or from an array of strings.

import { copyIntegers, type IntegerArray } from "../base/arrays.js";
import { remember } from "../base/collections.js";
import { type Scale, scaled } from "../base/decimals.js";
import type { LaneType } from "../base/floats.js";
import type { Value } from "../base/int-type.js";
import { BYTE, wholeBits, wireOf } from "../base/stored-bits.js";
import { bucketLane } from "../engine/buckets.js";
import { type Lanes, lanesAt } from "../engine/engine.js";
import { heap, numbersIn, unsigned } from "../engine/heap.js";
import { allocate } from "../engine/stack.js";
import { ALONE, holdsAll, type NumberField, numberField, type TextField } from "../field/node.js";
import type { Batch } from "./batch.js";
import type { Buckets } from "./buckets.js";
import { check } from "./check.js";
import { rowsWithNumber } from "./filter.js";
import { extentFor, NO_FIELDS } from "./keys/key-space.js";
import { type Loader, Source } from "./source.js";

/** The most that a row's bucket and its key take of the stack. */
export const BUCKET_BYTES = 16;

export function bucketSource(from: Source, { step, startOf }: Buckets): Source {
  const lane = bucketLane(from.meaning);
  const lanes = (batch: Batch): Lanes =>
    lanesAt(batch.engine.bucket(from.fullLanes(batch), from.meaning, batch.count, step), lane);
  const meaning = { lane, isFloat: false, variantOf: startOf };
  return new Source(numberField(ALONE, wireOf(lane)), { lanes }, meaning);
}

/** 1 for the rows that have a bit, and else 0. */
export function bitSource(bitsOf: (batch: Batch) => number | undefined): Source {
  const lanes = (batch: Batch): Lanes =>
    lanesAt(batch.engine.spread(bitsOf(batch) ?? batch.bits(), batch.count), BYTE.lane);
  return new Source(numberField(ALONE, BYTE, { ...wholeBits(BYTE), bitWidth: 1 }), { lanes });
}

/** The floats that the integers of `from` stand for. */
export function scaledSource(field: NumberField, from: Source): Source {
  const scale = field.unscaled?.scale as Scale;
  return new Source(field, {
    lanes(batch) {
      const integers = numbersOf(batch, from);
      const address = allocate(8 * batch.count);
      for (let row = 0; row < batch.count; row++)
        heap.f64[(address >> 3) + row] = scaled(scale, integers[row]);
      return lanesAt(address, field.type.lane);
    },
    integersOf: (batch) => from.loader.integersOf?.(batch, from) ?? 0,
    checkPresence: (batch) => check(batch, from),
    rowsWithNumber: (batch, mayBeMark) =>
      mayBeMark ? from.loader.rowsWithNumber?.(batch, true) : rowsWithNumber(batch, from),
  });
}

/** The stored numbers of a field that a scan gives as another type. */
export function asStored(field: NumberField): NumberField {
  return numberField(field, wireOf(field.stored.lane, field.stored.isFloat), field.stored);
}

/** Converts the numbers of `from`. One that the conversion has changed is a misfit. */
export function convertedSource(field: NumberField, from: Source): Source {
  const { type, stored } = field;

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

function numbersOf(batch: Batch, source: Source): IntegerArray {
  return viewOf(source.meaning, source.fullLanes(batch), batch.count);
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

/** An array of strings, such as a text that `select` gave. */
export function stringSource(field: TextField, items: readonly unknown[]): Source {
  const loader: Loader = {
    lanes: () => lanesAt(0, field.stored.lane),
    values: ({ first, count }) => items.slice(first, first + count),
    firstMisfit(batch) {
      const row = batch.firstWhere((row) => typeof items[batch.first + row] !== "string");
      return row < 0 ? undefined : { row, value: items[batch.first + row] };
    },
  };
  return withStringKeys(new Source(field, loader));
}

/** Past this many strings or characters, their numbering starts again, which bounds its memory. */
const [MAX_STRINGS, MAX_CHARACTERS] = [2 ** 16, 2 ** 25];

/** Strings of any length have no lanes. Their keys number them as they come. */
export function withStringKeys(source: Source): Source {
  let numbers = new Map<unknown, number>();
  let names: string[] = [];
  let characters = 0;
  const numberOf = (text: string): number =>
    remember(numbers, text, () => {
      characters += text.length;
      return names.push(text) - 1;
    });
  let [serial, address] = [-1, 0];
  const maker = {
    space: NO_FIELDS,
    keys(batch: Batch): number {
      if (serial === batch.serial) return address;
      serial = batch.serial;
      if (names.length > MAX_STRINGS || characters > MAX_CHARACTERS)
        [numbers, names, characters] = [new Map(), [], 0];
      const values = source.loader.values?.(batch) as (string | undefined)[];
      const keys = Array.from(values, (text, row) =>
        batch.isSelected(row) ? numberOf(text ?? "") : 0,
      );
      const { size, width } = extentFor(Math.max(256, names.length));
      if (size !== this.space.size || (this.space.kind === "indices" && this.space.names !== names))
        this.space = { kind: "indices", size, width, names, otherwise: undefined };
      address = allocate(width * batch.count);
      unsigned(width).set(keys, address / width);
      return address;
    },
  };
  source.keyMaker = maker;
  return source;
}
