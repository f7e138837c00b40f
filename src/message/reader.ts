import { heap } from "../engine/heap.js";
import { jsEngine } from "../engine/js/js-engine.js";
import { allocate, allocateCopy } from "../engine/stack.js";
import { kernels } from "../engine/wasm/instance.js";
import { requireOneCall } from "../layout/input.js";
import type { Batch } from "../read/batch.js";
import type { Source } from "../read/source.js";
import { type CaseFields, CaseReader } from "./cases.js";
import { FieldReader } from "./field-reader.js";
import { pickFrames, sizeOf, startOf } from "./frames.js";
import { isMerged, type MergedField, Merger } from "./merge.js";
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
export class MessageReader extends FieldReader {
  /** The source of the tag, which must be in the plan if any case is read. */
  tag: Source | undefined = undefined;
  /** Whether the answer holds the bytes of messages. */
  copiesWhole = false;
  private readonly mergers: Merger[] = [];
  /**
   * These two adapt to the last batch. Where junk keeps batches short, a short window wastes less
   * of its copy.
   */
  private window = MAX_WINDOW;
  private meanSize = 0;
  /** The messages after a rejected one are framed again, so few are taken while that is common. */
  private mostRows = MAX_ROWS;

  get bytesRead(): number {
    return this.framer.next - this.framer.origin;
  }

  override advance(batch: Batch, most: number): number {
    const { framer } = this;
    this.show(undefined);
    const size = framer.seek();
    if (size === 0) return 0;
    const { bytes, next: byteOffset, position } = framer;
    const at = byteOffset - framer.base;
    // A field may be gathered twice, before and after `dropUnselected`, so half the rows fit the stack.
    const rows = Math.min(Math.ceil(most / 2), this.mostRows, framer.wanted);
    const listing = listingOf(size, rows);
    const window = Math.min(this.window, framer.ahead);
    const copy = this.frameByKernel(batch, listing, rows, window);
    if (copy === 0) framer.list(listing, Math.min(rows, MAX_ROWS_IN_PLACE), MAX_STRETCH);
    else framer.list(listing, rows, window);
    requireOneCall(batch.first + listing.count);
    // A batch that ends with its chunk says nothing about the next.
    if (window === this.window || 2 * listing.length < window) this.fitWindow(listing, rows);
    this.meanSize = listing.length / listing.count;
    const stretch = {
      listing,
      bytes: copy ? heap.u8 : bytes,
      at: copy || at,
      byteOffset,
      position,
      copy,
    };
    this.show({ stretch, starts: listing.starts, sizes: listing.sizes });
    return listing.count;
  }

  override checkPresence(batch: Batch, source: Source): void {
    // Merging checks each case.
    if (isMerged(source.field)) this.integers(batch, source);
    else super.checkPresence(batch, source);
  }

  rowsWithNumber(batch: Batch, source: Source): number | undefined {
    return this.mergers[source.integer]?.rowsWithNumber(batch);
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

  /** A fault of framing belongs to no field, so it is thrown here and not returned. */
  finish(): undefined {
    this.show(undefined);
    if (this.framer.isWhole) this.framer.end();
  }

  readerOfCases(fields: CaseFields): CaseReader {
    return new CaseReader(this, this.tag as Source, fields);
  }

  protected override gather(batch: Batch, source: Source): number {
    const { field } = source;
    return isMerged(field)
      ? this.mergerFor(field, source.integer).merge(batch)
      : super.gather(batch, source);
  }

  private fitWindow({ count, length }: Listing, most: number): void {
    const growth = count === most ? 1.125 : 4;
    this.window = Math.min(MAX_WINDOW, Math.max(MIN_WINDOW, Math.ceil(growth * length)));
  }

  private mergerFor(field: MergedField, integer: number): Merger {
    this.mergers[integer] ??= new Merger(field, this.readerOfCases(field.parts));
    return this.mergers[integer];
  }

  /**
   * Where that pays, copies a window to the heap and lists its messages. Returns the copy's
   * address, or 0.
   */
  private frameByKernel(batch: Batch, listing: Listing, most: number, window: number): number {
    const { starts, sizes, length } = listing;
    const { framer } = this;
    const { rule } = framer.inspector;
    const mostSize = this.copiesWhole ? MAX_SIZE_TO_COPY_OUT : MAX_COPIED_SIZE;
    const isWorthCopying = length <= window && (this.meanSize || length) <= mostSize;
    // `isValid` must see each message in turn.
    if (!rule || !isWorthCopying || batch.engine === jsEngine || this.def.framing.isValid) return 0;
    const copy = allocateCopy(framer.bytes, framer.next - framer.base, window);
    framer.copyAhead(window, copy);
    if (most === 1) return copy;
    const last = kernels.frameMessages(
      copy,
      starts + 4,
      sizes + 4,
      most - 1,
      length,
      window,
      rule.forKernel.address,
    );
    listing.count = last + 1;
    listing.length = heap.u32[(starts >> 2) + last] + heap.u32[(sizes >> 2) + last];
    return copy;
  }
}

/** A listing of one message, with room for `most`. */
function listingOf(size: number, most: number): Listing {
  const listing = { starts: allocate(4 * most), sizes: allocate(4 * most), count: 1, length: size };
  heap.u32[listing.starts >> 2] = 0;
  heap.u32[listing.sizes >> 2] = size;
  return listing;
}
