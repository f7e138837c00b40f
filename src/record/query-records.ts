// Queries of records, in one call or for each chunk.

import { throwAny } from "../base/errors.js";
import { recordBytes } from "../base/views.js";
import { MAX_COPIED_STRIDE } from "../engine/wasm/fields.js";
import { endOfField } from "../field/node.js";
import { requireOneCall } from "../layout/input.js";
import { createQuery, type QueryTable } from "../query/create-query.js";
import type { ChunkSource, RecordQuery } from "../query/query-types.js";
import { Feed, feedOf } from "../read/feed.js";
import { valueField } from "../read/paths.js";
import { countWithin, gridFault } from "../read/readers/cursor.js";
import { RecordReader } from "../read/readers/record-reader.js";
import type { Answer } from "../read/run.js";
import { valueColumn } from "../read/sinks/columns.js";
import { Output, withOwnBuffer } from "../read/sinks/output.js";
import type { Source } from "../read/source.js";
import { type LookAhead, lookAheadBy, type RowRules, testsOf } from "../stream/stream.js";
import { chunksOf, endUnread } from "../stream/web-stream.js";
import { checkRecordCall, type RecordCall, type RecordNode } from "./record-type.js";
import type { FieldsOfRecords, RecordOptions, RecordType } from "./record-types.js";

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
function queryOfPiece(call: RecordCall, feed: Feed, start: number, length: number): object {
  const { record, layout, engine } = call;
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
export function queryRecordStream(type: unknown, source: unknown, given?: unknown): object {
  const queries = queriesOf(checkRecordCall(type, given), chunksOf(source), source as object);
  // A generator that has not started would skip its `finally`, so it is taken to its first `yield`.
  void queries.next();
  return queries;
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

// Records as queries see them.

export function tableOfRecords({ codec, paths }: RecordNode): QueryTable<RecordReader> {
  return {
    fields: paths().fields,
    paths: paths(),
    objects: (reader) => valueColumn(reader.sourceOf(valueField(codec))),
    bytes: recordCopies,
    lookAhead: lookAheadFor,
  };
}

function lookAheadFor(reader: RecordReader, sources: readonly Source[]): LookAhead | undefined {
  const { rowBytes: stride } = reader;
  const tests = testsOf(sources);
  if (!tests) return undefined;
  const sizeAt: RowRules["sizeAt"] = (_bytes, at, end) => (at + stride <= end ? stride : 0);
  const canFail = tests.probes.length + tests.texts.length > 0;
  return canFail ? lookAheadBy({ ...tests, sizeAt }) : copierOf(stride, sources);
}

/** JS copies one byte in the time that a whole chunk's copy takes for this many. */
const BYTES_PER_LOOP_COPY = 32;

/** The loop keeps its offsets to 31 bits. */
const MAX_SPARSE_STRIDE = 2 ** 29;

/** For records that cannot fail. Copying just the bytes that are read gains a half on video packets. */
function copierOf(stride: number, sources: readonly Source[]): LookAhead {
  const to = sources.reduce((end, { field }) => Math.max(end, endOfField(field)), 0);
  const from = sources.reduce((start, { field }) => Math.min(start, field.offset), to);
  const isSparse = (to - from) * BYTES_PER_LOOP_COPY < stride && stride <= MAX_SPARSE_STRIDE;
  return (chunk, store, at, row) => {
    const { length } = chunk;
    if (!isSparse) store.set(chunk, at);
    // Each pass takes two bytes of each record. Those before the chunk's start have come already.
    for (let offset = from; isSparse && offset < to; offset += 2) {
      for (let i = (row - at + offset) | 0; i < length; i = (i + stride) | 0) {
        if (i >= 0) store[(at + i) | 0] = chunk[i];
        if (i >= -1 && i + 1 < length) store[(at + i + 1) | 0] = chunk[(i + 1) | 0];
      }
    }
    const end = at + length;
    return end > row ? end - ((end - row) % stride) : row;
  };
}

/** The selected records, as they were stored. Small ones go through the stack. */
function recordCopies(reader: RecordReader): Answer<Uint8Array> {
  const { rowBytes } = reader;
  const output = new Output(Uint8Array, rowBytes);
  reader.keepsRecords = rowBytes <= MAX_COPIED_STRIDE;
  return {
    rowBytes,
    stackBytes: reader.keepsRecords ? rowBytes : 0,
    open: (rows, selected) => output.open(rows, selected),
    take(batch) {
      const { selected, first, seen } = batch;
      if (reader.keepsRecords)
        return output.add(batch.pick(reader.copyOf(batch), rowBytes), selected * rowBytes, seen);
      for (let i = 0; i < selected; i++)
        output.addFrom(reader.recordAt(batch.rowOf(i)), first + batch.rowOf(i) + 1);
    },
    finish: () => withOwnBuffer(output.finish()),
  };
}
