import { copyBytes, heap } from "../engine/heap.js";
import { jsEngine } from "../engine/js/js-engine.js";
import { allocate, allocateCopy } from "../engine/stack.js";
import { kernels } from "../engine/wasm/instance.js";
import { requireOneCall } from "../layout/input.js";
import type { Batch } from "../read/batch.js";
import type { Source } from "../read/source.js";
import { type CaseFields, CaseReader } from "./cases.js";
import { FieldReader } from "./field-reader.js";
import type { Listing } from "./framer.js";
import { pickFrames } from "./frames.js";
import { kernelRuleOf, MAX_WINDOW } from "./kernel-rule.js";
import { isMerged, type MergedField, Merger } from "./merge.js";

const MAX_ROWS = 8192;

/** The most bytes in a batch that is read in place, unless one message has more. */
const MAX_STRETCH = 2 ** 22;

/** Kernels need messages copied whole. Past this mean size, it is quicker to read their headers in JS. */
const MAX_COPIED_SIZE = 768;

const MIN_WINDOW = 1024;

/** Takes batches of messages out of a framer. A batch ends at any junk or fault. */
export class MessageReader extends FieldReader {
  /** The source of the tag, which must be in the plan if any case is read. */
  tag: Source | undefined = undefined;
  private readonly mergers: Merger[] = [];
  /** The next two go by the last batch. A short window wastes little where junk keeps batches short. */
  private window = MAX_WINDOW;
  private meanSize = 0;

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
    const rows = Math.min(Math.ceil(most / 2), MAX_ROWS, framer.wanted);
    const listing = listingOf(size, rows);
    const window = Math.min(this.window, bytes.length - at);
    const copy = this.frameByKernel(batch, listing, rows, at, window);
    framer.list(listing, rows, copy === 0 ? MAX_STRETCH : window);
    requireOneCall(batch.first + listing.count);
    this.window = Math.min(MAX_WINDOW, Math.max(MIN_WINDOW, 4 * listing.length));
    this.meanSize = listing.length / listing.count;
    const stretch = { listing, bytes, at, byteOffset, position, copy };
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

  /** It throws a fault itself, since that is the fault of no field. */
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

  private mergerFor(field: MergedField, integer: number): Merger {
    this.mergers[integer] ??= new Merger(field, this.readerOfCases(field.parts));
    return this.mergers[integer];
  }

  /** Where that pays, copies a window to the heap and lists its messages. Returns the copy's address, or 0. */
  private frameByKernel(
    batch: Batch,
    listing: Listing,
    most: number,
    at: number,
    window: number,
  ): number {
    const { starts, sizes, length } = listing;
    const isWorthCopying = length <= window && (this.meanSize || length) <= MAX_COPIED_SIZE;
    const rule = batch.engine !== jsEngine && isWorthCopying && kernelRuleOf(this.def.framing);
    if (!rule) return 0;
    const { bytes } = this.framer;
    const copy = allocateCopy(bytes, at, window);
    copyBytes(bytes, at, window, heap.u8, copy);
    if (most === 1) return copy;
    const last = kernels.frameMessages(
      copy,
      starts + 4,
      sizes + 4,
      most - 1,
      length,
      window,
      rule.address,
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
