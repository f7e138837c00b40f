// What the plain loops keep by code, and how that and our results become answers.

import type { Enum, Totals, VariantOf } from "enumwire";
import type { Answer } from "../job.js";

/** Each code that occurs, and its count. */
export function countsAnswer(counts: Uint32Array | Float64Array): Answer {
  const answer: number[] = [];
  for (let code = 0; code < counts.length; code++)
    if (counts[code]) answer.push(code, counts[code]);
  return answer;
}

export function rowsAnswer(rows: readonly (readonly number[])[]): Answer {
  return [...rows].sort((a, b) => a[0] - b[0]).flat();
}

export function mapAnswer<E extends Enum>(
  { toValue }: E,
  counts: Map<VariantOf<E>, number>,
): Answer {
  return rowsAnswer(Array.from(counts, ([variant, count]) => [Number(toValue(variant)), count]));
}

export function summaryAnswer<E extends Enum>(
  { toValue }: E,
  rows: readonly { code: VariantOf<E>; value: Totals }[],
): Answer {
  return rowsAnswer(
    rows.map(({ code, value: v }) => [Number(toValue(code)), v.count, v.min, v.max, v.sum]),
  );
}

type Ends = Uint8Array | Int32Array | Float64Array;

export class LoopTotals<E extends Ends> {
  readonly counts: Uint32Array;
  readonly sums: Float64Array;
  readonly mins: E;
  readonly maxes: E;
  private readonly range: readonly [number, number];

  constructor(Class: new (size: number) => E, size: number, range: readonly [number, number]) {
    this.counts = new Uint32Array(size);
    this.sums = new Float64Array(size);
    this.mins = new Class(size);
    this.maxes = new Class(size);
    this.range = range;
  }

  readonly clear = (): void => {
    this.counts.fill(0);
    this.sums.fill(0);
    this.mins.fill(this.range[1]);
    this.maxes.fill(this.range[0]);
  };

  readonly answer = (): Answer =>
    Array.from(this.counts).flatMap((count, code) =>
      count > 0 ? [code, count, this.mins[code], this.maxes[code], this.sums[code]] : [],
    );
}

/** For loops that take turns among four tables of 256, so that no increment waits for the last. */
export function foldTables(tables: Uint32Array): Uint32Array {
  return tables
    .slice(0, 256)
    .map((n, code) => n + tables[code + 256] + tables[code + 512] + tables[code + 768]);
}
