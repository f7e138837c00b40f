// Records to columns, in one call or as a stream.

import type { IntegerArray, IntegerArrayClass } from "../base/arrays.js";
import { arrayClassOf, overlap, recordBytes, roomIn } from "../base/views.js";
import { show, withArticle } from "../base/wording.js";
import { type ColumnOptions, FieldColumns } from "../column/field-columns.js";
import type { Decoder } from "../decode/decode-types.js";
import { indexArrayOf } from "../engine/engine.js";
import { memberName } from "../enum/table.js";
import type { Field } from "../field/node.js";
import { requireOneCall } from "../layout/input.js";
import { Feed, feedOf } from "../read/feed.js";
import { isListed } from "../read/paths.js";
import { RecordReader } from "../read/readers/record-reader.js";
import { answer } from "../read/run.js";
import { type ChunkReader, decoding, Guard, membersOf } from "../stream/guard.js";
import { webStreamOf } from "../stream/web-stream.js";
import { byField, checkRecordCall } from "./record-type.js";
import type { DecodeRecordsOptions, RecordOptions, RecordsOf, RecordType } from "./record-types.js";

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
  const { record, options, engine, layout } = checkRecordCall(type, given, ["into"]);
  const into = options.into === undefined ? [] : byField(record, options.into, "into");
  const bytes = recordBytes(input, "The input");
  requireOneCall(layout.count ?? 0);
  const reader = new RecordReader(feedOf(bytes), layout, engine);
  const count = reader.open();
  const views = new Map(
    Array.from(into, ([field, array]) => [field, roomFor(field, count, array)]),
  );
  requireApart(views, bytes);
  const optionsOf = (field: Field): ColumnOptions => ({ isDecoded: true, into: views.get(field) });
  return answer(reader, new FieldColumns(reader, [...record.paths().fields.values()], optionsOf));
}

const subjectOf = ({ name }: Field): string => memberName({ name: "into" }, name as string);

function roomFor(field: Field, count: number, into: unknown): IntegerArray {
  const subject = subjectOf(field);
  if (field.kind === "text") throw new TypeError(`${subject} is text, which has no array to reuse`);
  if (field.kind === "value" || isListed(field))
    throw new TypeError(`${subject} is a plain array, which cannot be reused`);
  const Class: IntegerArrayClass = field.kind === "enum" ? indexArrayOf(field.def) : field.Class;
  if (arrayClassOf(into) === Class.name) return roomIn(into, count, Class, subject);
  throw new TypeError(`${subject} must be ${withArticle(Class.name)}, got ${show(into)}`);
}

/** In the order of their bytes, a view can overlap another only if it overlaps the one before it. */
function requireApart(views: ReadonlyMap<Field, IntegerArray>, input: Uint8Array): void {
  const lastIn = new Map<ArrayBufferLike, Field>();
  for (const [field, view] of [...views].sort(([, a], [, b]) => a.byteOffset - b.byteOffset)) {
    if (overlap(view, input))
      throw new RangeError(`${subjectOf(field)} overlaps the input, which must not change`);
    const last = lastIn.get(view.buffer);
    if (last && overlap(view, views.get(last) as IntegerArray))
      throw new RangeError(`${subjectOf(field)} overlaps ${subjectOf(last)}`);
    lastIn.set(view.buffer, field);
  }
}

/** Decodes records that arrive in pieces. Each result holds the records that its chunk completes. */
export function createRecordDecoder<R extends RecordType>(
  type: R,
  options?: RecordOptions,
): Decoder<RecordsOf<R>, ArrayBufferView | ArrayBufferLike>;
export function createRecordDecoder(type: unknown, options?: unknown): Decoder<object, unknown> {
  return membersOf(new Guard(decoderOf(type, options)));
}

/** A web stream from bytes to the fields of records. No result is empty. */
export function createRecordStream<R extends RecordType>(
  type: R,
  options?: RecordOptions,
): TransformStream<ArrayBufferView | ArrayBufferLike, RecordsOf<R>>;
export function createRecordStream(
  type: unknown,
  options?: unknown,
): TransformStream<unknown, object> {
  return webStreamOf(decoderOf(type, options), (records) =>
    (Object.values(records)[0] as unknown[]).length > 0 ? records : undefined,
  );
}

function decoderOf(type: unknown, given: unknown): ChunkReader<object, void> {
  const { record, engine, layout } = checkRecordCall(type, given);
  const reader = new RecordReader(new Feed(), layout, engine);
  return decoding(
    reader,
    new FieldColumns(reader, [...record.paths().fields.values()], () => ({ isDecoded: true })),
  );
}
