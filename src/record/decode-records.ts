import type { IntegerArray } from "../base/integer-array.js";
import { show, withArticle } from "../base/messages.js";
import { arrayClassOf, overlap, recordBytes, roomIn } from "../base/views.js";
import { FieldColumns } from "../column/field-columns.js";
import { GridCursor, requireWhole } from "../cursor/grid-cursor.js";
import { memberName } from "../enum/table.js";
import { requireOneCall } from "../layout/input.js";
import { byteOf } from "../layout/offsets.js";
import { recordsIn } from "../read/readers/record-reader.js";
import { arrayClassFor, isText, type RecordField } from "./field.js";
import { checkRecordCall, RECORD_OPTIONS_AND_INTO } from "./input.js";
import { byField } from "./record-type.js";
import { schemaOf } from "./schema.js";
import type { DecodeRecordsOptions, RecordsOf, RecordType } from "./types.js";

/**
 * Decodes every field of whole records in one pass: a column for each enum, a typed array for each
 * number, and an array of strings for each text. The input is bytes, or any typed array, which stands
 * for its bytes.
 *
 * @throws InvalidValueError for the first bad record, and in it the first bad field.
 * @throws MalformedInputError if the input ends inside a record, or short of `count`.
 */
export function decodeRecords<R extends RecordType>(
  type: R,
  bytes: ArrayBufferView | ArrayBufferLike,
  options?: DecodeRecordsOptions<R>,
): RecordsOf<R>;
export function decodeRecords(type: unknown, input: unknown, given?: unknown): object {
  const { def, options, engine, layout } = checkRecordCall(type, given, RECORD_OPTIONS_AND_INTO);
  const into = options.into === undefined ? [] : byField(def, options.into, "into");
  const bytes = recordBytes(input, "The input");
  const count = new GridCursor(layout).available(bytes.length);
  requireOneCall(layout.count ?? count);
  const reused = def.fields.flatMap((field, order) =>
    into[order] === undefined
      ? []
      : [{ name: field.name, order, view: roomFor(field, count, into[order]) }],
  );
  if (reused.length > 0) requireApart(reused, bytes);
  const schema = schemaOf(def);
  const records = recordsIn(bytes, layout.byteOffset, count > 0 ? byteOf(layout, count) : 0, false);
  const started = schema.start(records, engine, undefined, schema.all);
  const columns = new FieldColumns(schema.all, started, true);
  for (const { order, view } of reused) columns.writeInto(order, view);
  started.run.feed(columns, count);
  // After the run, since a bad value comes before the end of the input.
  requireWhole(layout, bytes.length);
  return columns.finish();
}

function roomFor(field: RecordField, count: number, into: unknown): IntegerArray {
  if (isText(field)) {
    throw new TypeError(
      `${memberName({ name: "into" }, field.name)} is text, which has no array to reuse`,
    );
  }
  const Class = arrayClassFor(field);
  // The name of the field is slow to format, so it waits for an error.
  if (arrayClassOf(into) === Class.name && (into as Uint8Array).length >= count) {
    return roomIn(into, count, Class, "into");
  }
  const subject = memberName({ name: "into" }, field.name);
  if (arrayClassOf(into) === Class.name) return roomIn(into, count, Class, subject);
  throw new TypeError(`${subject} must be ${withArticle(Class.name)}, got ${show(into)}`);
}

interface Reused {
  readonly name: string;
  readonly order: number;
  readonly view: ArrayBufferView;
}

/** In the order of their bytes, a view can overlap another only if it overlaps the one before it. */
function requireApart(reused: Reused[], input: Uint8Array): void {
  const lastIn = new Map<ArrayBufferLike, Reused>();
  const nameOf = ({ name }: Reused): string => memberName({ name: "into" }, name);
  for (const item of reused.sort((a, b) => a.view.byteOffset - b.view.byteOffset)) {
    const { view } = item;
    if (overlap(view, input)) {
      throw new RangeError(`${nameOf(item)} overlaps the input, which must not change`);
    }
    const last = lastIn.get(view.buffer);
    if (last && overlap(view, last.view)) {
      throw new RangeError(`${nameOf(item)} overlaps ${nameOf(last)}`);
    }
    lastIn.set(view.buffer, item);
  }
}
