import type { Fault } from "../base/errors.js";
import { intTypeOfSize } from "../base/int-type.js";
import { isFlaw } from "../codec/flaw.js";
import { MAX_SIZE } from "../codec/length.js";
import { type Engine, indexSizeOf, type StoredInteger } from "../engine/engine.js";
import { heap, unsigned } from "../engine/heap.js";
import { jsEngine } from "../engine/js/js-engine.js";
import { allocateCopy, mark, push, release } from "../engine/stack.js";
import { kernels } from "../engine/wasm/instance.js";
import { type EnumField, endOfField, type Field } from "../field/node.js";
import { requireOneCall } from "../layout/input.js";
import type { Batch } from "../read/batch.js";
import type { Feed } from "../read/feed.js";
import type { RowSpan } from "../read/found.js";
import { rangeBetween } from "../read/ranges.js";
import { RowReader, type StreamReader } from "../read/reader.js";
import type { Source } from "../read/source.js";
import type { MessageNode } from "./definition.js";
import { type Course, Framer } from "./framer.js";
import type { Frames } from "./frames.js";
import {
  countSound,
  gatherFrom,
  listingOf,
  pickFrames,
  positionOf,
  sizeOf,
  startOf,
  zeroLacking,
} from "./frames.js";
import { errorIn } from "./inspector.js";
import { type Listing, MAX_WINDOW } from "./plain-rule.js";

const MAX_ROWS = 8192;
/** Where they are read in place, the headers of this many stay in cache until their fields are gathered. */
const MAX_ROWS_IN_PLACE = 1024;

/** The most bytes in a batch that is read in place, unless one message has more. */
const MAX_STRETCH = 2 ** 22;

/** Kernels need messages copied whole. Past this mean size, it is quicker to read their headers in JS. */
const MAX_COPIED_SIZE = 384;
/** That limit, for an answer that copies the messages anyway. */
const MAX_SIZE_TO_COPY_OUT = 768;

const MIN_WINDOW = 1024;

/** Takes batches of messages out of a framer. A batch ends at any junk or fault. */
export class MessageReader extends RowReader implements StreamReader {
  /** What a batch takes in for each message: its start and its size. */
  readonly rowBytes: number = 8;
  readonly def: MessageNode;
  readonly framer: Framer;
  /** Whether the answer holds the bytes of messages. */
  copiesWhole = false;
  /** The integers that hold any field of which a trimmed message may lack bytes. */
  private readonly lacking = new Set<StoredInteger>();
  private shown: Frames | undefined = undefined;
  /** Where the piece at hand starts. */
  private origin = 0;
  /**
   * These two adapt to the last batch. Where junk keeps batches short, a short window wastes less
   * of its copy.
   */
  private window = MAX_WINDOW;
  private meanSize = 0;
  /** The messages after a rejected one are framed again, so few are taken while that is common. */
  private mostRows = MAX_ROWS;

  constructor(feed: Feed, def: MessageNode, course: Course, engine: Engine) {
    super(feed, engine);
    this.def = def;
    this.framer = new Framer(feed, def, course);
  }

  get bytesRead(): number {
    return this.framer.next - this.origin;
  }

  /** Those of the batch at hand. */
  get frames(): Frames {
    return this.shown as Frames;
  }

  open(): number {
    const { framer } = this;
    framer.open();
    this.origin = framer.next;
    return framer.wanted > 0 ? Math.max(0, this.feed.received - framer.next) : 0;
  }

  advance(batch: Batch, most: number): number {
    const { framer } = this;
    const size = framer.seek();
    if (size === 0) return 0;
    const { next: byteOffset, position } = framer;
    // A field may be gathered twice, before and after `dropUnselected`, so half the rows fit the stack.
    const rows = Math.min(Math.ceil(most / 2), this.mostRows, framer.wanted);
    const listing = listingOf(size, rows);
    const window = Math.min(this.window, this.feed.received - byteOffset);
    const copy = this.frameByKernel(batch, listing, rows, window);
    if (copy === 0) framer.list(listing, Math.min(rows, MAX_ROWS_IN_PLACE), MAX_STRETCH);
    else framer.list(listing, rows, window);
    requireOneCall(batch.first + listing.count);
    // A batch that ends with its chunk says nothing about the next.
    if (window === this.window || 2 * listing.length < window) this.fitWindow(listing, rows);
    this.meanSize = listing.length / listing.count;
    const [bytes, at] = copy ? [heap.u8, copy] : [framer.bytes, byteOffset - framer.base];
    const stretch = { listing, bytes, at, byteOffset, position, copy };
    this.show({ stretch, starts: listing.starts, sizes: listing.sizes });
    return listing.count;
  }

  override placed(source: Source): Source {
    const { field } = super.placed(source);
    const { trailer, minSize } = this.def.framing;
    const isAlwaysThere = !field.route?.found.offsets && endOfField(field) + trailer <= minSize;
    if (this.def.isTrimmed && !isAlwaysThere) this.lacking.add(source.integer as StoredInteger);
    return source;
  }

  /** Each field is gathered when it is first needed. */
  integersOf(batch: Batch, source: Source): number {
    const integer = source.integer as StoredInteger;
    if (integer.address !== 0) return integer.address;
    const { def } = this;
    const { field } = source;
    const frames = field.route?.found.offsets ? this.shifted(batch, field) : this.frames;
    integer.address = gatherFrom(frames, batch.count, integer);
    if (this.lacking.has(integer)) zeroLacking(frames, batch.count, integer, def.framing.trailer);
    return integer.address;
  }

  /** Moves the start of each message on, so that its field lies where it does in the kind that has it first. */
  private shifted(batch: Batch, field: Field): Frames {
    const { frames, def } = this;
    const offsets = field.route?.found.offsets as ReadonlyMap<unknown, number>;
    const tag = this.sourceOf(def.tag as EnumField);
    const { codes } = tag.field as EnumField;
    const byIndex = codes.names.map((name) => offsets.get(name));
    const indices = unsigned(indexSizeOf(codes));
    const first = tag.indices(batch).address / indexSizeOf(codes);
    const starts = push(heap.u8, frames.starts, 4 * batch.count);
    const sizes = push(heap.u8, frames.sizes, 4 * batch.count);
    const needed = def.isTrimmed ? -Infinity : field.stored.size + def.framing.trailer;
    for (let i = 0; i < batch.selected; i++) {
      const row = batch.rowOf(i);
      // `onUnknown` or `noData` may give a name to a tag that the look-up has missed.
      const known = byIndex[indices[first + row]];
      const offset = known ?? offsets.get(tag.meaning.variantOf(tag.laneAt(batch, row))) ?? 0;
      const size = sizeOf(frames, row);
      if (offset + needed > size) batch.fail(row, this.faultAt(field, row) as Fault);
      const shift = Math.min(offset - field.offset, size);
      heap.u32[(starts >> 2) + row] += shift;
      heap.u32[(sizes >> 2) + row] -= shift;
    }
    return { stretch: frames.stretch, starts, sizes };
  }

  checkPresence(batch: Batch, source: Source): void {
    const { field } = source;
    if (field.route?.found.offsets) return void this.integersOf(batch, source);
    const { isTrimmed, framing } = this.def;
    const needed = endOfField(field) + framing.trailer;
    if (isTrimmed || needed <= framing.minSize) return;
    const start = mark();
    const shorter = rangeBetween(0, Math.min(needed - 1, MAX_SIZE), intTypeOfSize(4, false));
    const row = batch.firstHit(batch.engine.matchRange(this.frames.sizes, 4, batch.count, shorter));
    release(start);
    if (row >= 0) batch.fail(row, this.faultAt(field, row) as Fault);
  }

  /** It ends before the trailer. */
  spanOf(row: number): RowSpan {
    const { frames } = this;
    const { bytes, at } = frames.stretch;
    const start = at + startOf(frames, row);
    return { bytes, start, at: start, end: start + sizeOf(frames, row) - this.def.framing.trailer };
  }

  faultOf(thrown: unknown, row: number): Fault {
    const { frames, def } = this;
    const position = positionOf(frames, row);
    if (!isFlaw(thrown)) return { position, error: () => thrown };
    const place = { byteOffset: frames.stretch.byteOffset + startOf(frames, row), position };
    const [{ start }, size] = [this.spanOf(row), sizeOf(frames, row)];
    const error = (): Error => errorIn(def, thrown, place, start, size);
    return { position, isUnreadable: thrown.isUnreadable, error };
  }

  dropUnselected(batch: Batch): void {
    if (batch.selected === 0 || batch.selected === batch.count) return;
    this.show(pickFrames(batch.engine, this.frames, batch.selectedRows(), batch.selected));
    batch.keepOnlySelected();
  }

  /** With `onJunk`, a message that does not hold what is asked of it is junk too. */
  settle(batch: Batch): number | undefined {
    const { framer } = this;
    if (!framer.takesJunk || batch.count === 0) return undefined;
    const { listing, byteOffset, position } = this.frames.stretch;
    const row = batch.bad?.isUnreadable ? batch.bad.position - position : undefined;
    this.mostRows = Math.min(MAX_ROWS, 2 * (row ?? this.mostRows) + 2);
    if (row !== 0) framer.reportJunk(byteOffset);
    if (row === undefined) return undefined;
    const place = { byteOffset: byteOffset + startOf(listing, row), position: position + row };
    framer.reject(place, sizeOf(listing, row));
    batch.bad = undefined;
    return row;
  }

  /** A fault of framing is thrown, here as in `advance`. */
  finish(): undefined {
    this.feed.requireUnchanged();
    if (this.feed.isLast) this.framer.end();
  }

  leave(): number {
    this.shown = undefined;
    return this.framer.leave();
  }

  private show(frames: Frames): void {
    this.shown = frames;
    for (const integer of this.integers) integer.address = 0;
  }

  private fitWindow({ count, length }: Listing, most: number): void {
    const growth = count === most ? 1.125 : 4;
    this.window = Math.min(MAX_WINDOW, Math.max(MIN_WINDOW, Math.ceil(growth * length)));
  }

  /**
   * Where that pays, copies a window to the heap and lists its messages. Returns the copy's
   * address, or 0.
   */
  private frameByKernel(batch: Batch, listing: Listing, most: number, window: number): number {
    const { starts, sizes, length } = listing;
    const { framer } = this;
    const { rule } = framer.inspector;
    const { checksum, isValid } = this.def.framing;
    const mostSize = checksum ? window : this.copiesWhole ? MAX_SIZE_TO_COPY_OUT : MAX_COPIED_SIZE;
    const isWorthCopying = length <= window && (this.meanSize || length) <= mostSize;
    // `isValid` must see each message in turn.
    if (!rule || !isWorthCopying || batch.engine === jsEngine || isValid) return 0;
    const copy = allocateCopy(framer.bytes, framer.next - framer.base, window);
    this.feed.copy(framer.next, window, copy);
    if (most === 1) return copy;
    listing.count += kernels.frameMessages(
      copy,
      starts + 4,
      sizes + 4,
      most - 1,
      length,
      window,
      rule.forKernel.address,
    );
    if (checksum) listing.count = Math.max(1, countSound(batch.engine, checksum, listing, copy));
    listing.length = startOf(listing, listing.count - 1) + sizeOf(listing, listing.count - 1);
    return copy;
  }
}
