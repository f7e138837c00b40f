// Inputs of one field each, and the calls that read them side by side.

import type { LaneType } from "../base/floats.js";
import { recast } from "../base/views.js";
import { createCursor } from "../cursor/create-cursor.js";
import { requireWhole } from "../cursor/grid-cursor.js";
import type { StoredInteger } from "../engine/engine.js";
import type { EngineChoice } from "../engine/select.js";
import type { StoredInput } from "../layout/input.js";
import type { Reading } from "../layout/reading.js";
import { arrayField, cursorField, type PlanField, recordField } from "../plan/field.js";
import { type Criterion, compileFilter } from "../plan/filter.js";
import { type Meaning, StoredVariants } from "../plan/meaning.js";
import { compilePlan, planOfField } from "../plan/plan.js";
import { CursorReader } from "./readers/cursor-reader.js";
import { RecordReader, recordsIn } from "./readers/record-reader.js";
import { NO_FILTERS, Run } from "./run.js";
import type { Call } from "./sinks/rows.js";
import type { Reader } from "./source.js";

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

/** The stored values of an enum, in any layout. */
export function storedInput(
  name: string | undefined,
  reading: Reading,
  input: StoredInput,
): FieldInput {
  const { layout } = reading;
  const meaning = new StoredVariants(reading);
  if (layout.encoding !== "fixed" || layout.rowLength > 0 || input.array) {
    return {
      field: cursorField(name, meaning, layout),
      reader: new CursorReader(createCursor(layout), input),
    };
  }
  const field = recordField(name, meaning, layout);
  return { field, reader: new WholeInputReader(reading, input, field) };
}

class WholeInputReader extends RecordReader {
  private readonly reading: Reading;

  constructor(reading: Reading, { bytes, byteLength, isElements }: StoredInput, field: PlanField) {
    const { byteOffset, stride } = reading.layout;
    super(recordsIn(bytes, byteOffset, byteLength, isElements), stride, [
      field.integer as StoredInteger,
    ]);
    this.reading = reading;
  }

  finish(): void {
    requireWhole(this.reading.layout, this.records.end);
  }
}

/** The call whose answer reads every row of the field. */
export function callOn(
  input: FieldInput,
  length: number,
  choice: EngineChoice,
  outputBytes = 0,
): Call {
  const plan = planOfField(input.field, outputBytes);
  return { run: new Run(plan, NO_FILTERS, [input.reader], choice), length };
}

/** The call that selects the rows in which the field meets a criterion. */
export function callWhere(
  { field, reader }: FieldInput,
  criterion: Criterion,
  length: number,
  choice: EngineChoice,
): Call {
  const filters = [compileFilter([{ field, criterion }])];
  return { run: new Run(compilePlan(filters, []), filters, [reader], choice), length };
}
