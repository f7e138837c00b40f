// The reader for an input of one field.

import { elementTypeOf, type IntegerArray } from "../base/arrays.js";
import type { IntType } from "../base/int-type.js";
import { wireOf } from "../base/stored-bits.js";
import { bytesOf } from "../base/views.js";
import type { Engine } from "../engine/engine.js";
import { ALONE, type Field, numberField } from "../field/node.js";
import { convertArray, requireOneCall, type StoredInput } from "../layout/input.js";
import { resolveLayout } from "../layout/layout.js";
import { lengthOf } from "../layout/offsets.js";
import { feedOf } from "./feed.js";
import type { Meaning } from "./meaning.js";
import type { FieldInput } from "./reader.js";
import { countWithin } from "./readers/cursor.js";
import { CursorReader } from "./readers/cursor-reader.js";
import { RecordReader } from "./readers/record-reader.js";
import { Source } from "./source.js";

export type ValueReader = RecordReader | CursorReader;

/** Stored values, in any layout. `room` is as for a `CursorReader`. */
export function readerOf(input: StoredInput, engine: Engine, room: number): ValueReader {
  const { layout, array, isElements } = input;
  requireOneCall(layout.count ?? 0);
  const converted = array && convertArray(array, itemsNeeded(input));
  const feed = feedOf(converted?.bytes ?? input.bytes);
  if (layout.encoding !== "fixed" || layout.rowLength > 0)
    return new CursorReader(feed, layout, engine, room, isElements);
  const elements = isElements ? { items: array?.items, misfits: converted?.misfits } : undefined;
  return new RecordReader(feed, layout, engine, elements);
}

/** What follows the last of `count` values is not worth a copy. */
function itemsNeeded({ layout, byteLength }: StoredInput): number {
  const { count, size } = layout;
  requireOneCall(countWithin(layout, byteLength));
  const needed = count === undefined ? byteLength : lengthOf(layout, count, true);
  return Math.min(byteLength, needed) / size;
}

export function inputOf(field: Field, input: StoredInput, engine: Engine, room = 0): FieldInput {
  const reader = readerOf(input, engine, room);
  return { reader, source: reader.sourceOf(field) };
}

/** The elements of a typed array, which are the lanes of the field. */
export function arrayInput(
  field: Field,
  array: ArrayBufferView,
  engine: Engine,
  meaning?: Meaning,
): FieldInput {
  const layout = resolveLayout({}, field.stored);
  const reader = new RecordReader(feedOf(bytesOf(array)), layout, engine, {});
  return { reader, source: reader.placed(new Source(field, reader, meaning)) };
}

/** An array of integers that the library has made. */
export function integersInput(integers: IntegerArray, engine: Engine): FieldInput {
  const field = numberField(ALONE, wireOf(elementTypeOf(integers) as IntType));
  return arrayInput(field, integers, engine);
}
