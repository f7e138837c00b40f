import { throwAny } from "../base/fault.js";
import { recordBytes } from "../base/views.js";
import { requireOneCall } from "../layout/input.js";
import { createQuery } from "../query/create-query.js";
import type { ChunkSource } from "../query/prepared-types.js";
import type { RecordQuery } from "../query/query-types.js";
import { Feed, feedOf } from "../read/feed.js";
import { countWithin, gridFault } from "../read/readers/grid-cursor.js";
import { RecordReader } from "../read/readers/record-reader.js";
import { chunksOf, endUnread } from "../stream/chunks-of.js";
import { checkRecordCall, type RecordCall } from "./record-type.js";
import type { FieldsOfRecords, RecordOptions, RecordType } from "./record-types.js";
import { tableOfRecords } from "./table.js";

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
  const call = checkRecordCall(type, given);
  const feed = feedOf(recordBytes(input, "The input"));
  const length = countWithin(call.layout, feed.received);
  requireOneCall(call.layout.count ?? length);
  throwAny(gridFault(call.layout, feed.received));
  return queryOfPiece(call, feed, 0, length);
}

/** The `length` records that a feed has at hand, which `start` came before. */
function queryOfPiece(
  { record, layout, engine }: RecordCall,
  feed: Feed,
  start: number,
  length: number,
): object {
  const open = (): RecordReader => {
    const reader = new RecordReader(feed, layout, engine);
    reader.start = start;
    return reader;
  };
  return createQuery(tableOfRecords(record), { open, length, unit: "rows", start });
}

/**
 * Queries of records that arrive in pieces: one for each chunk that completes any. A query may read
 * its chunk in place, and then lasts as long as the chunk is unchanged. Reaching `count`, an error, or
 * leaving the loop ends the source.
 *
 * @throws MalformedInputError, from the loop, if the source ends inside a record or short of `count`.
 */
export function queryRecordStream<R extends RecordType>(
  type: R,
  source: ChunkSource,
  options?: RecordOptions,
): AsyncIterableIterator<RecordQuery<FieldsOfRecords<R>>>;
export function queryRecordStream(
  type: unknown,
  source: unknown,
  given?: unknown,
): AsyncIterableIterator<object> {
  const queries = queriesOf(checkRecordCall(type, given), chunksOf(source), source as object);
  // A generator that has not started would skip its `finally`, so it is taken to its first `yield`.
  void queries.next();
  return queries as AsyncIterableIterator<object>;
}

async function* queriesOf(
  call: RecordCall,
  chunks: AsyncIterable<unknown> | Iterable<unknown>,
  source: object,
): AsyncGenerator<object | undefined> {
  const { layout, engine } = call;
  const feed = new Feed();
  const reader = new RecordReader(feed, layout, engine);
  const isDone = (): boolean => reader.start === layout.count && feed.received >= layout.byteOffset;
  let isUnread = true;
  try {
    yield undefined;
    if (isDone()) return;
    isUnread = false;
  } finally {
    // Nothing was asked of the source, so its own failure is no error here.
    if (isUnread) await endUnread(source).catch(() => {});
  }
  for await (const chunk of chunks) {
    feed.take(recordBytes(chunk, "A chunk"));
    const length = reader.open();
    // The feed reuses what it holds, but a query lasts as long as its chunk.
    const query =
      length > 0 && queryOfPiece(call, feed.snapshot(layout.stride), reader.start, length);
    feed.keepFrom(reader.leave());
    if (query) yield query;
    if (isDone()) break;
  }
  throwAny(reader.faultAtEnd());
}
