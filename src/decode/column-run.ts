// What `decode`, `findUnknown` and a decoder share: the plan of one enum, on a cursor.

import type { IndexArray } from "../base/integer-array.js";
import { IndexColumn } from "../column/column.js";
import type { Origin } from "../column/origin.js";
import type { Cursor } from "../cursor/cursor.js";
import type { Engine } from "../engine/engine.js";
import { MAX_VALUES_PER_CALL, requireOneCall, type StoredInput } from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import type { Reading } from "../layout/reading.js";
import { cursorField } from "../plan/field.js";
import { StoredVariants } from "../plan/meaning.js";
import { planOfField } from "../plan/plan.js";
import type { CursorReader } from "../read/readers/cursor-reader.js";
import { NO_FILTERS, Run } from "../read/run.js";
import { VariantColumn } from "../read/sinks/columns.js";

export function runOn(reading: Reading, reader: CursorReader, engine: Engine): Run {
  const field = cursorField(undefined, new StoredVariants(reading), reading.layout);
  return new Run(planOfField(field), NO_FILTERS, [reader], engine);
}

/** Reads the pieces of one input into columns. */
export class ColumnRun {
  private readonly run: Run;
  private readonly sink: VariantColumn;
  private readonly origin: Origin;

  constructor(run: Run, origin: Origin) {
    this.run = run;
    this.sink = new VariantColumn(run.outputs[0], origin.def, true);
    this.origin = origin;
  }

  /** `indices` has room for all of the piece. */
  read(indices: IndexArray): this {
    const { run, sink } = this;
    sink.into = indices;
    run.feed(sink, indices.length);
    sink.into = undefined;
    return this;
  }

  /** The column of what has been read since the last, which `start` values came before. */
  finish(start: number): IndexColumn {
    const column = this.sink.finish();
    return new IndexColumn(this.origin, column.indices, column.unknowns, start, column.skipped);
  }
}

/**
 * How many values there are to read, or an upper bound if that is at most `room`: counting varints or
 * runs takes a pass of its own. A `count` beyond the input does not raise it.
 */
export function countValues(
  cursor: Cursor,
  engine: Engine,
  input: StoredInput,
  room: number,
): number {
  requireOneCall(cursor.layout.count ?? 0);
  const most = cursor.available(input.byteLength);
  const needsPass = hasVariableSize(cursor.layout) && most > Math.min(room, MAX_VALUES_PER_CALL);
  const count = needsPass ? cursor.countIn(engine, [{ bytes: input.bytes, base: 0 }]) : most;
  requireOneCall(count);
  return count;
}
