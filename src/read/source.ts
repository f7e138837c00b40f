// One field during a run. Its lanes, indices and misses are worked out at most once for each batch.

import type { Fault } from "../base/errors.js";
import type { IntType, Value } from "../base/int-type.js";
import type { StoredBits } from "../base/stored-bits.js";
import { textLaneSize } from "../base/text.js";
import type { Engine, Indices, Lanes, StoredInteger } from "../engine/engine.js";
import { indexSizeOf } from "../engine/engine.js";
import { integerAt } from "../engine/heap.js";
import type { Codes } from "../enum/definition.js";
import type { Location } from "../field/errors.js";
import { type Field, lanesOfField } from "../field/node.js";
import type { Batch } from "./batch.js";
import type { KeyMaker } from "./keys/key-space.js";
import { type Meaning, meaningOf } from "./meaning.js";
import { type Match, matchesEqualTo } from "./ranges.js";

export interface Misfit {
  readonly row: number;
  readonly value: unknown;
}

/** Gives a source its lanes. Mostly it is the reader of the input, but it may work from another source. */
export interface Loader {
  lanes(batch: Batch, source: Source, mayNarrow: boolean): Lanes;
  /** Without it, a row has only a position. */
  locate?(batch: Batch, source: Source, row: number): Location;
  /** The first selected row whose value no lane can hold. */
  firstMisfit?(batch: Batch, source: Source): Misfit | undefined;
  /** For a field of records or messages: the address of the integers that hold it. */
  integersOf?(batch: Batch, source: Source): number;
  /** Fails the first selected row that does not have the field. */
  checkPresence?(batch: Batch, source: Source): void;
  /** For a field of records or messages: the fault of a row that is known to be bad. */
  faultAt?(field: Field, row: number): Fault | undefined;
  /** Where no lane tells: a bit for each selected row that has the field, and unless it `mayBeMark` a number in it. */
  rowsWithNumber?(batch: Batch, mayBeMark?: boolean): number | undefined;
  /** For values that no lane can hold: that of each selected row, by its row. */
  values?(batch: Batch): readonly unknown[];
}

export class Source {
  readonly field: Field;
  readonly loader: Loader;
  readonly meaning: Meaning;
  /** The type of its lanes. */
  readonly lane: IntType;
  /** The bytes of a lane. For stored text, those are several of `lane`. */
  readonly laneBytes: number;
  /** If every lane is a byte or below 256: how many of those can occur. */
  readonly keyCount: number | undefined;
  /** For numbers: the lanes that are marks for no data. */
  readonly missing: readonly Match[];
  /** Set by a reader of records or messages: the integer that it gathers, and the field's bits in that. */
  integer: StoredInteger | undefined = undefined;
  bits: StoredBits;
  /** What makes its keys, once anything has asked for them. */
  keyMaker: KeyMaker | undefined = undefined;
  /** Once a check has found many misses in one batch: the keys that are known to be good. */
  goodKeys: { tryUpdate(batch: Batch): boolean } | undefined = undefined;
  private serial = -1;
  private loaded: Lanes | undefined = undefined;
  private widened = 0;
  private missBits = 0;
  private lookedUp: Indices | undefined = undefined;

  constructor(field: Field, loader: Loader, meaning: Meaning = meaningOf(field)) {
    const bits = lanesOfField(field);
    const { lane, bitWidth } = bits;
    this.field = field;
    this.loader = loader;
    this.meaning = meaning;
    this.lane = lane;
    this.laneBytes = meaning.encoding ? textLaneSize(field.stored.size) : lane.size;
    this.keyCount =
      !lane.signed && bitWidth <= 8 ? 1 << bitWidth : lane.size === 1 ? 256 : undefined;
    this.missing = "marks" in field && field.marks ? matchesEqualTo([...field.marks], bits) : [];
    this.bits = bits;
  }

  locate(batch: Batch, row: number): Location {
    return this.loader.locate?.(batch, this, row) ?? { position: batch.first + row };
  }

  /** The lanes as they come, which may be narrower than the field's. */
  lanes(batch: Batch, mayNarrow = true): Lanes {
    if (this.serial !== batch.serial) {
      this.loaded = this.loader.lanes(batch, this, mayNarrow);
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
    const { size } = this.lane;
    if (lanes.type.size === size) return lanes.address;
    this.widened ||= batch.engine.resize(lanes, batch.count, size);
    return this.widened;
  }

  laneAt(batch: Batch, row: number): Value {
    return integerAt(this.fullLanes(batch), this.lane, row);
  }

  /** For an enum. */
  indices(batch: Batch): Indices {
    const lanes = this.lanes(batch);
    this.lookedUp ??= batch.engine.lookUp(this.meaning.codes as Codes, lanes, batch.count);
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
    this.missBits ||= matchMisses(batch.engine, this.meaning.codes as Codes, address, batch.count);
    return this.missBits;
  }
}

/** A bit for each of `count` indices that is a miss. */
export function matchMisses(engine: Engine, codes: Codes, indices: number, count: number): number {
  const range = { mask: 0xffffn, low: BigInt(codes.names.length), reach: 0n };
  return engine.matchRange(indices, indexSizeOf(codes), count, range);
}
