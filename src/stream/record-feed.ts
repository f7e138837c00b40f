import { NO_BYTES } from "../base/bytes.js";
import { recordBytes } from "../base/views.js";
import { GridCursor } from "../cursor/grid-cursor.js";
import { requireOneCall } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import { type Records, recordsIn } from "../read/readers/record-reader.js";
import { ChunkFeed } from "./chunk-feed.js";
import type { RowFeed } from "./row-feed.js";

/** A feed of whole records. The one that two chunks share is copied, and the others stay where they are. */
export class RecordFeed extends ChunkFeed implements RowFeed {
  /** The records that the current chunk completes. */
  readonly records: Records;
  declare protected readonly cursor: GridCursor;

  constructor(layout: Layout) {
    super(new GridCursor(layout));
    this.records = { ...recordsIn(NO_BYTES, 0, 0, false), byteOffset: layout.byteOffset };
  }

  /** How many records the stream has given. */
  get position(): number {
    return this.cursor.position;
  }

  /** Whether it has given the `count` that was asked for. */
  get isDone(): boolean {
    return this.cursor.wanted === 0 && this.received >= this.records.byteOffset;
  }

  /** Returns how many records the chunk completes. */
  takeRows(given: unknown): number {
    const { cursor, records, chunk, seam } = this;
    this.take(recordBytes(given, "A chunk"));
    const count = cursor.available(this.received);
    requireOneCall(count);
    const hasHead = seam.bytes.length > 0;
    records.bytes = chunk.bytes;
    records.head = hasHead ? seam.bytes : undefined;
    records.position = cursor.position;
    records.at = cursor.next - chunk.base + (hasHead ? cursor.layout.stride : 0);
    cursor.skip(count);
    records.end = cursor.next - chunk.base;
    return count;
  }

  unfinished(): Uint8Array | undefined {
    const isInStep = this.cursor.wanted > 0 && this.received >= this.records.byteOffset;
    return isInStep ? this.held.view() : undefined;
  }

  /** No whole record is ever held back. */
  takeRest(): number {
    return 0;
  }

  override keepRest(): void {
    this.records.bytes = NO_BYTES;
    super.keepRest();
  }
}
