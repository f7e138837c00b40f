// The table of `addTotals`. assembly/totals.ts describes its entries.

import { floatOfBits, type LaneType } from "../../base/floats.js";
import { canonical, type Value } from "../../base/int-type.js";
import { bitsArrayOf, type IntegerArray } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import type { KeyArray, Rows, Total, TotalsTable } from "../operations.js";
import { allocate } from "./arena.js";
import { wasm } from "./instance.js";

const ENTRY_BYTES = 64;

export class WasmTotals implements TotalsTable {
  private readonly type: LaneType;
  /** What turns an integer into its rank, and back. */
  private readonly flip: bigint;
  /** Four views of the one table. */
  private readonly words: Uint32Array;
  private readonly ranks: IntegerArray;
  private readonly integerSums: BigUint64Array;
  private readonly floatSums: Float64Array;

  constructor(type: LaneType, size: number) {
    this.type = type;
    this.flip = -BigInt(type.lane.min);
    this.words = allocate(Uint32Array, (size * ENTRY_BYTES) / 4, true) as Uint32Array;
    this.ranks = recast(this.words, bitsArrayOf(type.lane.size));
    this.integerSums = recast(this.words, BigUint64Array);
    this.floatSums = recast(this.words, Float64Array);
  }

  add(keys: KeyArray, lanes: IntegerArray, rows: Rows, count: number): void {
    wasm.kernels.addTotals(
      lanes.byteOffset,
      rows.byteOffset,
      count,
      keys.byteOffset,
      keys.BYTES_PER_ELEMENT,
      this.words.byteOffset,
      this.type.lane.size,
      this.type.isFloat,
      this.flip,
    );
  }

  read(key: number): Total | undefined {
    const rows = this.words[16 * key + 12];
    if (rows === 0) return undefined;
    const { lane, isFloat } = this.type;
    const max = this.numberOf(this.highestIn(4 * key));
    const min = this.numberOf(BigInt.asUintN(8 * lane.size, ~this.highestIn(4 * key + 1)));
    const sums = 8 * key + 4;
    const sum = isFloat
      ? this.floatSums[sums] + this.floatSums[sums + 1]
      : this.integerSums[sums] +
        (this.integerSums[sums + 1] << (lane.size === 8 ? 32n : 0n)) -
        BigInt(rows) * this.flip;
    return { rows, count: rows - this.words[16 * key + 13], min, max, sum };
  }

  private highestIn(vector: number): bigint {
    const { ranks } = this;
    const length = 16 / ranks.BYTES_PER_ELEMENT;
    let highest = ranks[vector * length];
    for (let i = vector * length + 1; i < (vector + 1) * length; i++) {
      if (ranks[i] > highest) highest = ranks[i];
    }
    return BigInt(highest);
  }

  private numberOf(rank: bigint): Value {
    const { lane, isFloat } = this.type;
    if (!isFloat) return canonical(rank - this.flip, lane);
    const sign = 1n << BigInt(8 * lane.size - 1);
    return floatOfBits(rank & sign ? rank ^ sign : 2n * sign - 1n - rank, lane.size);
  }
}
