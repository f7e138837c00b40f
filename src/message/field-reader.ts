import type { Lanes, StoredInteger } from "../engine/engine.js";
import { mark, release } from "../engine/stack.js";
import { readSwapped } from "../enum/field-errors.js";
import type { Layout } from "../layout/layout.js";
import { endOfField } from "../layout/offsets.js";
import type { Batch, Location } from "../read/batch.js";
import { lanesIn } from "../read/readers/record-reader.js";
import type { Reader, Source } from "../read/source.js";
import type { MessageDefinition } from "./definition.js";
import { tooShort } from "./faults.js";
import type { Framer } from "./framer.js";
import { type Frames, gatherFrom, positionOf, sizeOf, startOf, zeroLacking } from "./frames.js";
import { MAX_SIZE } from "./sizing.js";

/** Reads the fields of messages that have been framed. Each field is gathered when it is first needed. */
export class FieldReader implements Reader {
  readonly def: MessageDefinition;
  readonly framer: Framer;
  private shown: Frames | undefined = undefined;
  /** The address of each integer that has been gathered from the shown frames. */
  private gathered: number[] = [];

  constructor(def: MessageDefinition, framer: Framer) {
    this.def = def;
    this.framer = framer;
  }

  /** The frames of the current batch. It throws if a callback has detached their bytes. */
  get frames(): Frames {
    this.framer.requireUnchanged();
    return this.shown as Frames;
  }

  show(frames: Frames | undefined): void {
    this.shown = frames;
    this.gathered = [];
  }

  /** This reader does not frame: `show` gives it each batch. */
  advance(_batch: Batch, most: number): number {
    return most;
  }

  lanes(batch: Batch, source: Source, mayNarrow: boolean): Lanes {
    return lanesIn(batch, source.field, this.integers(batch, source), mayNarrow);
  }

  integers(batch: Batch, source: Source): number {
    this.gathered[source.integer] ??= this.gather(batch, source);
    return this.gathered[source.integer];
  }

  checkPresence(batch: Batch, source: Source): void {
    const { def } = this;
    const needed = endOf(source) + def.framing.trailer;
    if (def.isTrimmed || needed <= def.framing.minSize) return;
    const row = this.firstShorterThan(batch, needed);
    if (row >= 0) this.failShort(batch, source, row);
  }

  locate(_batch: Batch, source: Source, row: number): Location {
    const { frames } = this;
    const { bytes, at, byteOffset } = frames.stretch;
    const layout = source.field.layout as Layout;
    const offset = startOf(frames, row) + layout.fieldOffset;
    const isWhole = endOf(source) + this.def.framing.trailer <= sizeOf(frames, row);
    return {
      position: positionOf(frames, row),
      byteOffset: byteOffset + offset,
      swapped: isWhole ? readSwapped(bytes, at + offset, layout) : undefined,
    };
  }

  protected gather({ count }: Batch, { field }: Source): number {
    const { frames, def } = this;
    const integer = field.integer as StoredInteger;
    const address = gatherFrom(frames, count, integer);
    if (def.isTrimmed) zeroLacking(frames, count, integer, def.framing.trailer, address);
    return address;
  }

  /** The first selected row with fewer than `size` bytes, or -1. */
  private firstShorterThan(batch: Batch, size: number): number {
    const { engine, count } = batch;
    const start = mark();
    const range = { mask: BigInt(MAX_SIZE), low: 0n, reach: BigInt(Math.min(size - 1, MAX_SIZE)) };
    const row = batch.firstHit(engine.matchRange(this.frames.sizes, 4, count, range));
    release(start);
    return row;
  }

  private failShort(batch: Batch, source: Source, row: number): void {
    const { frames } = this;
    const { field } = source;
    const position = positionOf(frames, row);
    const { bytes, at, byteOffset } = frames.stretch;
    const start = startOf(frames, row);
    const place = { byteOffset: byteOffset + start, field: field.name as string, position };
    const message = bytes.subarray(at + start, at + start + sizeOf(frames, row));
    // An error takes far longer to make than junk takes to pass.
    const error = this.framer.takesJunk
      ? undefined
      : tooShort(this.def, message, place, endOf(source));
    batch.fail(row, {
      ...place,
      field,
      value: undefined,
      swapped: undefined,
      error,
      isUnreadable: true,
    });
  }
}

function endOf({ field }: Source): number {
  return endOfField(field.layout as Layout);
}
