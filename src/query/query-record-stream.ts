import { checkOptions } from "../base/options.js";
import type { Piece } from "../cursor/cursor.js";
import { GridCursor } from "../cursor/grid-cursor.js";
import type { EngineChoice } from "../engine/select.js";
import { resolveEngine } from "../engine/select.js";
import { requireOneCall } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import { byteOf } from "../layout/offsets.js";
import type { Records } from "../read/readers/record-reader.js";
import { RECORD_OPTIONS, recordBytes } from "../record/read-records.js";
import type { RecordDefinition } from "../record/record-type.js";
import { recordDefinitionOf, recordLayout } from "../record/record-type.js";
import type { RecordOptions, RecordType } from "../record/types.js";
import { ChunkFeed } from "../stream/chunk-feed.js";
import { chunksOf } from "../stream/chunks-of.js";
import { createRecordQuery } from "./query-records.js";
import type { ChunkSource, FieldsOfRecords, RecordQuery } from "./types.js";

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
  const def = recordDefinitionOf(type);
  const options = checkOptions(given, RECORD_OPTIONS);
  const choice = resolveEngine(options.engine);
  return queriesOf(def, recordLayout(def, options), choice, chunksOf(source));
}

async function* queriesOf(
  def: RecordDefinition,
  layout: Layout,
  choice: EngineChoice,
  chunks: AsyncIterable<unknown> | Iterable<unknown>,
): AsyncGenerator<object> {
  const cursor = new GridCursor(layout);
  const feed = new ChunkFeed(cursor);
  for await (const chunk of chunks) {
    const pieces = feed.piecesOf(recordBytes(chunk, "A chunk"));
    const [start, length] = [cursor.position, cursor.available(feed.received)];
    requireOneCall(length);
    const records = length > 0 && recordsAmong(pieces, layout, start, length);
    cursor.skip(length);
    feed.keepRest(pieces);
    if (records) yield createRecordQuery(def, records, length, choice);
    if (cursor.wanted === 0 && feed.received >= layout.byteOffset) break;
  }
  cursor.finish(feed.received);
}

/** A record that two chunks share is copied, and the others stay where they are. */
function recordsAmong(
  pieces: readonly Piece[],
  layout: Layout,
  start: number,
  length: number,
): Records {
  const { stride } = layout;
  const { bytes, base } = pieces[pieces.length - 1];
  const head = pieces.length > 1 ? pieces[0].bytes.slice(0, stride) : undefined;
  const from = byteOf(layout, head ? start + 1 : start) - base;
  const end = byteOf(layout, start + length) - base;
  return {
    bytes,
    at: from,
    end,
    head,
    position: start,
    byteOffset: layout.byteOffset,
    isElements: false,
  };
}
