import { FieldColumns } from "../column/field-columns.js";
import type { Decoder } from "../decode/decode-types.js";
import { Feed } from "../read/feed.js";
import { RecordReader } from "../read/readers/record-reader.js";
import { type ChunkReader, decoding, Guard, membersOf } from "../stream/guard.js";
import { webStreamOf } from "../stream/web-stream.js";
import { checkRecordCall } from "./record-type.js";
import type { RecordOptions, RecordsOf, RecordType } from "./record-types.js";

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
    new FieldColumns(reader, [...record.fields.values()], () => ({ isDecoded: true })),
  );
}
