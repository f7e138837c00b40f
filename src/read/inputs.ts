// Inputs of one field each, and the calls that read them side by side.

import { storableRange } from "../base/field.js";
import { type LaneType, wholeFloats } from "../base/floats.js";
import { liesWithin } from "../base/int-type.js";
import { recast } from "../base/views.js";
import type { Wire } from "../base/wire.js";
import { createCursor } from "../cursor/create-cursor.js";
import type { Fault } from "../cursor/fault.js";
import { gridFault } from "../cursor/grid-cursor.js";
import { MalformedInputError } from "../cursor/malformed-input-error.js";
import type { Engine, StoredInteger } from "../engine/engine.js";
import type { StoredInput } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import {
  arrayField,
  cursorField,
  derivedField,
  type PlanField,
  recordField,
} from "../plan/field.js";
import { type Criterion, compileFilter } from "../plan/filter.js";
import { type Meaning, type NumberReading, Numbers, ScannedNumbers } from "../plan/meaning.js";
import { compilePlan, planOfField } from "../plan/plan.js";
import { CursorReader } from "./readers/cursor-reader.js";
import { ConvertingReader } from "./readers/derived-readers.js";
import { RecordReader, recordsIn } from "./readers/record-reader.js";
import { NO_FILTERS, Run } from "./run.js";
import type { Call } from "./sinks/rows.js";
import { type Reader, Source } from "./source.js";

/** A field, and a reader that has not started on it. */
export interface FieldInput {
  readonly field: PlanField;
  readonly reader: Reader;
}

/** The elements of a typed array, or of a view of its bytes. */
export function arrayInput(
  name: string | undefined,
  meaning: Meaning,
  type: LaneType,
  array: ArrayBufferView,
): FieldInput {
  const field = arrayField(name, meaning, type);
  const bytes = recast(array, Uint8Array);
  const records = recordsIn(bytes, 0, bytes.length, true);
  return {
    field,
    reader: new RecordReader(records, type.lane.size, [field.integer as StoredInteger]),
  };
}

/** Stored values, in any layout. */
export function storedInput(
  name: string | undefined,
  meaning: Meaning,
  input: StoredInput,
): FieldInput {
  const { layout } = input;
  if (layout.encoding !== "fixed" || layout.rowLength > 0 || input.array) {
    return {
      field: cursorField(name, meaning, layout),
      reader: new CursorReader(createCursor(layout), input),
    };
  }
  const field = recordField(name, meaning, layout);
  return { field, reader: new WholeInputReader(input, field) };
}

class WholeInputReader extends RecordReader {
  private readonly layout: Layout;

  constructor({ layout, bytes, byteLength, isElements }: StoredInput, field: PlanField) {
    const records = recordsIn(bytes, layout.byteOffset, byteLength, isElements);
    super(records, layout.stride, [field.integer as StoredInteger]);
    this.layout = layout;
  }

  finish(): Fault | undefined {
    return gridFault(this.layout, this.records.end);
  }
}

/** Stored numbers. Integers that all fit their type are read as they are, and any others converted. */
export function numberInput(name: string, numbers: NumberReading, input: StoredInput): FieldInput {
  const { layout } = input;
  const { type } = numbers;
  const meaning = new ScannedNumbers(numbers);
  const canMisfit = !holdsAll(type, layout);
  const areAlike = type.isFloat ? layout.isFloat && layout.size === type.size : !canMisfit;
  if (areAlike) return storedInput(name, meaning, input);
  const { field, reader } = storedInput(name, new Numbers(layout.lane), input);
  return {
    field: derivedField(field, meaning, type),
    reader: new ConvertingReader(new Source(field, reader, 0), canMisfit),
  };
}

/** Whether a type holds every number that a layout can store. */
function holdsAll({ lane, size, isFloat }: Wire, layout: Layout): boolean {
  if (layout.isFloat) return isFloat && size >= layout.size;
  return liesWithin(storableRange(layout), isFloat ? wholeFloats(size) : lane);
}

/** Passes over the `length` values of a field's input, checking none, to find what stops the reading. */
export function findDamage(
  name: string,
  input: StoredInput,
  length: number,
  engine: Engine,
): Fault | undefined {
  const { layout } = input;
  const reader = new CursorReader(createCursor(layout), input);
  reader.foldsRepeats = true;
  const plan = { ...planOfField(cursorField(name, new Numbers(layout.lane), layout)), outputs: [] };
  try {
    new Run(plan, NO_FILTERS, [reader], engine).findBadValue(length);
    return undefined;
  } catch (error) {
    if (!(error instanceof MalformedInputError)) throw error;
    return { error, position: error.position as number };
  }
}

/** The call whose answer reads every row of the field. */
export function callOn(input: FieldInput, length: number, engine: Engine): Call {
  const plan = planOfField(input.field);
  return { run: new Run(plan, NO_FILTERS, [input.reader], engine), length };
}

/** The call that selects the rows in which the field meets a criterion. */
export function callWhere(
  { field, reader }: FieldInput,
  criterion: Criterion,
  length: number,
  engine: Engine,
): Call {
  const filters = [compileFilter([{ field, criterion, isNegated: false }])];
  return { run: new Run(compilePlan(filters, []), filters, [reader], engine), length };
}
