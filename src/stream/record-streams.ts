import type { IndexArray } from "../base/integer-array.js";
import { recordBytes } from "../base/views.js";
import { IndexColumn } from "../column/column.js";
import { FieldColumns } from "../column/field-columns.js";
import { originFor } from "../column/origin.js";
import type { Decoder } from "../decode/types.js";
import type { Engine } from "../engine/engine.js";
import type { Run } from "../read/run.js";
import { arrayClassFor, isText, type RecordField } from "../record/field.js";
import { checkRecordCall } from "../record/input.js";
import type { RecordDefinition } from "../record/record-type.js";
import { schemaOf } from "../record/schema.js";
import type { RecordOptions, RecordsOf, RecordType } from "../record/types.js";
import { type CallName, type ChunkReader, Guard, membersOf } from "./guard.js";
import { RecordFeed } from "./record-feed.js";
import { webStreamOf } from "./web-stream.js";

/** With more fields than this, the pushes that complete no record share one result. */
const MAX_FRESH_FIELDS = 64;

function emptyField(field: RecordField, engine: Engine, start: number): object {
  if (isText(field)) return [];
  const array = new (arrayClassFor(field))(0);
  if (!("def" in field)) return array;
  return new IndexColumn(
    originFor(field.enumeration, engine),
    array as IndexArray,
    undefined,
    start,
  );
}

/** The fields of records, a chunk at a time. */
class RecordDecoder implements ChunkReader<object, void> {
  readonly noun = "decoder";
  readonly bytesOf: typeof recordBytes = recordBytes;
  readonly def: RecordDefinition;
  private readonly feed: RecordFeed;
  private readonly engine: Engine;
  private readonly run: Run;
  private readonly columns: FieldColumns;
  /** The result for no records, as long as the cursor stays where it is. */
  private empty: object | undefined;

  constructor(type: unknown, given: unknown) {
    const { def, engine, layout } = checkRecordCall(type, given);
    this.def = def;
    this.engine = engine;
    this.feed = new RecordFeed(layout);
    const schema = schemaOf(this.def);
    const started = schema.start(this.feed.records, this.engine, undefined, schema.all);
    this.run = started.run.asStream();
    this.columns = new FieldColumns(schema.all, started, true);
  }

  push(chunk: unknown): object {
    const { def, feed, columns } = this;
    const count = feed.takeRows(chunk);
    const isShared = count === 0 && def.fields.length > MAX_FRESH_FIELDS;
    if (count > 0) this.empty = undefined;
    if (!isShared) this.run.feed(columns, count);
    feed.keepRest();
    return isShared ? this.noRecords() : columns.finish(feed.records.position);
  }

  partial(call: CallName): object | undefined {
    return call === "push" ? this.columns.finish(this.feed.records.position) : undefined;
  }

  /** Each read of a field gives a new, empty one, so that transferring it harms no later result. */
  private noRecords(): object {
    const start = this.feed.position;
    const getters = (): [string, PropertyDescriptor][] =>
      this.def.fields.map((field) => [
        field.name,
        { enumerable: true, get: () => emptyField(field, this.engine, start) },
      ]);
    this.empty ??= Object.freeze(Object.defineProperties({}, Object.fromEntries(getters())));
    return this.empty;
  }

  end(): void {
    this.feed.end();
  }
}

/** Decodes records that arrive in pieces. Each result holds the records that its chunk completes. */
export function createRecordDecoder<R extends RecordType>(
  type: R,
  options?: RecordOptions,
): Decoder<RecordsOf<R>, ArrayBufferView | ArrayBufferLike>;
export function createRecordDecoder(type: unknown, options?: unknown): Decoder<object, unknown> {
  return membersOf(new Guard(new RecordDecoder(type, options)));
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
  const [name] = decoder.def.names;
  return webStreamOf(decoder, (records) =>
    Reflect.get(records, name).length > 0 ? records : undefined,
  );
}
