import { checkRecordCall, type RecordCall } from "../record/input.js";
import type { RecordOptions, RecordType } from "../record/types.js";
import { chunksOf, endUnread } from "../stream/chunks-of.js";
import { RecordFeed } from "../stream/record-feed.js";
import type { ChunkSource } from "./prepared-types.js";
import { createRecordQuery } from "./query-records.js";
import type { FieldsOfRecords, RecordQuery } from "./types.js";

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
  { def, engine, layout }: RecordCall,
  chunks: AsyncIterable<unknown> | Iterable<unknown>,
  source: object,
): AsyncGenerator<object | undefined> {
  const feed = new RecordFeed(layout);
  let isUnread = true;
  try {
    yield undefined;
    if (feed.isDone) return;
    isUnread = false;
  } finally {
    // Nothing was asked of the source, so its own failure is no error here.
    if (isUnread) await endUnread(source).catch(() => {});
  }
  for await (const chunk of chunks) {
    const length = feed.takeRows(chunk);
    // The feed reuses its records and their head, but a query lasts as long as its chunk.
    const records = length > 0 && { ...feed.records, head: feed.records.head?.slice() };
    feed.keepRest();
    if (records) yield createRecordQuery(def, records, length, engine);
    if (feed.isDone) break;
  }
  feed.end();
}
