import { checkOptions } from "../base/options.js";
import { toBytes } from "../base/views.js";
import { wireOf } from "../base/wire.js";
import type { IndexColumn } from "../column/column.js";
import { type Origin, originFor } from "../column/origin.js";
import { createCursor } from "../cursor/create-cursor.js";
import type { Cursor } from "../cursor/cursor.js";
import { ColumnRun, runOn } from "../decode/column-run.js";
import { resolveRules, STREAM_OPTIONS } from "../decode/options.js";
import { indexArrayOf } from "../engine/engine.js";
import { engineNamed, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import { layoutOfBytes, requireOneCall } from "../layout/input.js";
import { createReading } from "../layout/reading.js";
import { CursorReader } from "../read/readers/cursor-reader.js";
import { ChunkFeed } from "./chunk-feed.js";
import type { CallName, ChunkReader } from "./guard.js";

/** The columns of one enum, a chunk at a time. */
export class ChunkDecoder implements ChunkReader<IndexColumn, void> {
  readonly noun = "decoder";
  readonly bytesOf: typeof toBytes = toBytes;
  private readonly origin: Origin;
  private readonly reader: CursorReader;
  private readonly columns: ColumnRun;
  private readonly cursor: Cursor;
  private readonly feed: ChunkFeed;
  /** How many values came before the last chunk. */
  private start = 0;

  constructor(enumeration: unknown, given: unknown) {
    const def = definitionOf(enumeration);
    const options = checkOptions(given, STREAM_OPTIONS);
    const rules = resolveRules(def, options);
    this.origin = originFor(enumeration, resolveEngine(options.engine));
    const reading = createReading(
      def,
      layoutOfBytes(wireOf(def.type), options, rules, true),
      rules,
    );
    this.cursor = createCursor(reading.layout);
    this.feed = new ChunkFeed(this.cursor);
    this.reader = new CursorReader(this.cursor);
    const run = runOn(reading, this.reader, engineNamed(this.origin.engineName));
    this.columns = new ColumnRun(run.asStream(), this.origin);
  }

  push(chunk: unknown): IndexColumn {
    const { cursor, feed, origin } = this;
    const { def } = origin;
    const engine = engineNamed(origin.engineName);
    this.start = cursor.position;
    feed.take(toBytes(chunk, "A chunk"));
    const pieces = feed.seam.bytes.length > 0 ? [feed.seam, feed.chunk] : [feed.chunk];
    const count = cursor.countIn(engine, pieces);
    requireOneCall(count);
    this.reader.resume(pieces);
    this.columns.read(new (indexArrayOf(def))(count));
    feed.keepRest();
    return this.columns.finish(this.start);
  }

  partial(call: CallName): IndexColumn | undefined {
    return call === "push" ? this.columns.finish(this.start) : undefined;
  }

  end(): void {
    this.feed.end();
  }
}
