// What one call and a stream share: the fields of records, from pieces of input.

import type { Value } from "../base/int-type.js";
import { bitsArrayOf, type IndexArray, type IntegerArray } from "../base/integer-array.js";
import { arrayClassOf, isBytes, recast, toBytes, viewBytes } from "../base/views.js";
import { type HiddenOrigin, originFor } from "../column/origin.js";
import type { Cursor, Piece } from "../cursor/cursor.js";
import { ColumnBuilder } from "../decode/column-builder.js";
import type { OpenRecords, RecordEngine } from "../engine/engine.js";
import { jsRecords } from "../engine/js/records.js";
import { type EngineChoice, usesWasm } from "../engine/select.js";
import { BLOCK_BYTES, wasmRecords } from "../engine/wasm/records.js";
import { readSwapped } from "../enum/field-refusals.js";
import type { Layout } from "../layout/layout.js";
import { byteOf } from "../layout/offsets.js";
import { refuseLane } from "../layout/refuse-lane.js";
import type { EnumField, NumberField } from "./field.js";
import type { RecordDefinition } from "./record-type.js";

export const RECORD_OPTIONS: readonly string[] = ["byteOffset", "count", "engine"];

export function recordEngineFor(choice: EngineChoice, count: number, stride: number): RecordEngine {
  return stride <= BLOCK_BYTES && usesWasm(choice, count, stride) ? wasmRecords : jsRecords;
}

/** Bytes, or any typed array, which stands for its bytes. */
export function recordBytes(input: unknown, subject: string): Uint8Array {
  return isBytes(input) || !arrayClassOf(input)
    ? toBytes(input, subject)
    : viewBytes(input, subject);
}

/** One field's part of the result. */
interface Collector {
  /** Takes a window that starts at position `first` of the result. Returns a value that it refuses. */
  take(records: OpenRecords, first: number): Miss | undefined;
  finish(): object;
}

interface Miss {
  readonly position: number;
  readonly value: Value;
}

interface FieldMiss extends Miss {
  /** Its place in declaration order. */
  readonly field: number;
}

function enumCollector(
  field: EnumField,
  indices: IndexArray,
  start: number,
  origin: HiddenOrigin,
): Collector {
  const { reading, layout } = field;
  const builder = new ColumnBuilder(reading, indices, start);
  return {
    take(records, first) {
      const window = records.readEnum(reading.codes, layout, first);
      const miss = builder.accept(window, first);
      if (miss < 0) return undefined;
      return { position: window.missPositions[miss], value: window.missValues[miss] };
    },
    finish: () => builder.finish(origin),
  };
}

function numberCollector({ layout }: NumberField, numbers: IntegerArray): Collector {
  const bits = recast(numbers, bitsArrayOf(numbers.BYTES_PER_ELEMENT));
  return {
    take(records, first) {
      records.readNumbers(layout, bits, first);
      return undefined;
    },
    finish: () => numbers,
  };
}

/** Reads every whole record of the pieces. Each field has an array with room for them all. */
export function readRecords(
  def: RecordDefinition,
  cursor: Cursor,
  choice: EngineChoice,
  pieces: readonly Piece[],
  arrays: readonly IntegerArray[],
  into: readonly unknown[] = [],
): object {
  const start = cursor.position;
  const engine = recordEngineFor(choice, arrays[0].length, def.stride);
  const collectors = def.fields.map((field, i) =>
    "def" in field
      ? enumCollector(
          field,
          arrays[i] as IndexArray,
          start,
          originFor(field.enumeration, choice, into[i] !== undefined),
        )
      : numberCollector(field, arrays[i]),
  );
  for (const piece of pieces) {
    cursor.walk(piece, (span) => {
      const records = engine.open(span, def.layouts);
      const bad = readFields(def, collectors, records, cursor.position - start);
      if (bad) {
        throw badField(def, cursor.layout, piece, { ...bad, position: start + bad.position });
      }
      return { count: records.count, byteLength: 0, spill: 0 };
    });
  }
  return Object.fromEntries(def.fields.map(({ name }, i) => [name, collectors[i].finish()]));
}

/** Returns the first bad record of the window, and in it the first bad field as declared. */
function readFields(
  { readOrder }: RecordDefinition,
  collectors: readonly Collector[],
  records: OpenRecords,
  first: number,
): FieldMiss | undefined {
  let bad: FieldMiss | undefined;
  for (const field of readOrder) {
    const miss = collectors[field].take(records, first);
    if (miss && (!bad || (miss.position - bad.position || field - bad.field) < 0)) {
      bad = { ...miss, field };
    }
  }
  return bad;
}

function badField(
  { fields }: RecordDefinition,
  records: Layout,
  { bytes, base }: Piece,
  { field, position, value }: FieldMiss,
): Error {
  const { name, reading, layout } = fields[field] as EnumField;
  const byteOffset = byteOf(records, position) + layout.fieldOffset;
  const swapped = readSwapped(bytes, byteOffset - base, layout);
  return refuseLane(reading, value, { position, byteOffset, field: name }, swapped);
}
