// What the plain loops keep by code, and how that and our results become answers.

import type { Enum, Totals } from "enumwire";
import type { Answer } from "../job.js";

/** The names by their codes, as a loop keeps them. */
export function namesByCode({ values }: Enum): string[] {
  const names: string[] = [];
  for (const [name, code] of Object.entries(values)) names[Number(code)] = name;
  return names;
}

/** What `counts` gives, from a counter for each code. */
export function namedCounts(counts: Uint32Array, names: readonly string[]): Map<unknown, number> {
  const found = new Map<unknown, number>();
  for (let code = 0; code < counts.length; code++)
    if (counts[code] > 0) found.set(names[code] ?? code, counts[code]);
  return found;
}

export interface CountRow {
  readonly code: unknown;
  readonly count: number;
}

export interface TotalsRow extends CountRow {
  readonly value: Totals;
}

/** What `summarize` gives, from the same. */
export function countRows(counts: Uint32Array, names: readonly string[]): CountRow[] {
  const rows: CountRow[] = [];
  for (let code = 0; code < counts.length; code++)
    if (counts[code] > 0) rows.push({ code: names[code] ?? code, count: counts[code] });
  return rows;
}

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

/** Without an enum, a code is a number. */
export function codeOf(code: unknown, E?: Enum): number {
  return Number(E && typeof code === "string" ? E.values[code] : code);
}

export function mapAnswer(counts: ReadonlyMap<unknown, number>, E?: Enum): Answer {
  return rowsAnswer(Array.from(counts, ([code, count]) => [codeOf(code, E), count]));
}

export function summaryAnswer(
  rows: readonly { code: unknown; count: number; value?: Totals }[],
  E?: Enum,
): Answer {
  return rowsAnswer(
    rows.map(({ code, count, value: v }) =>
      v ? [codeOf(code, E), v.count, v.min, v.max, v.sum] : [codeOf(code, E), count],
    ),
  );
}

type Ends = Uint8Array | Int32Array | Float64Array;

export class LoopTotals<E extends Ends> {
  readonly counts: Uint32Array;
  readonly sums: Float64Array;
  readonly mins: E;
  readonly maxes: E;
  readonly add: (code: number, value: number) => void;
  private readonly range: readonly [number, number];

  constructor(Class: new (size: number) => E, size: number, range: readonly [number, number]) {
    this.counts = new Uint32Array(size);
    this.sums = new Float64Array(size);
    this.mins = new Class(size);
    this.maxes = new Class(size);
    this.range = range;
    // V8 takes a closure's arrays for constants, as it does those of a loop.
    const { counts, sums, mins, maxes } = this;
    this.add = (code, value) => {
      counts[code]++;
      sums[code] += value;
      if (value < mins[code]) mins[code] = value;
      if (value > maxes[code]) maxes[code] = value;
    };
  }

  readonly clear = (): void => {
    this.counts.fill(0);
    this.sums.fill(0);
    this.mins.fill(this.range[1]);
    this.maxes.fill(this.range[0]);
  };

  /** What `summarize` gives. */
  readonly rows = (names: readonly string[] = []): TotalsRow[] => {
    const { counts, sums, mins, maxes } = this;
    const rows: TotalsRow[] = [];
    for (let code = 0; code < counts.length; code++) {
      const count = counts[code];
      if (count === 0) continue;
      const sum = sums[code];
      const value = { count, min: mins[code], max: maxes[code], sum, mean: sum / count };
      rows.push({ code: names[code] ?? code, count, value });
    }
    return rows;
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
