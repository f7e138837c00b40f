import { checkOptions } from "../base/options.js";
import { toBytes } from "../base/views.js";
import type { IndexColumn } from "../column/column.js";
import { type HiddenOrigin, originFor } from "../column/origin.js";
import { createCursor } from "../cursor/create-cursor.js";
import type { Cursor } from "../cursor/cursor.js";
import { ColumnBuilder } from "../decode/column-builder.js";
import { resolveRules, STREAM_OPTIONS } from "../decode/options.js";
import { readPiece, refusalError } from "../decode/reader.js";
import { indexArrayOf } from "../engine/engine.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import { layoutOfBytes, requireOneCall } from "../layout/input.js";
import { createReading, type Reading } from "../layout/reading.js";
import { ChunkFeed } from "./chunk-feed.js";

/** The columns of one enum, a chunk at a time. */
export class ChunkDecoder {
  private readonly origin: HiddenOrigin;
  private readonly reading: Reading;
  private readonly cursor: Cursor;
  private readonly feed: ChunkFeed;

  constructor(enumeration: unknown, given: unknown) {
    const def = definitionOf(enumeration);
    const options = checkOptions(given, STREAM_OPTIONS);
    const rules = resolveRules(def, options);
    this.origin = originFor(enumeration, resolveEngine(options.engine));
    this.reading = createReading(def, layoutOfBytes(def, options, rules, true), rules);
    this.cursor = createCursor(def, this.reading.layout);
    this.feed = new ChunkFeed(this.cursor);
  }

  push(chunk: unknown): IndexColumn {
    const { cursor, feed, origin, reading } = this;
    const { def, choice } = origin.reveal();
    const { layout, position } = cursor;
    const pieces = feed.piecesOf(toBytes(chunk, "A chunk"));
    const engine = engineFor(choice, cursor.available(feed.received), layout.stride);
    const count = cursor.countIn(engine, pieces);
    requireOneCall(count);
    const indices = new (indexArrayOf(def))(count);
    const builder = new ColumnBuilder(reading, indices, position);
    for (const piece of pieces) {
      const refused = readPiece(reading, cursor, engine, piece, builder);
      if (refused) throw refusalError(reading, refused);
    }
    feed.keepRest(pieces);
    return builder.finish(origin);
  }

  end(): void {
    this.cursor.finish(this.feed.received);
  }
}
