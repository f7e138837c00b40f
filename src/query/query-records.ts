import { recordBytes } from "../base/views.js";
import { GridCursor, requireWhole } from "../cursor/grid-cursor.js";
import type { Engine } from "../engine/engine.js";
import { requireOneCall } from "../layout/input.js";
import { byteOf } from "../layout/offsets.js";
import { type Records, recordsIn } from "../read/readers/record-reader.js";
import { answerOf } from "../read/run.js";
import { checkRecordCall } from "../record/input.js";
import type { RecordDefinition } from "../record/record-type.js";
import { schemaOf } from "../record/schema.js";
import type { RecordOptions, RecordType } from "../record/types.js";
import { createQuery, type FieldTable } from "./create-query.js";
import type { FieldsOfRecords, RecordQuery } from "./types.js";

/**
 * A query of the fields of whole records. It reads nothing yet, and each call reads only the fields
 * that it names.
 *
 * @throws MalformedInputError if the input ends inside a record, or short of `count`.
 */
export function queryRecords<R extends RecordType>(
  type: R,
  bytes: ArrayBufferView | ArrayBufferLike,
  options?: RecordOptions,
): RecordQuery<FieldsOfRecords<R>>;
export function queryRecords(type: unknown, input: unknown, given?: unknown): object {
  const { def, engine, layout } = checkRecordCall(type, given);
  const bytes = recordBytes(input, "The input");
  const length = new GridCursor(layout).available(bytes.length);
  requireOneCall(layout.count ?? length);
  requireWhole(layout, bytes.length);
  const records = recordsIn(bytes, layout.byteOffset, byteOf(layout, length), false);
  return createRecordQuery(def, records, length, engine);
}

export function createRecordQuery(
  def: RecordDefinition,
  records: Records,
  length: number,
  engine: Engine,
): object {
  const schema = schemaOf(def);
  const table: FieldTable = {
    schema,
    length,
    start: (wheres, outputs, outputBytes) =>
      schema.start(records, engine, wheres, outputs, outputBytes),
  };
  return createQuery(table, (query, wheres) => {
    query.start = records.position;
    query.toBytes = () => answerOf(schema.startCopy(records, engine, wheres), length);
  });
}
