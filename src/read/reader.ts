// What a run asks of its input.

import { remember } from "../base/collections.js";
import type { Fault } from "../base/errors.js";
import { byteOfBit, liesInOneByte, withinByte } from "../base/stored-bits.js";
import { inputChanged } from "../base/views.js";
import { VALUE } from "../codec/codec.js";
import { type Engine, type Lanes, lanesAt, type StoredInteger } from "../engine/engine.js";
import type { Wanted } from "../enum/scalar.js";
import type { Field } from "../field/node.js";
import type { Batch } from "./batch.js";
import { scaledSource, withStringKeys } from "./derived.js";
import type { Feed } from "./feed.js";
import { FoundLoader, type RowSpan, type Rows } from "./found.js";
import { type Loader, Source } from "./source.js";

/** Takes batches of rows out of one input. */
export interface Reader {
  readonly engine: Engine;
  /** The bytes of input that a batch takes in for each row. */
  readonly rowBytes: number;
  /** Only for messages, where the length of a piece is in bytes: how many of those have been read. */
  readonly bytesRead?: number;
  /** Whether the input is known to end too soon. A run then only checks it, and allocates no answer. */
  readonly isCutShort?: boolean;
  /** How many rows of a stream came before the piece at hand. */
  readonly start?: number;
  /** With `wanted`, the source only has to tell those variants from the others. */
  sourceOf(field: Field, wanted?: Wanted): Source;
  /** Goes to the start of the piece at hand, and returns at most how many rows it has. */
  open(): number;
  /**
   * Moves on to the next batch. Returns how many rows it has: up to `most`, and 0 at the end. With
   * `mustFill`, it gives fewer only where the input ends.
   */
  advance(batch: Batch, most: number, mustFill?: boolean): number;
  /** Leaves only the selected rows in the batch, so that no field is read for the others. */
  dropUnselected?(batch: Batch): void;
  /**
   * Called once the batch has been checked. If it takes the bad row for junk, it returns how many rows came
   * before that, and the next batch goes on from there.
   */
  settle?(batch: Batch): number | undefined;
  /** Tells if the input is damaged or truncated. A run is not complete if its input ended early. */
  finish(batch: Batch, isComplete: boolean): Fault | undefined;
}

/** A reader whose feed may go on. */
export interface StreamReader extends Reader {
  readonly feed: Feed;
  /** Moves past the piece that has been read, and returns the first byte of the input that is still needed. */
  leave(): number;
}

/** A reader that has not started, and the source of its one field. */
export interface FieldInput {
  readonly reader: Reader;
  readonly source: Source;
}

/** What the readers of records, messages and items share. They gather integers, and take fields out of those. */
export abstract class RowReader implements Loader, Rows {
  readonly feed: Feed;
  readonly engine: Engine;
  /** Those of all the sources, once each. */
  protected readonly integers: StoredInteger[] = [];
  private readonly integersByPlace = new Map<unknown, StoredInteger>();
  private readonly sources = new Map<Field, Source>();

  constructor(feed: Feed, engine: Engine) {
    this.feed = feed;
    this.engine = engine;
  }

  abstract integersOf(batch: Batch, source: Source): number;

  abstract spanOf(row: number, level: number): RowSpan;

  abstract faultOf(thrown: unknown, row: number, level: number): Fault;

  /** Whether a row is nothing but the field's integer. */
  protected isWholeRow(_field: Field): boolean {
    return false;
  }

  sourceOf(field: Field): Source {
    return remember(this.sources, field, () => {
      if (field.kind === "number" && field.unscaled)
        return scaledSource(field, this.sourceOf(field.unscaled));
      if (field.route?.isFixed !== false) return this.placed(new Source(field, this));
      const source = new Source(field, new FoundLoader(this, field));
      return field.kind === "text" ? withStringKeys(source) : source;
    });
  }

  /** A kernel has found that a row is bad, and the codec says how. */
  faultAt({ route }: Field, row: number): Fault | undefined {
    if (!route) return undefined;
    const span = this.spanOf(row, route.level);
    try {
      route.found.reader(VALUE)(span.bytes, span.start, span);
      return { position: row, error: inputChanged };
    } catch (error) {
      return this.faultOf(error, row, route.level);
    }
  }

  /** Gives a source its integer. A field that lies within one byte needs only that byte. */
  placed(source: Source): Source {
    const { field, bits } = source;
    const { lane, bitOffset } = bits;
    const isByte = liesInOneByte(bits) && (lane.signed || !this.isWholeRow(field));
    const offset = field.offset + (isByte ? byteOfBit(bits, bitOffset) : 0);
    const size = isByte ? 1 : source.laneBytes;
    if (isByte) source.bits = withinByte(bits);
    const place = field.route?.found.offsets ?? 512 * offset + size;
    source.integer = remember(this.integersByPlace, place, () => {
      const integer = { offset, size, address: 0 };
      this.integers.push(integer);
      return integer;
    });
    return source;
  }

  lanes(batch: Batch, source: Source, mayNarrow: boolean): Lanes {
    const { engine, count } = batch;
    const integers = this.integersOf(batch, source);
    if (!source.meaning.encoding) return engine.extract(source.bits, integers, count, mayNarrow);
    return lanesAt(engine.trimTexts(integers, source.field.stored.size, count), source.lane);
  }
}
