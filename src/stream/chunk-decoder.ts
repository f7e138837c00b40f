import { checkOptions } from "../base/options.js";
import { toBytes } from "../base/views.js";
import type { IndexColumn } from "../column/column.js";
import { type HiddenOrigin, originOf } from "../column/origin.js";
import { createCursor } from "../cursor/create-cursor.js";
import type { Cursor } from "../cursor/cursor.js";
import { ColumnBuilder } from "../decode/column-builder.js";
import { resolvePolicy, STREAM_OPTIONS } from "../decode/options.js";
import { readPiece, refusalError } from "../decode/reader.js";
import { indexArrayOf } from "../engine/engine.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import { requireOneCall } from "../layout/input.js";
import { resolveLayout } from "../layout/layout.js";
import type { Policy } from "../layout/reading.js";
import { ChunkFeed } from "./chunk-feed.js";

/** The columns of one enum, a chunk at a time. */
export class ChunkDecoder {
  private readonly origin: HiddenOrigin;
  private readonly policy: Policy;
  private readonly cursor: Cursor;
  private readonly feed: ChunkFeed;

  constructor(enumeration: unknown, given: unknown) {
    const def = definitionOf(enumeration);
    const options = checkOptions(given, STREAM_OPTIONS);
    this.policy = resolvePolicy(def, options.onUnknown);
    this.origin = originOf(enumeration, resolveEngine(options.engine));
    this.cursor = createCursor(def, resolveLayout(options, def.type));
    this.feed = new ChunkFeed(this.cursor);
  }

  push(chunk: unknown): IndexColumn {
    const { cursor, feed, origin } = this;
    const { def, choice } = origin.reveal();
    const { layout, position } = cursor;
    const pieces = feed.piecesOf(toBytes(chunk, "A chunk"));
    const engine = engineFor(choice, cursor.available(feed.received), layout.stride);
    const count = cursor.countIn(engine, pieces);
    requireOneCall(count);
    const indices = new (indexArrayOf(def))(count);
    const builder = new ColumnBuilder(def, layout, this.policy, indices, position);
    for (const piece of pieces) {
      const refused = readPiece(def, cursor, engine, piece, builder);
      if (refused) throw refusalError({ def, layout, policy: this.policy }, refused);
    }
    feed.keepRest(pieces);
    return builder.finish(origin);
  }

  end(): void {
    this.cursor.finish(this.feed.received);
  }
}
