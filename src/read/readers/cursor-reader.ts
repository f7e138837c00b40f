// Reads the one field of an input in order, as a cursor finds it: in rows, packed bits, varints or runs.

import { type Fault, MalformedInputError } from "../../base/errors.js";
import { canonical, fits } from "../../base/int-type.js";
import { type Engine, type Lanes, lanesAt, type Repeats } from "../../engine/engine.js";
import { heap } from "../../engine/heap.js";
import { valuesBefore } from "../../engine/js/unpack.js";
import { allocate, mark, release } from "../../engine/stack.js";
import { readSwapped } from "../../enum/struct-field.js";
import type { Location } from "../../field/errors.js";
import type { Field } from "../../field/node.js";
import { MAX_VARINT_BYTES, readVarint, varintSizeAt } from "../../layout/encodings.js";
import { MAX_VALUES_PER_CALL, requireOneCall } from "../../layout/input.js";
import { isVarint, type Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { Batch } from "../batch.js";
import type { Feed } from "../feed.js";
import type { StreamReader } from "../reader.js";
import { type Loader, type Misfit, Source } from "../source.js";
import { type Bookmark, type Cursor, GridCursor, type Piece, VarintCursor } from "./cursor.js";
import { RunCursor } from "./run-cursor.js";

/** Some rows of a batch that were unpacked in one go, and where they came from. */
interface Part {
  readonly row: number;
  readonly count: number;
  readonly lanes: Lanes;
  readonly from: Bookmark;
  readonly span: Span;
  /** Where a row stands for a whole run. */
  readonly repeats: Repeats | undefined;
}

/** JS reads this many varints in the time that it takes to hand them back to an engine. */
const MISFIT_GAP = 32;

export class CursorReader implements StreamReader, Loader {
  readonly feed: Feed;
  readonly engine: Engine;
  readonly rowBytes: number;
  start = 0;
  isCutShort = false;
  /** Whether a long repeated run is just one row. That serves a run that only looks for bad values. */
  foldsRepeats = false;
  private cursor: Cursor;
  private readonly room: number;
  private readonly isElements: boolean;
  /** How many values the piece at hand has, once that is known. */
  private length: number | undefined = undefined;
  /** The pieces to read, and the index of the one that the cursor is in. */
  private pieces: readonly Piece[] = [];
  private piece = 0;
  private parts: Part[] = [];
  private misfits: Misfit[] = [];
  /**
   * The most values in the next part. It is small after a misfit, since the rest of a part is then
   * wasted.
   */
  private reach = Number.POSITIVE_INFINITY;
  private batchLanes: Lanes | undefined = undefined;
  private hasRunOut = false;
  /** What stopped the reading. It waits until the rows before it have been checked. */
  private damage: MalformedInputError | undefined = undefined;

  /** Counting varints or runs takes a pass of its own, so up to `room` values an upper bound will do. */
  constructor(feed: Feed, layout: Layout, engine: Engine, room = 0, isElements = false) {
    const { encoding, stride, lane } = layout;
    this.feed = feed;
    this.engine = engine;
    this.rowBytes = encoding === "fixed" ? stride : encoding === "varint" ? 1 : lane.size;
    this.cursor = createCursor(layout);
    this.room = Math.min(room, MAX_VALUES_PER_CALL);
    this.isElements = isElements;
  }

  sourceOf(field: Field): Source {
    return new Source(field, this);
  }

  open(): number {
    const { feed } = this;
    const { layout, position } = this.cursor;
    if (position > this.start) this.cursor = createCursor(layout);
    // No value is longer. Packed ones may be held from two words, and the last may reach into a third.
    const seam = Math.max(MAX_VARINT_BYTES, 3 * layout.wordSize);
    const first = feed.pieceFrom(this.cursor.next, feed.chunk.base + seam);
    this.pieces = first === feed.chunk ? [first] : [first, feed.chunk];
    this.piece = 0;
    this.hasRunOut = false;
    this.damage = undefined;
    this.length ??= this.countValues();
    return this.length;
  }

  leave(): number {
    const { cursor } = this;
    this.start = cursor.position;
    this.length = undefined;
    this.pieces = [];
    return cursor.wanted > 0 ? cursor.next : Number.POSITIVE_INFINITY;
  }

  advance(batch: Batch, most: number, mustFill = false): number {
    this.feed.requireUnchanged();
    this.misfits = [];
    this.parts = [];
    if (mustFill) return this.fill(batch, most);
    const part = this.readPart(batch, 0, most);
    this.batchLanes = part?.lanes;
    return part?.count ?? 0;
  }

  lanes(): Lanes {
    return this.batchLanes as Lanes;
  }

  firstMisfit(batch: Batch): Misfit | undefined {
    return this.misfits.find(({ row }) => row < batch.count && batch.isSelected(row));
  }

  locate(_batch: Batch, _source: Source, row: number): Location {
    const { cursor } = this;
    const { layout } = cursor;
    const part = this.parts.find((each) => row < each.row + each.count) as Part;
    const { from, span, repeats, row: first } = part;
    const skipped = repeats ? valuesBefore(row - first, repeats) : row - first;
    const byteOffset = cursor.locate(from, span, skipped);
    const hasOrder = layout.encoding === "fixed" && !this.isElements;
    const at = span.at + byteOffset - from.next;
    const swapped = hasOrder ? readSwapped(span.bytes, at, layout) : undefined;
    return { position: from.position + skipped, byteOffset, swapped };
  }

  finish(batch: Batch, isComplete: boolean): Fault | undefined {
    // Whatever follows the last row may be damage.
    if (isComplete) this.readPart(batch, 0, 1);
    this.parts = [];
    const { cursor, damage, feed } = this;
    if (damage) return { position: cursor.position, error: () => damage };
    return this.hasRunOut && feed.isLast ? this.faultAtEnd() : undefined;
  }

  faultAtEnd(): Fault | undefined {
    return this.cursor.faultAtEnd(this.feed.received);
  }

  /** A `count` beyond the input does not raise the result. */
  private countValues(): number {
    const { cursor, feed } = this;
    const most = cursor.available(feed.received);
    const count = most > this.room ? cursor.countIn(this.engine, this.pieces) : most;
    requireOneCall(count);
    this.isCutShort = feed.isLast && count < (cursor.layout.count ?? 0);
    this.foldsRepeats ||= this.isCutShort;
    return count;
  }

  /** Joins parts until the batch has `count` rows, so that it lines up with those of other inputs. */
  private fill(batch: Batch, count: number): number {
    const { lane } = this.cursor.layout;
    const address = allocate(count * lane.size);
    const start = mark();
    let filled = 0;
    while (filled < count) {
      const part = this.readPart(batch, filled, count - filled);
      if (!part) break;
      const { lanes } = part;
      const isFull = lanes.type.size === lane.size;
      const src = isFull ? lanes.address : batch.engine.resize(lanes, part.count, lane.size);
      heap.u8.copyWithin(address + filled * lane.size, src, src + part.count * lane.size);
      filled += part.count;
      release(start);
    }
    this.batchLanes = lanesAt(address, lane);
    return filled;
  }

  /** Undefined if there is nothing left to read. */
  private readPart(batch: Batch, row: number, most: number): Part | undefined {
    if (this.hasRunOut || this.damage) return undefined;
    try {
      const part = this.unpackPieces(batch, row, most);
      if (part) this.parts.push(part);
      else this.hasRunOut = true;
      return part;
    } catch (error) {
      if (!(error instanceof MalformedInputError)) throw error;
      this.damage = error;
      return undefined;
    }
  }

  private unpackPieces(batch: Batch, row: number, most: number): Part | undefined {
    const { cursor, pieces } = this;
    for (; this.piece < pieces.length; this.piece++) {
      const limit = this.foldsRepeats ? cursor.wanted : Math.min(most, cursor.wanted);
      const span = cursor.peek(pieces[this.piece], limit);
      const part = span && this.unpack(batch, span, row, most);
      if (part) return part;
    }
    return undefined;
  }

  private unpack({ engine }: Batch, span: Span, row: number, most: number): Part | undefined {
    const { cursor } = this;
    const from = cursor.bookmark();
    const unpacked = engine.unpack(span, Math.min(most, this.reach));
    this.reach *= 2;
    const { count, repeats, type, highest } = unpacked;
    if (count === 0) return cursor.isAtMisfit(span) ? this.passMisfits(span, row, most) : undefined;
    cursor.pass(unpacked, span);
    if (!repeats?.count) return { row, count, lanes: unpacked, from, span, repeats: undefined };
    if (this.foldsRepeats)
      return { row, count: repeats.lanes, lanes: unpacked, from, span, repeats };
    const address = engine.spreadRepeats(unpacked.address, type.size, count, repeats);
    return { row, count, lanes: { address, type, highest }, from, span, repeats: undefined };
  }

  /**
   * A varint that is too large for a lane is an error only in a selected row, so it is read as 0. This reads
   * from the first such varint until there is a gap between them.
   */
  private passMisfits(span: Span, row: number, most: number): Part {
    const { bytes, layout } = span;
    const { lane } = layout;
    const limit = Math.min(most, span.count);
    const address = allocate(limit * lane.size);
    let [at, count] = [span.at, 0];
    for (let end = 1; count < Math.min(end, limit); count++) {
      const size = varintSizeAt(bytes, at);
      if (size === 0) break;
      const value = readVarint(bytes, at, size, layout);
      const isMisfit = !fits(value, lane);
      if (isMisfit) this.misfits.push({ row: row + count, value });
      if (isMisfit) end = count + MISFIT_GAP;
      heap.integers[lane.name][address / lane.size + count] = canonical(isMisfit ? 0 : value, lane);
      at += size;
    }
    const from = this.cursor.bookmark();
    this.cursor.pass({ count, byteLength: at - span.at, spill: 0 }, span);
    this.reach = MISFIT_GAP;
    return { row, count, lanes: lanesAt(address, lane), from, span, repeats: undefined };
  }
}

export function createCursor(layout: Layout): Cursor {
  const isRuns = layout.encoding === "rle";
  if (layout.count === undefined && isRuns)
    throw new TypeError("The rle encoding needs a count to read, since its last run may be padded");
  if (layout.count === undefined && layout.bitWidth === 0)
    throw new TypeError("A bitWidth of 0 needs a count to read, since the values take no bytes");
  if (isRuns) return new RunCursor(layout);
  return isVarint(layout) ? new VarintCursor(layout) : new GridCursor(layout);
}
