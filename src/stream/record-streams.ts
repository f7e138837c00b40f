import { checkOptions } from "../base/options.js";
import type { Cursor } from "../cursor/cursor.js";
import { GridCursor } from "../cursor/grid-cursor.js";
import type { Decoder } from "../decode/types.js";
import { type EngineChoice, resolveEngine } from "../engine/select.js";
import { requireOneCall } from "../layout/input.js";
import { arrayClassFor } from "../record/field.js";
import { RECORD_OPTIONS, readRecords, recordBytes } from "../record/read-records.js";
import { type RecordDefinition, recordDefinitionOf, recordLayout } from "../record/record-type.js";
import type { RecordOptions, RecordsOf, RecordType } from "../record/types.js";
import { ChunkFeed } from "./chunk-feed.js";
import { guardDecoder } from "./guard-decoder.js";

/** The fields of records, a chunk at a time. */
class RecordDecoder {
  readonly cursor: Cursor;
  private readonly def: RecordDefinition;
  private readonly choice: EngineChoice;
  private readonly feed: ChunkFeed;

  constructor(type: unknown, given: unknown) {
    this.def = recordDefinitionOf(type);
    const options = checkOptions(given, RECORD_OPTIONS);
    this.choice = resolveEngine(options.engine);
    this.cursor = new GridCursor(recordLayout(this.def, options));
    this.feed = new ChunkFeed(this.cursor);
  }

  push(chunk: unknown): object {
    const { def, cursor, feed } = this;
    const pieces = feed.piecesOf(recordBytes(chunk, "A chunk"));
    const count = cursor.available(feed.received);
    requireOneCall(count);
    const arrays = def.fields.map((field) => new (arrayClassFor(field))(count));
    const result = readRecords(def, cursor, this.choice, pieces, arrays);
    feed.keepRest(pieces);
    return result;
  }

  end(): void {
    this.cursor.finish(this.feed.received);
  }
}

/** Decodes records that arrive in pieces. Each result holds the records that its chunk completes. */
export function createRecordDecoder<R extends RecordType>(
  type: R,
  options?: RecordOptions,
): Decoder<RecordsOf<R>, ArrayBufferView | ArrayBufferLike>;
export function createRecordDecoder(type: unknown, options?: unknown): Decoder<object, unknown> {
  return guardDecoder(new RecordDecoder(type, options));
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
  const decoder = new RecordDecoder(type, options);
  return new TransformStream({
    transform(chunk, controller) {
      const before = decoder.cursor.position;
      const records = decoder.push(chunk);
      if (decoder.cursor.position > before) controller.enqueue(records);
    },
    flush: () => decoder.end(),
  });
}
