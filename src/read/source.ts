// One field during a run. Its lanes, indices and misses are worked out at most once for each batch.

import type { Value } from "../base/int-type.js";
import type { Fault } from "../cursor/fault.js";
import { type Engine, type Indices, indexSizeOf, type Lanes } from "../engine/engine.js";
import { integerAt } from "../engine/heap.js";
import type { Codes } from "../enum/definition.js";
import type { PlanField } from "../plan/field.js";
import type { Batch, Location } from "./batch.js";
import type { KeyMaker } from "./keys/key-space.js";

export interface Misfit {
  readonly row: number;
  readonly value: unknown;
}

/** Takes batches out of one input. */
export interface Reader {
  /**
   * Moves on to the next batch. Returns how many rows it has: up to `most`, and 0 at the end. With
   * `mustFill`, it gives fewer only where the input ends.
   */
  advance(batch: Batch, most: number, mustFill: boolean): number;
  lanes(batch: Batch, source: Source, mayNarrow: boolean): Lanes;
  locate(batch: Batch, source: Source, row: number): Location;
  /** The first selected row whose value no lane can hold. */
  firstMisfit?(batch: Batch, source: Source): Misfit | undefined;
  /** For a field of records or messages: the address of the integers that hold it. */
  integers?(batch: Batch, source: Source): number;
  /** Only for messages, where the length of a piece is in bytes: how many of those have been read. */
  readonly bytesRead?: number;
  /** Fails the first selected row that does not have the field. */
  checkPresence?(batch: Batch, source: Source): void;
  /** Where the marks for no data differ from row to row: a bit for each selected row that has a number. */
  rowsWithNumber?(batch: Batch, source: Source): number | undefined;
  /** Leaves only the selected rows in the batch, so that no field is read for the others. */
  dropUnselected?(batch: Batch): void;
  /**
   * Called once the batch has been checked. If it takes the bad row for junk, it returns how many rows came
   * before that, and the next batch goes on from there.
   */
  settle?(batch: Batch): number | undefined;
  /** For a reader that goes in order: goes back to the start of its input. */
  rewind?(): void;
  /** Tells if the input is damaged or truncated. A run is not complete if an input ended early. */
  finish?(batch: Batch, isComplete: boolean): Fault | undefined;
}

export class Source {
  readonly field: PlanField;
  readonly reader: Reader;
  /** Which of the reader's integers holds it. */
  readonly integer: number;
  /** What makes its keys, once anything has asked for them. */
  keyMaker: KeyMaker | undefined = undefined;
  /** For texts, and once a check has found many misses in one batch: the keys that are known to be good. */
  goodKeys: { tryUpdate(batch: Batch): boolean } | undefined = undefined;
  private serial = -1;
  private loaded: Lanes | undefined = undefined;
  private widened = 0;
  private missBits = 0;
  private lookedUp: Indices | undefined = undefined;

  constructor(field: PlanField, reader: Reader, integer: number) {
    this.field = field;
    this.reader = reader;
    this.integer = integer;
  }

  /** The lanes as they come, which may be narrower than the field's. */
  lanes(batch: Batch, mayNarrow = true): Lanes {
    if (this.serial !== batch.serial) {
      this.loaded = this.reader.lanes(batch, this, mayNarrow);
      this.serial = batch.serial;
      this.widened = 0;
      this.missBits = 0;
      this.lookedUp = undefined;
    }
    return this.loaded as Lanes;
  }

  /** The address of lanes of the field's own type. */
  fullLanes(batch: Batch): number {
    const lanes = this.lanes(batch, false);
    const { size } = this.field.lane;
    if (lanes.type.size === size) return lanes.address;
    this.widened ||= batch.engine.resize(lanes, batch.count, size);
    return this.widened;
  }

  laneAt(batch: Batch, row: number): Value {
    return integerAt(this.fullLanes(batch), this.field.lane, row);
  }

  /** For an enum. */
  indices(batch: Batch): Indices {
    const lanes = this.lanes(batch);
    this.lookedUp ??= batch.engine.lookUp(this.field.meaning.codes as Codes, lanes, batch.count);
    return this.lookedUp;
  }

  /** How many of the selected rows have no index. */
  countMisses(batch: Batch): number {
    if (!this.indices(batch).mayMiss) return 0;
    return batch.engine.keep(this.misses(batch), batch.bits(), false, batch.count);
  }

  /** A bit for each row that has no index. Those of rows that are not selected may have been cleared. */
  misses(batch: Batch): number {
    const { address } = this.indices(batch);
    this.missBits ||= matchMisses(
      batch.engine,
      this.field.meaning.codes as Codes,
      address,
      batch.count,
    );
    return this.missBits;
  }
}

/** A bit for each of `count` indices that is a miss. */
export function matchMisses(engine: Engine, codes: Codes, indices: number, count: number): number {
  const range = { mask: 0xffffn, low: BigInt(codes.names.length), reach: 0n };
  return engine.matchRange(indices, indexSizeOf(codes), count, range);
}
