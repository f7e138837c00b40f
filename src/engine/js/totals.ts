import { asFloats, type LaneType } from "../../base/floats.js";
import { ARRAY_OF, type IntegerArray } from "../../base/integer-array.js";
import { bitOf, type KeyArray, type Rows, type Total, type TotalsTable } from "../operations.js";

/** A sum of integers below this stays exact when one more of 32 bits is added. */
const MAX_EXACT = 2 ** 52;

export class JsTotals implements TotalsTable {
  private readonly type: LaneType;
  private readonly rows: Uint32Array;
  private readonly counts: Uint32Array;
  private readonly mins: IntegerArray;
  private readonly maxes: IntegerArray;
  private readonly sums: Float64Array;
  /** The part of a sum of integers that a double cannot be trusted with. */
  private readonly exactSums = new Map<number, bigint>();

  constructor(type: LaneType, size: number) {
    const Class = isBigInteger(type) ? ARRAY_OF[type.lane.name] : Float64Array;
    this.type = type;
    this.rows = new Uint32Array(size);
    this.counts = new Uint32Array(size);
    this.mins = new Class(size) as IntegerArray;
    this.maxes = new Class(size) as IntegerArray;
    this.sums = new Float64Array(size);
  }

  add(keys: KeyArray, lanes: IntegerArray, rows: Rows, count: number): void {
    const { counts, mins, maxes, sums } = this;
    const { isFloat } = this.type;
    const numbers = isFloat ? asFloats(lanes) : lanes;
    for (let i = 0; i < count; i++) {
      if (bitOf(rows, i) === 0) continue;
      const key = keys[i];
      const number = numbers[i];
      this.rows[key]++;
      if (Number.isNaN(number)) continue;
      if (counts[key]++ === 0) mins[key] = maxes[key] = number;
      // As in the kernels, -0 comes before 0.
      if (number < mins[key] || (mins[key] === 0 && Object.is(number, -0))) mins[key] = number;
      if (number > maxes[key] || (maxes[key] === 0 && Object.is(number, 0))) maxes[key] = number;
      if (typeof number === "bigint") this.addExactly(key, number);
      else sums[key] += number;
      if (!isFloat && Math.abs(sums[key]) > MAX_EXACT) {
        this.addExactly(key, BigInt(sums[key]));
        sums[key] = 0;
      }
    }
  }

  read(key: number): Total | undefined {
    const rows = this.rows[key];
    if (rows === 0) return undefined;
    const rest = this.sums[key];
    const sum = this.type.isFloat ? rest : BigInt(rest) + (this.exactSums.get(key) ?? 0n);
    return { rows, count: this.counts[key], min: this.mins[key], max: this.maxes[key], sum };
  }

  private addExactly(key: number, amount: bigint): void {
    this.exactSums.set(key, (this.exactSums.get(key) ?? 0n) + amount);
  }
}

function isBigInteger({ lane, isFloat }: LaneType): boolean {
  return lane.size === 8 && !isFloat;
}
