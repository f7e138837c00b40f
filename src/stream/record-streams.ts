import type { IndexArray } from "../base/integer-array.js";
import { checkOptions } from "../base/options.js";
import { IndexColumn } from "../column/column.js";
import { originFor } from "../column/origin.js";
import type { Cursor, Piece } from "../cursor/cursor.js";
import { GridCursor } from "../cursor/grid-cursor.js";
import type { Decoder } from "../decode/types.js";
import { type EngineChoice, resolveEngine } from "../engine/select.js";
import { requireOneCall } from "../layout/input.js";
import { arrayClassFor, type RecordField } from "../record/field.js";
import { RECORD_OPTIONS, readRecords, recordBytes } from "../record/read-records.js";
import { type RecordDefinition, recordDefinitionOf, recordLayout } from "../record/record-type.js";
import type { RecordOptions, RecordsOf, RecordType } from "../record/types.js";
import { ChunkFeed } from "./chunk-feed.js";
import { guardDecoder } from "./guard-decoder.js";

/** With more fields than this, the pushes that complete no record share one result. */
const MAX_FRESH_FIELDS = 64;

function emptyField(field: RecordField, choice: EngineChoice, start: number): object {
  const array = new (arrayClassFor(field))(0);
  if (!("def" in field)) return array;
  return new IndexColumn(
    originFor(field.enumeration, choice),
    array as IndexArray,
    undefined,
    start,
  );
}

/** The fields of records, a chunk at a time. */
class RecordDecoder {
  readonly cursor: Cursor;
  private readonly def: RecordDefinition;
  private readonly choice: EngineChoice;
  private readonly feed: ChunkFeed;
  /** The result for no records, as long as the cursor stays where it is. */
  private empty: object | undefined;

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
    if (count > 0) this.empty = undefined;
    const result =
      count === 0 && def.fields.length > MAX_FRESH_FIELDS
        ? this.noRecords()
        : this.read(pieces, count);
    feed.keepRest(pieces);
    return result;
  }

  private read(pieces: readonly Piece[], count: number): object {
    const { def } = this;
    const arrays = def.fields.map((field) => new (arrayClassFor(field))(count));
    return readRecords(def, this.cursor, this.choice, pieces, arrays);
  }

  /** Each read of a field gives a new, empty one, so that transferring it harms no later result. */
  private noRecords(): object {
    const start = this.cursor.position;
    const getters = (): [string, PropertyDescriptor][] =>
      this.def.fields.map((field) => [
        field.name,
        { enumerable: true, get: () => emptyField(field, this.choice, start) },
      ]);
    this.empty ??= Object.freeze(Object.defineProperties({}, Object.fromEntries(getters())));
    return this.empty;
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
